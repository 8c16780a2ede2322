"""Tables: named columns of numbers, dates, flags or text."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.core.wording import as_written, rounded
from engine.data.geography import Geography
from engine.numerics.arrays import Dates, Integers

if TYPE_CHECKING:
    import pandas as pd

_CELLS_IN_A_BATCH = 30_000
_FEWEST_ROWS_IN_A_BATCH = 8


def _rounded_limit(limit: float, value: float, digits: int) -> str:
    """From 100 up, the end of an interval has at most two digits. Beside an everyday value it has no exponent."""
    if 0 < abs(limit) < 1e-4 and abs(value) >= 0.01:
        return f"{limit:.4f}"
    return rounded(limit, digits if limit < 100 else min(digits, 2))


def _with_interval(value: float, low: float, high: float, digits: int) -> str:
    """'371 (310–450)'. After a negative number a dash would pass for a sign, so that takes 'to'."""
    estimate = rounded(value, digits)
    if np.isnan(low):
        return estimate
    low_text = _rounded_limit(low, value, digits)
    high_text = _rounded_limit(high, value, digits)
    if low_text.startswith("-"):
        return f"{estimate} ({low_text} to {high_text})"
    return f"{estimate} ({low_text}–{high_text})"


class Column:
    """`name` heads the column in exported files and `label` on screen. NaN is a missing number.

    Numbers are shown with `decimals` places, or to `digits` significant digits if that is None;
    with neither, as they were written.
    `shown_as` gives the words that stand on screen for a column of keys. `limits` has a row for each end of the
    values' intervals, which are shown in brackets and exported as NAME_low and NAME_high.
    """

    def __init__(
        self,
        name: str,
        label: str,
        values: ArrayLike,
        *,
        decimals: int | None = None,
        digits: int | None = 4,
        shown_as: Sequence[str] = (),
        limits: ArrayLike | None = None,
        help: str = "",
    ) -> None:
        self.name = name
        self.label = label
        self.values: NDArray[Any] = np.asarray(values)
        self.decimals = decimals
        self.digits = digits
        self.shown_as = tuple(shown_as)
        self.limits = None if limits is None else np.asarray(limits)
        self.help = help

    @property
    def is_number(self) -> bool:
        return self.values.dtype.kind in "fiu"

    @property
    def is_empty(self) -> bool:
        """Whether it has rows, and nothing in any of them."""
        kind = self.values.dtype.kind
        if kind not in "fU" or not len(self.values) or any(self.shown_as):
            return False
        blank = np.isnan(self.values) if kind == "f" else self.values == ""
        return bool(blank.all())

    def shown(self, row: int) -> str:
        """The cell as a person reads it."""
        value = self.values[row]
        if self.shown_as:
            return self.shown_as[row]
        if self.values.dtype.kind == "b":
            return "yes" if value else ""
        if self.values.dtype.kind != "f" or np.isnan(value):
            return self.exact(row)
        if self.limits is not None and self.digits:
            low, high = self.limits[:, row]
            return _with_interval(value, low, high, self.digits)
        if self.decimals is not None and abs(value) < 1e10:
            return f"{value:z,.{self.decimals}f}"
        return as_written(value) if self.digits is None else rounded(value, self.digits)

    def exact(self, row: int) -> str:
        """The cell at full precision; empty if it is missing."""
        return self.exact_cells([row])[0]

    def exact_cells(self, rows: slice | list[int]) -> list[str]:
        """`exact` of each of these rows."""
        values = self.values[rows]
        match values.dtype.kind:
            case "f":
                return [repr(value).removesuffix(".0") if value == value else "" for value in values.tolist()]
            case "O":
                return [str(value) for value in values]
            case _:
                return list(values.astype(str).tolist())


def row_batches(rows: range, width: int) -> Iterator[slice]:
    """The rows of a table of so many columns, in batches that take little memory and time to write."""
    size = max(_FEWEST_ROWS_IN_A_BATCH, _CELLS_IN_A_BATCH // max(width, 1))
    for start in rows[::size]:
        yield slice(start, min(start + size, rows.stop))


def ranged(name: str, label: str, estimates: NDArray[Any], help: str = "", *, digits: int = 3) -> Column:
    """A column from three rows: the values, and the low and high ends of their intervals."""
    return Column(name, label, estimates[0], digits=digits, limits=estimates[1:], help=help)


def flattened(columns: Sequence[Column]) -> list[Column]:
    """The columns, and then a column for each end of their intervals."""
    ends = [
        Column(f"{column.name}_{end}", f"{column.label}, {end}", limits)
        for column in columns
        if column.limits is not None
        for end, limits in zip(("low", "high"), column.limits, strict=True)
    ]
    return [*columns, *ends]


@dataclass(frozen=True, eq=False)
class Located:
    """Where and when the rows of a table are, which lets it go to a geographic information system (GIS).

    `places` has each row's position in `geography`; without it, the rows are the places in order. `months` has each
    row's month, or one for all. By the names of columns, `units` are as the CF conventions write them, and `classes`
    are all the texts that a column can hold, in the order in which a grid numbers them.
    """

    geography: Geography
    places: Integers | None = None
    months: Dates | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def row_places(self) -> Integers:
        return np.arange(len(self.geography.names)) if self.places is None else self.places


@dataclass(frozen=True, eq=False)
class Table:
    """`name` is the exported file's name, and `note` tells how to read the table.

    `reading_order` has its rows in the order in which a person reads them, if that is not the order of the file.
    `headline_row` is the row whose numbers the headline quotes.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    note: str = ""
    located: Located | None = None
    reading_order: Integers | None = None
    headline_row: int | None = None

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f"The columns of table {self.name} differ in length.")
        if self.located and len(self.located.row_places) != len(self):
            raise ValueError(f"Table {self.name} does not have one place for each row.")
        if self.reading_order is not None and not np.array_equal(np.sort(self.reading_order), np.arange(len(self))):
            raise ValueError(f"The reading order of table {self.name} does not have each row once.")
        if self.headline_row is not None and not 0 <= self.headline_row < len(self):
            raise ValueError(f"Table {self.name} has no row {self.headline_row}.")

    @property
    def shown_rows(self) -> Integers:
        """The rows, in the order in which the window and a report show them."""
        return np.arange(len(self)) if self.reading_order is None else self.reading_order

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return {column.name: column.values for column in flattened(self.columns)}[name]

    def ranged(self, name: str) -> NDArray[Any]:
        """Three rows: a column's values, and the low and high ends of their intervals."""
        return np.array([self[name], self[f"{name}_low"], self[f"{name}_high"]])

    @classmethod
    def stacked(cls, name: str, title: str, parts: Sequence[Sequence[Column]], note: str = "") -> "Table":
        """One table from several runs of rows that have the same columns."""
        columns = []
        for alike in zip(*parts, strict=True):
            column = copy.copy(alike[0])
            column.values = np.concatenate([part.values for part in alike])
            column.shown_as = tuple(text for part in alike for text in part.shown_as)
            if column.limits is not None:
                column.limits = np.hstack([part.limits for part in alike if part.limits is not None])
            columns.append(column)
        return cls(name, title, tuple(columns), note)

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd  # Slow to import, so kept off the start-up path.

        return pd.DataFrame({column.name: column.values for column in flattened(self.columns)})
