import numpy as np
import pytest
from scipy import stats

from engine import Cancelled, InputError, Progress
from engine.copulas.selection import CHOICES
from engine.data import Panel, Series, read_panel, read_series
from engine.drought import DroughtInputs, DroughtSettings, SpiOptions, run, standardize
from engine.marginals import FAMILIES
from tests.support import codes, rain, rain_values


def analyse(series, progress=None, **settings):
    return run(
        DroughtInputs(series), DroughtSettings(**{"resamples": 100, "candidates": "paper", **settings}), progress
    )


def test_rayalseema(rayalseema):
    summary = analyse(rayalseema, duration_family="gamma", severity_family="gamma").summary
    assert summary["duration_parameters"] == pytest.approx({"shape": 2.2439, "scale": 2.1391}, abs=5e-5)
    assert summary["severity_parameters"] == pytest.approx({"shape": 2.454, "scale": 1.997}, abs=5e-4)
    assert summary["tau"] == pytest.approx(0.7745, abs=5e-5)
    assert summary["mean_interarrival_months"] == 1378 / 85


def test_the_tables_agree_with_scipy_and_the_textbook_formula():
    result = analyse(rain(), duration_family="gamma", severity_family="gamma", copula="gumbel", copula_method="tau")
    events, table = result.tables["events"], result.tables["return_periods"]
    first, second = (stats.gamma(*stats.gamma.fit(events[name], floc=0)) for name in ("duration", "severity"))
    theta = 1 / (1 - stats.kendalltau(events["duration"], events["severity"]).statistic)
    between = (720 - 2) / len(events) / 12
    np.testing.assert_allclose(between / first.sf(table["duration"]), table["years"], rtol=1e-6)
    np.testing.assert_allclose(between / second.sf(events["severity"]), events["t_severity"], rtol=1e-6)
    for rows in (events, table):
        u, v = first.cdf(rows["duration"]), second.cdf(rows["severity"])
        both_below = np.exp(-(((-np.log(u)) ** theta + (-np.log(v)) ** theta) ** (1 / theta)))
        np.testing.assert_allclose(rows["t_or"], between / (1 - both_below), rtol=1e-6)
        np.testing.assert_allclose(rows["t_and"], between / (1 - u - v + both_below), rtol=1e-6)


@pytest.mark.parametrize(("marginal", "copula"), [("aic", "aic"), ("bic", "bic"), ("ks", "cvm")])
def test_the_best_ranked_is_used(marginal, copula):
    tables = analyse(rain(seed=3), marginal_criterion=marginal, copula_criterion=copula).tables
    assert (len(tables["marginals"]), len(tables["copulas"])) == (12, 5)
    for table, criterion in ((tables["marginals"], marginal), (tables["copulas"], copula)):
        np.testing.assert_array_equal(table["selected"], table[f"{criterion}_rank"] == 1)
        assert (np.diff(table[criterion][:5]) >= 0).all()


@pytest.mark.parametrize(
    ("values", "start", "message"),
    [
        (rain_values(8), "1951-01", "too short: 96 months"),
        ([5], "1951-01", "too short"),
        ([np.nan] * 400, "1951-01", "too short"),
        ([7] * 400, "1951-01", r"constant \(always 7\)"),
        ([0] * 400, "1951-01", "constant"),
        ([*range(12)] * 40, "1951-01", "constant from year to year"),
        ([*rain_values(30), -4], "1951-01", "1 negative value, the first -4 in 1981-01"),
        (rain_values(5), "1951", "annual"),
    ],
)
def test_an_unusable_record_is_refused_by_name(values, start, message):
    with pytest.raises(InputError, match=f"Gauge.*{message}"):
        analyse(Series("Gauge", values, start))


def test_too_few_droughts_still_give_spi():
    result = analyse(rain(40), scale=48)
    assert "not enough droughts" in result.headline
    assert {"not_enough_droughts"} <= codes(result.warnings)
    assert np.isfinite(result.tables["spi"]["spi"]).sum() == 480 - 47
    assert np.isnan(result.tables["events"]["t_and"]).all()
    assert len(result.tables["return_periods"]) == 0


def test_warnings_come_only_when_they_apply():
    assert codes(analyse(rain(80)).warnings) <= {"spi_limited", "distribution_rejected"}
    values = rain_values(25)
    values[[98, 99, 100]] = 0.1, 0.1, np.nan
    result = analyse(Series("x", values, "1951-01"), return_periods=(0.5, 10, 500))
    assert {"short_record", "few_events", "gaps", "incomplete_events", "periods_too_short", "extrapolation"} <= codes(
        result.warnings
    )
    assert result.tables["return_periods"]["years"].tolist() == [10, 500]


def test_a_dry_season():
    values = rain_values().reshape(-1, 12)
    values[:, 0] = 0
    values[:40, 1] = 0
    result = analyse(Series("x", values.ravel(), "1951-01"), scale=1)
    assert {"always_dry", "many_zeros"} <= codes(result.warnings)
    assert np.isnan(result.tables["spi"]["spi"][::12]).all()
    assert result.summary["observed_months"] == 720


@pytest.mark.parametrize("scale", [1, 3, 6, 12])
def test_a_desert(shared, scale):
    result = analyse(read_series(f"{shared}/data/rain/Eilat_monthly.csv::PRCP"), scale=scale)
    assert np.isfinite(result.tables["events"]["t_and"]).all() or "not_enough_droughts" in codes(result.warnings)
    assert scale == 12 or "many_zeros" in codes(result.warnings)


def test_daily_rain_is_summed():
    days = np.arange("1951-01-01", "1991-01-01", dtype="datetime64[D]")
    values = np.zeros(len(days))
    values[days == days.astype("datetime64[M]")] = rain_values(40)
    daily = analyse(Series("Rain", values, days[0]))
    assert daily.headline == analyse(rain(40)).headline
    assert "daily_to_monthly" in codes(daily.warnings)


def test_the_seed_decides_the_random_parts():
    first, again, other = (analyse(rain(), seed=seed) for seed in (5, 5, 6))
    assert first.summary == again.summary
    np.testing.assert_array_equal(first.figures["cloud"].layers[0].x, again.figures["cloud"].layers[0].x)
    assert first.tables["copulas"]["cvm_p"].tolist() != other.tables["copulas"]["cvm_p"].tolist()


def test_progress_rises_and_the_cloud_grows_into_the_final_one():
    updates = []
    result = analyse(rain(), Progress(updates.append))
    assert (np.diff([update.fraction for update in updates]) >= 0).all()
    clouds = [update.preview[0].layers[0].x for update in updates if update.preview]
    assert len({len(cloud) for cloud in clouds}) > 3
    for cloud in clouds:
        np.testing.assert_array_equal(cloud, result.figures["cloud"].layers[0].x[: len(cloud)])


def test_cancelling_stops_at_the_next_report():
    updates = []
    progress = Progress(lambda update: (updates.append(update), update.preview and progress.cancel()))
    with pytest.raises(Cancelled):
        analyse(rain(), progress)
    assert sum(bool(update.preview) for update in updates) == 1


def check_periods(result):
    for table in (result.tables["return_periods"], result.tables["events"]):
        assert ((table["t_or"] <= table["t_kendall"]) & (table["t_kendall"] <= table["t_and"])).all()
    for table in result.tables.values():
        for column in table.columns:
            if column.limits is not None:
                best, low, high = table.ranged(column.name)
                assert ((low <= best) & (best <= high))[~np.isnan(best)].all(), (table.name, column.name)
    _, low, high = result.tables["return_periods"].ranged("t_and")
    assert (low < high).all()


@pytest.mark.parametrize("copula", [code for code in CHOICES if code[:3] != "amh" and not code.endswith(("90", "270"))])
def test_every_copula_gives_ordered_periods_with_intervals(copula):
    check_periods(analyse(rain(), copula=copula, return_periods=(5, 50)))


@pytest.mark.parametrize("family", FAMILIES)
def test_every_distribution_gives_ordered_periods_with_intervals(family):
    check_periods(
        analyse(
            rain(), severity_family=family, duration_family=family, marginal_method="lmoments", return_periods=(5, 50)
        )
    )


def test_curves_design_droughts_and_chances_agree_with_simulation():
    result = analyse(rain(), copula="frank", duration_family="gamma", severity_family="gamma")
    (tool,) = (section.tool for section in result.sections if section.tool)
    model = tool.periods.ensemble.best
    duration, severity = model.sample(400_000, np.random.default_rng(0))
    sdf = result.tables["sdf"].to_pandas().query("years == 10 and duration == 5").severity.item()
    assert np.mean(severity[np.abs(duration - 5) < 0.1] > sdf) == pytest.approx(model.interarrival / 10, rel=0.1)
    design = result.tables["design_droughts"].to_pandas().query("kind == 'and' and years == 20").iloc[0]
    beyond = (duration > design.duration) & (severity > design.severity)
    horizons = np.cumsum(np.random.default_rng(1).exponential(model.interarrival, len(beyond))) // 25
    assert 100 * len(set(horizons[beyond])) / horizons[-1] == pytest.approx(design.chance, abs=1)
    assert tool.answer(design.duration, design.severity).tables[0]["t_and"][0] == pytest.approx(20)


def test_the_amount_needed_just_ends_the_drought():
    values = rain_values()[:-4]
    values[-4:] *= 0.3
    result = analyse(Series("x", values, "1951-01"), calibration=(1951, 2005))
    needed, options = result.summary["needed_next_month"], SpiOptions(calibration=(1951, 2005))
    after = [
        standardize(Series("x", [*values, needed * factor], "1951-01"), options).values[-1] for factor in (0.999, 1.001)
    ]
    assert after[0] < 0 < after[1]
    lasted = [
        (
            standardize(Series("x", [*values, *values[start : start + 6]], "1951-01"), options).values[-6:] <= 0
        ).cumprod()[[0, 2, 5]]
        for start in range(8, len(values) - 6, 12)
    ]
    np.testing.assert_allclose(result.tables["now"]["chance"], 100 * np.mean(lasted, axis=0))
    values[-3:] *= 20
    assert analyse(Series("x", values, "1951-01")).summary["in_drought"] is False


def test_flow_gets_the_streamflow_index():
    assert "SSI-3" in analyse(Series("x", rain_values(), "1951-01", unit="m³/s")).headline


def test_all_stations_at_once():
    members = [
        rain(name="Good"),
        Series("Short", rain_values(5), "1990-01"),
        Series("Negative", -rain_values(), "1951-01"),
        Series("Late", rain_values(40, 1)[5:], "1960-06"),
    ]
    table = analyse(Panel("basin", members)).tables["stations"]
    assert ["too short" in table["reason"][1], "negative" in table["reason"][2]] == [True, True]
    for row in (0, 3):
        alone = analyse(members[row], return_periods=(20,)).tables["return_periods"]
        np.testing.assert_allclose(table.ranged("severity")[:, row], alone.ranged("severity")[:, 0], rtol=1e-6)


def test_a_grid_gets_maps(shared):
    result = analyse(read_panel(f"{shared}/data/grids/terraclimate_bali_ppt_1958_2024.nc::area=-8.5,-8.3,115,115.2"))
    assert np.isfinite(result.figures["severity_map"].layers[0].values).sum() == result.summary["stations"] == 25
