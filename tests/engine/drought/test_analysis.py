import numpy as np
import pytest
from scipy import stats

from engine import Cancelled, InputError, Progress
from engine.data import Series, read_series
from engine.drought import DroughtInputs, DroughtSettings, run
from tests.support import codes, rain, rain_values


def analyse(series, progress=None, **settings):
    return run(DroughtInputs(series), DroughtSettings(resamples=100, **settings), progress)


def test_rayalseema(rayalseema):
    summary = analyse(rayalseema, duration_family="gamma", severity_family="gamma").summary
    assert summary["duration_parameters"] == pytest.approx({"shape": 2.2439, "scale": 2.1391}, abs=5e-5)
    assert summary["severity_parameters"] == pytest.approx({"shape": 2.454, "scale": 1.997}, abs=5e-4)
    assert summary["tau"] == pytest.approx(0.7745, abs=5e-5)
    assert summary["mean_interarrival_months"] == 1378 / 85


def test_the_tables_agree_with_scipy_and_the_textbook_formula():
    result = analyse(rain(), duration_family="gamma", severity_family="gamma", copula="gumbel")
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
    assert codes(analyse(rain(80)).warnings) <= {"spi_limited"}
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
