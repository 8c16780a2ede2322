"""The list of a file's series, and the description of one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data import Series
from engine.data.calendar import decimal_years
from engine.data.series import runs
from engine.messages import Notice, counted, rounded
from engine.numerics import Integers, floats
from engine.results import Column, Result, Section, Table
from engine.results.figures import Axis, Figure, Layer, Line, Points, Tone, Zones

_STEP_NOUNS = {"daily": "day", "monthly": "month", "annual": "year", "undated": "row"}


def _mean(series: Series) -> float:
    return float(np.nanmean(series.values)) if series.count else np.nan


def _date_text(date: np.datetime64) -> str:
    return "" if np.isnat(date) else str(date)


def series_table(found: Sequence[Series]) -> Table:
    return Table(
        "series",
        "Series",
        (
            Column("name", "Name", [series.name for series in found]),
            Column("step", "Step", [series.step for series in found]),
            Column("start", "Start", [_date_text(series.start) for series in found]),
            Column("end", "End", [_date_text(series.end) for series in found]),
            Column("count", "Values", [series.count for series in found]),
            Column("missing", "Missing", [series.missing for series in found]),
            Column("mean", "Mean", [_mean(series) for series in found], digits=6),
            Column("unit", "Unit", [series.unit for series in found]),
        ),
    )


def period_table(found: Sequence[Series]) -> Table:
    """The narrow form of `series_table`, for choosing a series."""
    columns = series_table(found).columns
    return Table("series", "Series", tuple(c for c in columns if c.name in ("name", "start", "end", "missing")))


def list_series(found: Sequence[Series]) -> Result:
    """One row for each series, with all that the reader had to say about them."""
    shared = [note for note in found[0].notes if all(note in series.notes for series in found)]
    own = [
        Notice(note.code, f"{series.name}: {note.text}")
        for series in found
        for note in series.notes
        if note not in shared
    ]
    return Result(
        headline=f"{found[0].source} holds {counted(len(found), 'series', 'series')}.",
        summary={"series": len(found)},
        warnings=(*shared, *own),
        sections=(Section("Series", (), (series_table(found),)),),
    )


def _places(series: Series) -> NDArray[Any]:
    """The dates, or the row numbers if there are none."""
    return np.arange(len(series.values)) + 1 if series.step == "undated" else series.dates


def _gaps(series: Series) -> tuple[Integers, Integers]:
    return runs(np.isnan(series.values) & (not series.events_per_year))


def _figure(series: Series) -> Figure:
    undated = series.step == "undated"
    time = floats(_places(series)) if undated else decimal_years(series.dates)
    layers: list[Layer] = []
    starts, stops = _gaps(series)
    if starts.size:
        layers.append(
            Zones("Missing", "x", time[starts], np.append(time, 2 * time[-1] - time[-2:][0])[stops], Tone.ACCENT)
        )
    # A value between two blanks makes no line.
    starts, stops = runs(~np.isnan(series.values))
    alone = np.flatnonzero(~np.isnan(series.values)) if series.events_per_year else starts[stops - starts == 1]
    if len(alone) < series.count:
        layers.append(Line(series.name, time, series.values, Tone.MODEL, thin=True))
    if alone.size:
        layers.append(Points("Single values", time[alone], series.values[alone], Tone.MODEL))
    return Figure(
        "series", series.name, Axis("Row") if undated else Axis.of_time(series.dates), Axis(series.label), tuple(layers)
    )


def describe_series(series: Series) -> Result:
    """A series' period, plot, values and gaps."""
    noun, places = _STEP_NOUNS[series.step], _places(series)
    starts, stops = _gaps(series)
    gaps = (
        Column("start", "First missing", places[starts]),
        Column("end", "Last missing", places[stops - 1]),
        Column("length", f"Length ({noun}s)", stops - starts),
    )
    rows = ~np.isnan(series.values) if series.events_per_year else slice(None)
    values = (
        Column("date", "Row" if noun == "row" else "Date", places[rows]),
        Column("value", series.label, series.values[rows], digits=None),
    )
    lacking = (
        f"{counted(series.missing, noun)} missing in {counted(len(starts), 'gap')}" if series.missing else "no gaps"
    )
    return Result(
        headline=(
            f"{series.name} has {counted(series.count, 'event' if series.events_per_year else 'value')} "
            f"({series.extent}), with {lacking}. Its mean is {f'{rounded(_mean(series), 4)} {series.unit}'.strip()}. "
            f"It comes from {series.source or 'a script'}."
        ),
        summary={"count": series.count, "missing": series.missing, "gaps": len(starts)},
        warnings=series.notes,
        sections=(
            Section("Record", (_figure(series),), (Table("values", "Values", values), Table("gaps", "Gaps", gaps))),
        ),
    )
