"""Values that the user types or pastes into the table."""

import re
from collections.abc import Sequence

import numpy as np

from engine.core.errors import InputError
from engine.core.wording import as_written, counted, listed, quoted
from engine.data import Series
from engine.data.amendments import Time, Times, amended, logged, time_texts, times_of, values_at
from engine.numerics.arrays import Array

_BLANKS = ("", "na", "n/a", "nan", "-", "--")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?")
_DATE = re.compile(r"\d{4}(-\d\d){0,2}")
# Blank rows after the last value, in which the coming ones are typed.
_SPARE_ROWS = {"daily": 62, "monthly": 12, "annual": 5, "undated": 10}


def table_times(shown: Sequence[Series]) -> Times:
    """The rows of a table of these series, side by side."""
    first = shown[0]
    for other in shown:
        if other.step != first.step:
            raise InputError(f"{first.name} is {first.step} and {other.name} is {other.step}. Select one time step.")
    spans = [times_of(series)[[0, -1]] for series in shown]
    return np.arange(min(start for start, _ in spans), max(end for _, end in spans) + 1 + _SPARE_ROWS[first.step])


def number_in(text: str, decimal_mark: str = ".") -> float:
    """A typed number, or NaN for a blank. `decimal_mark` is the computer's; the other serves where it is clear."""
    plain = re.sub(r"\s", "", text).replace("−", "-").casefold()
    if plain in _BLANKS:
        return np.nan
    other_mark = "," if decimal_mark == "." else "."
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}\{other_mark}\d{{3}}", plain):
        raise InputError(f"{quoted(text)} may be thousands or decimals. Write it with no mark for the thousands.")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{other_mark}\d{{3}})+(\{decimal_mark}\d*)?", plain):
        plain = plain.replace(other_mark, "")
    plain = plain.replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise InputError(f"{quoted(text)} is not a number. Leave a missing value empty.")
    return float(plain)


def change_texts(times: Times, old: Array, new: Array) -> str:
    """'1990-06 from 120 to 12 and 1990-07 from missing to 3'."""
    changes = (
        f"{when} from {as_written(before) or 'missing'} to {as_written(after) or 'missing'}"
        for when, before, after in zip(time_texts(times), old, new, strict=True)
    )
    return listed(changes, most=3)


def entered(series: Series, times: Times, values: Array) -> Series:
    """The series with these values marked as edited; or itself, if they change nothing."""
    old = values_at(series, times)
    differs = np.isnan(old) != np.isnan(values)
    # A value that is typed as it was shown is no change.
    for row in np.flatnonzero(np.abs(old - values) > 0):
        differs[row] = as_written(old[row]) != as_written(values[row])
    if not differs.any():
        return series
    times = times[differs]
    values = values[differs]
    text = f"Typed {counted(len(times), 'value')}: {change_texts(times, old[differs], values)}."
    return logged(amended(series, times, values, "edited"), text)


def _pasted_dates(cells: Sequence[str], series: Series) -> Times | None:
    """The dates that a first column holds, if it holds dates."""
    if series.step == "undated" or not all(_DATE.fullmatch(cell.strip()) for cell in cells):
        return None
    try:
        dates = np.array([np.datetime64(cell.strip()) for cell in cells])
    except ValueError as error:
        raise InputError("The first pasted column has a date that does not exist.") from error
    if len(dates[0].astype(str)) < len(str(series.start)):
        return None
    times = dates.astype(series.start.dtype)
    if len(np.unique(times)) < len(times):
        raise InputError(f"Several pasted rows fall on one date of {series.name}, which is {series.step}.")
    return times


def pasted(columns: Sequence[Series], first: Time, text: str, decimal_mark: str = ".") -> list[Series]:
    """`columns`, with a block from a spreadsheet pasted over them from the time `first` down.

    A block of several columns may begin with one of dates, such as 2015-09, which then places its rows.
    """
    rows = [line.split("\t") for line in text.removesuffix("\n").removesuffix("\r").splitlines()]
    if not text.strip():
        raise InputError("There is nothing to paste.")
    if len({len(cells) for cells in rows}) > 1:
        raise InputError("The pasted rows differ in length. Copy a rectangle of cells.")
    block = list(zip(*rows, strict=True))
    # Years look like values, so they count as dates only where the block is too wide without them.
    may_have_dates = len(block) > 1 and (columns[0].step != "annual" or len(block) > len(columns))
    times = _pasted_dates(block[0], columns[0]) if may_have_dates else None
    if times is None:
        times = first + np.arange(len(rows))
    else:
        block = block[1:]
    if len(block) > len(columns):
        raise InputError(
            f"The block has {counted(len(block), 'column')} of values, and there is room for {len(columns)}. Select "
            "more series, or copy fewer columns. Dates may come first, written as 2015-09 or 2015-09-30."
        )
    changed = list(columns)
    for number, cells in enumerate(block):
        changed[number] = entered(columns[number], times, np.array([number_in(cell, decimal_mark) for cell in cells]))
    return changed
