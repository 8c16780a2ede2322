"""The figures of the drought analysis."""

from collections.abc import Sequence

import numpy as np

from engine.copulas import JointModel
from engine.copulas.figures import Plane, span
from engine.copulas.joint import Region
from engine.data.calendar import decimal_years
from engine.drought.classes import CLASSES, NORMAL
from engine.drought.events import Events
from engine.drought.index import LIMIT, Spi
from engine.drought.model import DroughtModel
from engine.marginals.figures import density_figure
from engine.numerics import floats
from engine.results.figures import Axis, Bars, Figure, Line, Points, Tone, Zones

DURATION = "Duration (months)"
SEVERITY = "Severity (−Σ SPI)"
OBSERVED = "Observed droughts"


def _time_axis(spi: Spi) -> Axis:
    first, last = decimal_years(spi.dates[[0, -1]] + np.array([0, 1]))
    return Axis("Year", "monthly", (first, last))


def spi_figure(spi: Spi) -> Figure:
    edge = LIMIT + 0.3
    zones = [
        Zones(
            entry.label,
            "y",
            floats([max(entry.low, -edge)]),
            floats([min(entry.high, edge)]),
            Tone.DRY if place < NORMAL else Tone.WET,
            abs(place - NORMAL) / NORMAL,
        )
        for place, entry in enumerate(CLASSES)
        if place != NORMAL
    ]
    name = f"SPI-{spi.scale}"
    line = Line(name, decimal_years(spi.dates), spi.values, Tone.OBSERVED, thin=True)
    return Figure(
        "spi", "Standardized Precipitation Index", _time_axis(spi), Axis(name, limits=(-edge, edge)), (*zones, line)
    )


def event_figures(spi: Spi, events: Events) -> tuple[Figure, ...]:
    if not len(events):
        return ()
    left, right = decimal_years(events.start), decimal_years(events.end + 1)
    return tuple(
        Figure(
            f"event_{name}",
            f"The {name} of each drought",
            _time_axis(spi),
            Axis(label, limits=(0, 1.08 * heights.max())),
            (Bars("Droughts", left, right, heights, Tone.DRY),),
        )
        for name, label, heights in (
            ("duration", DURATION, floats(events.duration)),
            ("severity", SEVERITY, events.severity),
        )
    )


def marginal_figures(model: DroughtModel) -> tuple[Figure, ...]:
    events = model.events
    return (
        density_figure("duration_density", "Drought duration", DURATION, floats(events.duration), model.durations),
        density_figure("severity_density", "Drought severity", SEVERITY, events.severity, model.severities),
    )


def drought_plane(joint: JointModel, events: Events, years: Sequence[float]) -> Plane:
    """The axes take in every drought and every row of the return-period table."""
    duration = floats(events.duration)
    observed = Points(OBSERVED, duration, events.severity, names=tuple(map(events.dates_text, range(len(events)))))
    x, y = (
        span(np.concatenate([[0], seen, np.maximum(level, 0)]))
        for seen, level in zip((duration, events.severity), joint.levels(years), strict=True)
    )
    return Plane(observed, Axis(DURATION, limits=x), Axis(SEVERITY, limits=y))


def return_period_figures(joint: JointModel, plane: Plane, years: Sequence[float]) -> tuple[Figure, ...]:
    kinds: dict[Region, tuple[str, str]] = {
        "and": ("Longer AND more severe", "How often both values on a line are exceeded."),
        "or": ("Longer OR more severe", "How often either value on a line is exceeded."),
    }
    return tuple(
        plane.return_periods(joint, region, title, years, joint.design_points(region, years), note)
        for region, (title, note) in kinds.items()
        if years
    )
