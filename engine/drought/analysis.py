"""The drought analysis, from rainfall to return periods (after Ekanayake and Perera, 2014)."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis import Analysis
from engine.copulas import JointModel
from engine.copulas.figures import CLOUD_NOTE, GrowingCloud, Plane
from engine.copulas.selection import with_fit_tests
from engine.data import Series
from engine.data.aggregate import monthly
from engine.drought import figures, notices, tables
from engine.drought.events import Events, find_events
from engine.drought.index import Spi, check_rainfall, standardize
from engine.drought.model import DroughtModel, fit_model, obstacle
from engine.drought.settings import DroughtInputs, DroughtSettings
from engine.messages import Notice, counted, rounded
from engine.numerics import random_stream
from engine.progress import Progress
from engine.results import Result, Section

_CLOUD_SIZE = 10_000
_CLOUD_TITLE = "Simulated and observed droughts"


def _record_sections(rain: Series, spi: Spi, events: Events, joint: JointModel | None) -> tuple[Section, ...]:
    return (
        Section("SPI", (figures.spi_figure(spi),), tables.spi_tables(rain, spi)),
        Section(
            "Droughts",
            figures.event_figures(spi, events),
            (tables.event_table(events, joint), tables.statistics_table(rain, spi, events)),
        ),
    )


def _derived_series(rain: Series, spi: Spi, events: Events) -> tuple[Series, ...]:
    """SPI, and each drought's duration and severity at the month in which it starts."""
    source = f"the drought analysis of {rain.name}"
    found = [Series(f"{rain.name} SPI-{spi.scale}", spi.values, rain.start, source=source)]
    for name, unit, sizes in (("duration", "months", events.duration), ("severity", "", events.severity)):
        if len(events):
            values = np.full(len(spi.values), np.nan)
            values[(events.start - rain.start).astype(np.int64)] = sizes
            rate = 12 / events.mean_interarrival_months
            found.append(
                Series(
                    f"{rain.name} SPI-{spi.scale} drought {name}",
                    values,
                    rain.start,
                    unit=unit,
                    source=source,
                    events_per_year=rate,
                )
            )
    return tuple(found)


def _model_summary(model: DroughtModel) -> dict[str, Any]:
    joint = model.joint
    return {
        "tau": model.ranks.tau.item(),
        "pearson": np.corrcoef(model.events.duration, model.events.severity)[0, 1],
        "duration_family": model.durations.selected.key,
        "duration_parameters": joint.first.parameters,
        "severity_family": model.severities.selected.key,
        "severity_parameters": joint.second.parameters,
        "copula_family": model.copulas.selected.code,
        "copula_parameters": joint.copula.parameters,
        "copula_p": model.copulas.selected.cvm_p,
    }


def _with_return_periods(
    record: Result, rain: Series, spi: Spi, events: Events, settings: DroughtSettings, progress: Progress
) -> Result:
    progress.report("Fitting distributions and copulas", 0.1)
    model = fit_model(events, settings)
    joint = model.joint
    years = [period for period in settings.return_periods if period > joint.interarrival]
    plots = figures.drought_plane(joint, events, years)
    cloud = GrowingCloud(joint, _CLOUD_SIZE, random_stream(settings.seed, "cloud"))

    def show_cloud(done: float) -> None:
        preview = plots.cloud("cloud", _CLOUD_TITLE, *cloud.grown_to(done))
        progress.report("Simulating droughts and testing the copulas", 0.15 + 0.7 * done, preview)

    tested = with_fit_tests(
        model.copulas, model.ranks, resamples=settings.resamples, seed=settings.seed, on_progress=show_cloud
    )
    model = replace(model, copulas=tested)
    show_cloud(1)

    progress.report("Computing return periods", 0.85)
    worst = int(np.argmax(events.severity))
    period = float(joint.and_period(events.duration[worst], events.severity[worst]))
    scatter = Plane.of_ranks(model.ranks, figures.OBSERVED, "duration", "severity").ranked_scatter()
    return replace(
        record,
        headline=(
            f"{rain.name} has had {len(events)} droughts by SPI-{spi.scale}, one every "
            f"{rounded(events.mean_interarrival_months)} months on average. One as long and as severe as the worst "
            f"({events.dates_text(worst)}: {counted(events.duration[worst], 'month')}, severity "
            f"{events.severity[worst]:.1f}) comes about once in {rounded(period, 2)} years."
        ),
        summary={**record.summary, **_model_summary(model)},
        warnings=(*record.warnings, *notices.model_notices(model, settings.return_periods, period)),
        sections=(
            Section(
                "Return periods",
                figures.return_period_figures(joint, plots, years),
                (tables.return_period_table(joint, years),),
            ),
            *_record_sections(rain, spi, events, joint),
            Section("Distributions", figures.marginal_figures(model), (tables.marginal_table(model),)),
            Section(
                "Copula",
                (plots.cloud("cloud", _CLOUD_TITLE, *cloud.grown_to(1), CLOUD_NOTE), scatter),
                (tables.copula_table(model),),
            ),
            Section("Joint distribution", (plots.cdf(joint), plots.density(joint))),
        ),
    )


def run(inputs: DroughtInputs, settings: DroughtSettings | None = None, progress: Progress | None = None) -> Result:
    """SPI, droughts and their return periods. With too few droughts to fit, the result stops at the droughts."""
    settings, progress = settings or DroughtSettings(), progress or Progress()
    progress.report("Computing SPI", 0)
    series = inputs.series.within(settings.period)
    check_rainfall(series)
    rain = monthly(series, missing_days=settings.missing_days)
    spi = standardize(rain, scale=settings.scale, zeros=settings.zeros)
    events = find_events(spi)
    reason = obstacle(events)
    record = Result(
        headline=f"SPI-{spi.scale} of {rain.name} is ready, but {reason}.",
        summary={
            "series": rain.name,
            "start": str(rain.start),
            "end": str(rain.end),
            "scale": spi.scale,
            "events": len(events),
            "observed_months": events.observed_months,
            "mean_interarrival_months": events.mean_interarrival_months,
        },
        warnings=tuple(notices.index_notices(rain, spi, settings.zeros)),
        sections=(
            *_record_sections(rain, spi, events, None),
            Section("Return periods", (), (tables.return_period_table(None, []),)),
        ),
        series=_derived_series(rain, spi, events),
    )
    if reason:
        advice = f"No return periods are given, since {reason}. Use a longer record or a shorter SPI scale."
        result = replace(record, warnings=(Notice("not_enough_droughts", advice), *record.warnings))
    else:
        result = _with_return_periods(record, rain, spi, events, settings, progress)
    return replace(result, warnings=(*result.warnings, *notices.event_notices(spi, events), *rain.notes))


DROUGHT = Analysis(
    command="drought",
    title="Drought",
    purpose="Finds the droughts in a rainfall record by SPI, and tells how often one of any length and severity comes.",
    needs="It needs monthly or daily rainfall, best of 30 years or more.",
    inputs=DroughtInputs,
    settings=DroughtSettings,
    run=run,
    main_table="return_periods",
)
