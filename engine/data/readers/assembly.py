"""From dated values to series: one per station and variable, with each date once."""

import re
from dataclasses import dataclass

import numpy as np

from engine.data.readers.cells import Cells, tidy
from engine.data.readers.stations import station_codes
from engine.data.readers.values import without_codes
from engine.data.readers.vocabulary import folded
from engine.data.series import Series, unused_name
from engine.messages import InputError, Notice, listed, quoted
from engine.numerics import Array, Dates, Integers

MOST_VALUES = 50_000_000


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    values: Array


def _series(name: str, unit: str, dates: Dates, values: Array, lines: Integers) -> Series | None:
    values, notes = without_codes(values)
    present = np.flatnonzero(~np.isnan(values))
    if not present.size:
        return None
    if (impossible := present[np.isnat(dates[present])]).size:
        raise InputError(f"Line {lines[impossible[0]]} gives {name} a value on a day that does not exist.")
    present = present[np.argsort(dates[present], kind="stable")]
    dates, values, lines = dates[present], values[present], lines[present]

    again = np.flatnonzero(dates[1:] == dates[:-1])
    if (conflicts := again[values[again] != values[again + 1]]).size:
        first = conflicts[0]
        raise InputError(
            f"Lines {lines[first]} and {lines[first + 1]} give {name} different values for {dates[first]} "
            f"({values[first]:.10g} and {values[first + 1]:.10g}). Keep one row per date, or add a station column."
        )
    if again.size:
        text = f"The same date and value appear again on line {listed(np.unique(lines[again + 1]))}; each counts once."
        notes.append(Notice("repeated_rows", text))

    offsets = (dates - dates[0]).astype(np.int64)
    regular = np.full(offsets[-1] + 1, np.nan)
    regular[offsets] = values
    return Series(name, regular, dates[0], unit=unit, notes=tuple(notes))


def _near_namesakes(found: list[Series]) -> list[Notice]:
    """A slip in a station's name splits its record in two."""
    seen: dict[str, str] = {}
    for series in found:
        other = seen.setdefault(re.sub(r"[\s.,_-]", "", folded(series.name)), series.name)
        if other != series.name:
            text = (
                f"{quoted(other)} and {quoted(series.name)} were read as two series. If they are one, spell them alike."
            )
            return [Notice("similar_names", text)]
    return []


def assemble(
    dates: Dates, variables: list[Variable], stations: list[Cells], lines: Integers, file_name: str, notes: list[Notice]
) -> list[Series]:
    """`dates` and each variable's values have one row per line of the table."""
    codes = station_codes(stations, len(lines))
    order = np.argsort(codes, kind="stable")
    groups = sorted(np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda rows: rows[0])
    found: list[Series] = []
    empty: list[str] = []
    taken: set[str] = set()
    size = 0
    for rows in groups:
        station = " ".join(tidy(column.cell(rows[0])) for column in stations)
        own_dates, own_lines = dates[rows].ravel(), np.repeat(lines[rows], dates.shape[1])
        for variable in variables:
            if len(variables) == 1:
                name = station or variable.name or tidy(file_name)
            else:
                name = f"{station} {variable.name}" if len(groups) > 1 else variable.name
            name = unused_name(name, taken)
            taken.add(name.casefold())
            if series := _series(name, variable.unit, own_dates, variable.values[rows].ravel(), own_lines):
                found.append(series)
                size += len(series.values)
            else:
                empty.append(name)
            if size > MOST_VALUES:
                raise InputError(f"The series span more than {MOST_VALUES:,} time steps in all. Split the file.")
    if not found:
        raise InputError("Every value is missing.")
    notes += _near_namesakes(found)
    if empty:
        notes.append(Notice("empty_series", f"Left out for having no values: {listed(empty)}."))
    return found
