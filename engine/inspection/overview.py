"""The list of a file's series, and the description of one."""

from collections.abc import Sequence

import numpy as np

from engine.data import Series
from engine.data.calendar import decimal_years
from engine.data.series import runs
from engine.messages import Notice, counted, rounded
from engine.results import Column, Result, Section, Table
from engine.results.figures import Axis, Figure, Layer, Line, Points, Tone, Zones

_STEP_NOUNS = {"daily": "day", "monthly": "month", "annual": "year"}


def _mean(series: Series) -> float:
    return float(np.nanmean(series.values)) if series.count else np.nan


def series_table(found: Sequence[Series]) -> Table:
    return Table(
        "series",
        "Series",
        (
            Column("name", "Name", [series.name for series in found]),
            Column("step", "Step", [series.step for series in found]),
            Column("start", "Start", [str(series.start) for series in found]),
            Column("end", "End", [str(series.end) for series in found]),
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


def _figure(series: Series) -> Figure:
    time, absent = decimal_years(series.dates), np.isnan(series.values)
    layers: list[Layer] = [Line(series.name, time, series.values, Tone.MODEL, thin=True)]
    # A value between two gaps makes no line.
    starts, stops = runs(~absent)
    if (alone := starts[stops - starts == 1]).size:
        layers.append(Points("Single values", time[alone], series.values[alone], Tone.MODEL))
    starts, stops = runs(absent)
    if starts.size:
        layers.insert(0, Zones("Missing", "x", time[starts], decimal_years(series.start + stops), Tone.ACCENT))
    return Figure("series", series.name, Axis("Year", series.step), Axis(series.label), tuple(layers))


def describe_series(series: Series) -> Result:
    """A series' period, plot, values and gaps."""
    noun = _STEP_NOUNS[series.step]
    starts, stops = runs(np.isnan(series.values))
    gaps = (
        Column("start", "First missing", series.start + starts),
        Column("end", "Last missing", series.start + stops - 1),
        Column("length", f"Length ({noun}s)", stops - starts),
    )
    values = (Column("date", "Date", series.dates), Column("value", series.label, series.values, digits=None))
    lacking = (
        f"{counted(series.missing, noun)} missing in {counted(len(starts), 'gap')}" if series.missing else "no gaps"
    )
    return Result(
        headline=(
            f"{series.name} has {counted(series.count, f'{series.step} value')} from {series.start} to {series.end}, "
            f"with {lacking}. Its mean is {f'{rounded(_mean(series), 4)} {series.unit}'.strip()}. "
            f"It comes from {series.source or 'a script'}."
        ),
        summary={"count": series.count, "missing": series.missing, "gaps": len(starts)},
        warnings=series.notes,
        sections=(
            Section("Record", (_figure(series),), (Table("values", "Values", values), Table("gaps", "Gaps", gaps))),
        ),
    )
