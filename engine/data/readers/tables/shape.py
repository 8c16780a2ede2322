"""What a typical row of a table's body is like, and which of its columns holds the dates."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.data.readers.tables.cells import Look, look_of, plain
from engine.data.readers.text.splitting import Row, spread
from engine.data.readers.vocabulary import is_summary, month_number, role_of
from engine.numerics.arrays import Integers

FIGURES = (Look.NUMBER, Look.DATE)
_RULE = re.compile(r"[-=_*+~|: ]*")


@dataclass(frozen=True, kw_only=True)
class Shape:
    """`figures` counts a row's numbers and dates, and `numeric` lists the columns that mostly hold them.

    `calendar` lists the columns of months, days or hours beside the years. In a table that `is_of_summaries`, most
    rows are labelled Mean, Max or the like.
    """

    width: int
    anchor: int
    is_dated: bool
    figures: int
    numeric: list[int]
    calendar: list[int]
    is_of_summaries: bool

    def anchor_cell(self, row: Row) -> str:
        return row.cells[self.anchor] if self.anchor < len(row.cells) else ""

    def _fits_undated(self, row: Row) -> bool:
        looks = [look_of(row.cells[column]) for column in self.numeric if column < len(row.cells)]
        if 2 * looks.count(Look.TEXT) >= len(looks) or looks[0] is Look.TEXT:
            return False
        if _has_summary(row) and not self.is_of_summaries:
            return False
        return self.width == 1 or looks.count(Look.BLANK) < len(looks)

    def fits(self, row: Row) -> bool:
        if row.is_comment:
            return False
        if not self.is_dated:
            return self._fits_undated(row)
        if look_of(self.anchor_cell(row)) is not Look.DATE:
            return False
        if any(column < len(row.cells) and is_summary(row.cells[column]) for column in self.calendar):
            return False
        if len(row.cells) == self.width:
            return True
        from_anchor = row.cells[self.anchor :]
        return 2 * sum(look_of(cell) is Look.TEXT for cell in from_anchor) < len(from_anchor)


def _has_summary(row: Row) -> bool:
    return any(is_summary(cell) for cell in row.cells if look_of(cell) is Look.TEXT)


def is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)))


def figure_count(row: Row) -> int:
    return sum(look_of(cell) in FIGURES for cell in row.cells)


def _has_other_numbers(rows: list[Row], column: int) -> bool:
    return sum(look_of(row.cells[column]) is Look.NUMBER for row in rows) > max(3, len(rows) / 5)


def _heading_role(cell: str) -> str | None:
    return role_of(cell) if len(cell) < 40 and not cell.isdecimal() else None


def _date_column(rows: list[Row], typical: list[Row], date_counts: Integers) -> int | None:
    """The column of dates or years. `date_counts` has, for each column, the typical rows that look like one there."""
    # A station number or a flow can look like a year. A heading settles it, or else whether they run in order.
    roles = [[_heading_role(cell) for cell in row.cells] for row in rows[:200]]
    headed = {column for row in roles for column, role in enumerate(row) if role in ("year", "date")}
    headings = next((row for row in reversed(roles) if "year" in row or "date" in row), [])
    coded = {column for column, role in enumerate(headings) if role in ("station", "coordinate")}
    run = [row for row in rows[:1000] if len(row.cells) == len(date_counts)]
    mostly_dates = np.flatnonzero(date_counts >= len(typical) / 2).tolist()
    orderly = {column for column in mostly_dates if _are_dates([row.cells[column] for row in run])}
    if headed:
        # Codes such as 900 and 1200 seldom change, and only some of them look like years.
        orderly -= {column for column in orderly - headed if _has_other_numbers(typical, column)}
    likely = [column for column in mostly_dates if column in headed or column in orderly]
    varying = {column for column in likely if len({row.cells[column] for row in typical}) > 1}
    enough = 0.9 * date_counts[likely].max(initial=0)
    likely = [column for column in likely if date_counts[column] >= (enough - 2 if column in headed else enough)]
    return min(
        likely,
        key=lambda column: (
            column not in orderly,
            column in coded,
            column not in headed,
            column not in varying,
            column,
        ),
        default=None,
    )


def _calendar_columns(typical: list[Row], year_column: int | None) -> list[int]:
    if year_column is None:
        return []
    columns: list[int] = []
    for column in range(year_column + 1, min(year_column + 5, len(typical[0].cells) - 1)):
        cells = [row.cells[column] for row in typical]
        if sum(bool(month_number(cell)) or (cell.isdecimal() and len(cell) <= 2) for cell in cells) < 0.7 * len(cells):
            break
        columns.append(column)
    return columns


def typical_shape(rows: list[Row], *, undated: bool) -> Shape:
    sample = [row for row in spread([row for row in rows if not row.is_comment]) if figure_count(row)]
    if not sample:
        raise InputError("No rows of dates and numbers were found.")
    figures_by_width: Counter[int] = Counter()
    for row in sample:
        figures_by_width[len(row.cells)] += figure_count(row)
    width = figures_by_width.most_common(1)[0][0]
    typical = [row for row in sample if len(row.cells) == width]
    # A spreadsheet pads its titles to the table's width, and they may outnumber a short table's rows.
    counts = np.array([figure_count(row) for row in typical])
    usual = np.median(np.repeat(counts, np.minimum(counts, 50)))
    typical = [row for row, count in zip(typical, counts, strict=True) if 3 * count > usual]

    looks = np.array([[look_of(cell).value for cell in row.cells] for row in typical])
    date_counts = np.sum(looks == Look.DATE.value, axis=0)
    figure_counts = date_counts + np.sum(looks == Look.NUMBER.value, axis=0)
    numeric = np.flatnonzero(figure_counts >= max(1, figure_counts.max() / 2)).tolist()
    date_column = None if undated else _date_column(rows, typical, date_counts)
    return Shape(
        width=width,
        anchor=numeric[0] if date_column is None else date_column,
        is_dated=date_column is not None,
        figures=int(np.median([figure_count(row) for row in typical])),
        numeric=numeric,
        calendar=_calendar_columns(typical, date_column),
        is_of_summaries=date_column is None and 2 * sum(map(_has_summary, typical)) > len(typical) > 5,
    )


def _are_dates(cells: list[str]) -> bool:
    """Whether cells that look like dates are written as no number is, or mostly step by no more than a year or so."""
    cells = [plain(cell) for cell in cells if look_of(cell) is Look.DATE]
    numbers = [float(cell.rstrip("*").replace(",", ".")) for cell in cells if re.fullmatch(r"\d+([.,]\d*)?\**", cell)]
    if 2 * len(numbers) <= len(cells) or len(numbers) < 2:
        return True
    if min(numbers) > 1e6 and np.mean(np.diff(numbers) > 0) > 0.9:
        return True
    return bool(np.mean(np.abs(np.diff(numbers)) <= 2) >= 0.5)
