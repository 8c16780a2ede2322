"""Recognises how a table lays out time, and turns it into series."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine.data.calendar import MONTH_NAMES, month_dates, years_of
from engine.data.readers.assembly import Variable, assemble
from engine.data.readers.cells import Cells, date_fields, is_blank, span_start, year_in
from engine.data.readers.dates import (
    at_own_step,
    day_dates,
    month_in,
    read_dates,
    small_number,
    whole_numbers,
    year_dates,
)
from engine.data.readers.stations import find_stations
from engine.data.readers.structure import RawTable
from engine.data.readers.values import decimal_marks, marks_note, read_numbers, unit_of
from engine.data.readers.vocabulary import month_number, without_unit, words
from engine.data.series import Series
from engine.messages import InputError, Notice, listed
from engine.numerics import Dates, Integers

_INITIALS = "jfmamjjasond"


@dataclass(frozen=True)
class _Layout:
    """`dates` has a row per row of the table, and a column for each column of a variable."""

    time_columns: list[Cells]
    dates: Dates
    variables: dict[str, list[Cells]] = field(default_factory=dict)


def _headed(table: RawTable, role: str) -> Cells | None:
    return next((column for column in table.columns if column.role == role), None)


def _year_column(table: RawTable) -> Cells | None:
    for column in (_headed(table, "year"), table.anchor):
        if column and column.share(lambda text: year_in(text) or span_start(text)) > 0.5:
            return column
    return None


def _month_headings(columns: list[Cells]) -> dict[str, dict[int, Cells]]:
    """The columns that are headed by a month, grouped by the rest of their heading."""
    initials = "".join(column.heading.lower() if len(column.heading) == 1 else "?" for column in columns)
    if (first := initials.find(_INITIALS)) >= 0:
        return {"": dict(enumerate(columns[first : first + 12], 1))}
    groups: dict[str, dict[int, Cells]] = defaultdict(dict)
    numbered: dict[int, Cells] = {}
    for column in columns:
        parts = words(without_unit(column.heading))
        named = [month for part in parts if (month := month_number(part))]
        rest = " ".join(part for part in parts if not month_number(part))
        if len(named) == 1 and column.role != "flag":
            if named[0] in groups[rest]:
                raise InputError(f"Two columns are headed {MONTH_NAMES[named[0] - 1]}. Rename or remove one.")
            groups[rest][named[0]] = column
        elif number := re.fullmatch(r"(?:m|month)? ?(\d\d?)(?: 0|月)?", " ".join(parts)):
            numbered[int(number[1])] = column
    if sorted(numbered) == list(range(1, 13)):
        groups[""] = numbered
    return {rest: months for rest, months in groups.items() if len(months) >= 3}


def _unheaded_months(table: RawTable, year: Cells, notes: list[Notice]) -> dict[str, dict[int, Cells]]:
    following = [column for column in table.columns[year.position + 1 :] if any(column.texts)]
    if any(column.heading for column in following) or len(following) not in (12, 13):
        return {}
    if following[0].share(month_in) == 1 and len(year.texts) < len(year.codes):
        return {}
    thirteenth = " The thirteenth, taken as the annual value, was left out." if len(following) == 13 else ""
    notes.append(
        Notice(
            "months_assumed",
            f"The twelve columns after the year have no headings, and were read as January to December.{thirteenth} "
            "If they are not, add a row of headings.",
        )
    )
    return {"": dict(enumerate(following[:12], 1))}


def _calendar_years(year: Cells, months: list[int]) -> Integers:
    """The calendar year of each row's months, which are given in the order of their columns."""
    wrapped = np.cumsum(np.diff(months, prepend=0) < 0)
    in_rotation = (np.diff(np.array(months) + 12 * wrapped) > 0).all() and wrapped[-1] == 1 and months[-1] < months[0]
    if year.share(span_start) > 0.5 and in_rotation:
        return whole_numbers(year, span_start, "a year like the others")[:, None] + wrapped
    years = whole_numbers(year, year_in, "a year")
    if in_rotation:
        raise year.fault(
            0,
            f"could be the year in which the row begins ({MONTH_NAMES[months[0] - 1]}) or the one in which it ends. "
            f"Write each year as {years[0]}-{(years[0] + 1) % 100:02} or {years[0] - 1}-{years[0] % 100:02}.",
        )
    return years[:, None] + np.zeros_like(wrapped)


def _year_by_months(table: RawTable, year: Cells, notes: list[Notice]) -> _Layout | None:
    groups = _month_headings(table.columns) or _unheaded_months(table, year, notes)
    if not groups:
        return None
    fullest = max(groups.values(), key=len)
    months = list(fullest)
    if absent := [name for month, name in enumerate(MONTH_NAMES, 1) if month not in months]:
        notes.append(
            Notice(
                "months_absent",
                f"No column is headed {listed(absent, most=12)}, so every year lacks a value there. "
                "If the file has such a column, correct its heading.",
            )
        )
    variables = {
        rest: [group[month] for month in months] for rest, group in groups.items() if set(group) == set(months)
    }
    return _Layout([year], month_dates(_calendar_years(year, months), np.array(months)), variables)


def _part_column(
    table: RawTable, role: str, beside: Cells, parse: Callable[[str], int | None], repeats: bool
) -> Cells | None:
    """The column of months or days: by its heading, or else beside the coarser part when that repeats."""
    for column in table.columns:
        if (column.role == role or (role == "day" and column.role == "date")) and column.share(parse) > 0.9:
            return column
    for position in (beside.position + 1, beside.position - 1):
        if repeats and 0 <= position < len(table.columns):
            column = table.columns[position]
            if column.role is None and column.share(parse) == 1 and len(column.texts) > 1:
                return column
    return None


def _repeats(dates: Dates) -> bool:
    """Whether most rows have the date of the row before, as the year does in a list of months."""
    return bool(np.sum(dates[1:] == dates[:-1]) >= max(1, len(dates) // 2))


def _date_parts(table: RawTable, year: Cells) -> _Layout | None:
    if year.share(year_in) <= 0.5:
        return None
    years = whole_numbers(year, year_in, "a year")
    month = _part_column(table, "month", year, month_in, _repeats(year_dates(years)))
    if month is None:
        if (ordinal := _headed(table, "day_of_year")) is None:
            return None
        days = whole_numbers(ordinal, lambda text: small_number(text, 366), "a day of the year")
        dates = year_dates(years).astype("datetime64[D]") + (days - 1)
        return _Layout([year, ordinal], np.where(years_of(dates) == years, dates, np.datetime64("NaT", "D"))[:, None])
    months = month_dates(years, whole_numbers(month, month_in, "a month"))
    if {"wy", "water", "hydrological", "hydrologic"} & set(words(year.heading)):
        raise InputError(f"The {year.title} does not tell each month's calendar year. Give the calendar year.")

    def day_in(text: str) -> int | None:
        return small_number(text, 31)

    day = _part_column(table, "day", month, day_in, _repeats(months))
    if day is None:
        return _Layout([year, month], months[:, None])
    dates = at_own_step(day_dates(months, whole_numbers(day, day_in, "a day of the month")))
    return _Layout([year, month, day], dates[:, None])


def _layout(table: RawTable, notes: list[Notice]) -> _Layout:
    year = _year_column(table)
    written = [column for column in table.columns if column.role in ("date", "month", "day") or column is table.anchor]
    written = [column for column in written if column is not year and column.share(date_fields) > 0.5]
    written.sort(key=lambda column: column.role is None)
    if year and not written and (layout := _date_parts(table, year) or _year_by_months(table, year, notes)):
        return layout
    column = next(iter(written), None) or year or _headed(table, "date") or table.anchor
    if column.role not in ("date", "year") and column.holds_numbers and not (written or year):
        steps = np.diff(
            column.each(lambda text: float(text) if re.fullmatch(r"[12]\d{3}\.\d+", text) else np.nan, float)
        )
        if not np.median(np.abs(steps)) <= 1:
            raise InputError(
                "No dates were found. The table needs a column of dates, columns for the year and the month, "
                "or a year followed by twelve months. Years need four digits."
            )
    return _Layout([column], read_dates(column, notes)[:, None])


def _value_columns(rest: list[Cells], notes: list[Notice]) -> list[Cells]:
    """The columns of a table with one date per row that hold observations."""

    def is_row_number(column: Cells) -> bool:
        counting = [str(number) for number in range(len(column.codes) + 1)]
        return column.position == 0 and column.texts in (counting[1:], counting[:-1]) and len(column.texts) > 2

    # "mm" is a month only beside a year, and "Data" a date only if it holds dates.
    rest = [c for c in rest if c.role is None or c.heading.lower() in ("mm", "data")]
    rest = [c for c in rest if not all(map(is_blank, c.texts)) or c.heading]
    values = [column for column in rest if column.holds_numbers and not is_row_number(column)]
    if unread := [column.title for column in rest if not column.holds_numbers]:
        if not values:
            raise InputError(f"There are no numbers in {listed(unread)}.")
        notes.append(Notice("columns_skipped", f"Left out as empty or mostly text: {listed(unread)}."))
    if not values:
        raise InputError("There is no column of values beside the dates.")
    return values


def series_in(table: RawTable, file_name: str, notes: list[Notice]) -> list[Series]:
    layout = _layout(table, notes)
    used = [*layout.time_columns, *(column for columns in layout.variables.values() for column in columns)]
    rest = [column for column in table.columns if column not in used]
    stations = find_stations(rest, layout.time_columns[0], layout.dates[:, 0])
    named = list(layout.variables.items()) or [
        (column.heading, [column]) for column in _value_columns([c for c in rest if c not in stations], notes)
    ]
    columns = [column for _, own in named for column in own]
    marks = dict(zip(columns, decimal_marks(columns, table.separator), strict=True))
    notes += marks_note(columns)
    variables = [
        Variable(
            name or ("" if len(named) == 1 else f"Column {own[0].position + 1}"),
            unit_of(own),
            np.column_stack([read_numbers(column, marks[column]) for column in own]),
        )
        for name, own in named
    ]
    return assemble(layout.dates, variables, stations, table.anchor.lines, file_name, notes)
