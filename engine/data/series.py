"""A series: values at a regular time step, with NaN for those that are missing."""

from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from engine.core.errors import InputError
from engine.core.notices import Notice
from engine.data.calendar import own_months, years_of
from engine.data.outlines import Outline
from engine.data.provenance import Amendment, Entry, Origin
from engine.forms.kinds import Period
from engine.numerics.arrays import Array, Dates, Integers, Mask

if TYPE_CHECKING:
    import pandas as pd

CARRIED_IN_PANDAS = ("latitude", "longitude", "calendar", "events_per_year")

Step = Literal["daily", "monthly", "annual", "undated"]
_STEPS: dict[str, Step] = {"D": "daily", "M": "monthly", "Y": "annual", "generic": "undated"}


def _unchangeable(values: Array) -> Array:
    """A copy, unless they are another series' own, which nothing can change."""
    is_own = type(values) is np.ndarray and values.dtype == np.float64 and values.flags.owndata
    if not is_own or values.flags.writeable:
        values = np.array(values, dtype=np.float64)
        values.flags.writeable = False
    return values


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """Values from `start` on. Its form sets the step: "1950-01-01" is daily, "1950-01" monthly, "1950" annual.

    With no start it is an undated sample. A series of events has `events_per_year`, and its blanks are the
    times without an event, not gaps. `kind` is "total" or "rate", or empty where that is not known.
    `source` says where the values came from, and `notes` what the reader had to assume or leave out.
    Series of one source and `variable` make a panel. A climate model's `calendar` may be "noleap" or "360_day".
    The series of a district has its `outline`, and its coordinates are those of a point inside that.
    In a project, `origin` tells how to get it again, and `amendments` mark the values that are not the source's own.
    """

    name: str
    values: Array
    start: np.datetime64 = np.datetime64("NaT")
    _: KW_ONLY
    unit: str = ""
    kind: str = ""
    source: str = ""
    variable: str = ""
    aliases: tuple[str, ...] = ()
    latitude: float | None = None
    longitude: float | None = None
    outline: Outline | None = None
    calendar: str = "standard"
    events_per_year: float | None = None
    notes: tuple[Notice, ...] = ()
    origin: Origin | None = None
    amendments: tuple[Amendment, ...] = ()
    history: tuple[Entry, ...] = ()

    def __post_init__(self) -> None:
        values = _unchangeable(self.values)
        start = np.datetime64(self.start)
        if values.ndim != 1 or not values.size or np.isinf(values).any():
            raise InputError(f"{self.name} must be one run of finite numbers, with NaN for those that are missing.")
        if np.datetime_data(start.dtype)[0] not in _STEPS:
            raise InputError(f"{self.name} must start at a day, a month or a year, not {start}.")
        vars(self).update(values=values, start=start)

    def __repr__(self) -> str:
        return f"<Series {self.label}: {self.extent}>"

    def to_pandas(self) -> "pd.Series":
        """The values, each at the first day of its time step. The unit and the like are kept in `attrs`."""
        import pandas as pd  # Slow to import, so kept off the start-up path.

        index = None if self.step == "undated" else pd.DatetimeIndex(self.dates.astype("datetime64[s]"), name="date")
        series = pd.Series(self.values.copy(), index, name=self.name)
        series.attrs.update({key: getattr(self, key) for key in ("unit", "kind", "step", *CARRIED_IN_PANDAS)})
        return series

    @cached_property
    def step(self) -> Step:
        return _STEPS[np.datetime_data(self.start.dtype)[0]]

    @property
    def dates(self) -> Dates:
        if self.step == "undated":
            raise InputError(f"{self.name} has no dates, and this needs them.")
        return self.start + np.arange(len(self.values))

    @property
    def end(self) -> np.datetime64:
        return self.start if self.step == "undated" else self.start + (len(self.values) - 1)

    @cached_property
    def count(self) -> int:
        """The number of values present."""
        return int(np.count_nonzero(~np.isnan(self.values)))

    @cached_property
    def missing(self) -> int:
        return int(np.count_nonzero(self.gaps))

    @cached_property
    def fingerprint(self) -> int:
        """Two series with the same one give the same results. It holds only while the program runs."""
        description = (
            self.name,
            str(self.start),
            self.unit,
            self.kind,
            self.calendar,
            self.events_per_year,
            self.notes,
        )
        place = (self.latitude, self.longitude, self.outline)
        return hash((description, place, np.where(np.isnan(self.values), np.nan, self.values).tobytes()))

    @property
    def gaps(self) -> Mask:
        """Where a value should be and is not."""
        if self.events_per_year:
            return np.zeros(len(self.values), bool)
        blank = np.isnan(self.values)
        if self.calendar == "standard":
            return blank
        return blank & ~np.isnat(own_months(self.dates, self.calendar))

    @property
    def label(self) -> str:
        """The name with its unit, for an axis or a column heading."""
        stated = not self.unit or self.name[:-1].endswith(tuple(bracket + self.unit for bracket in "([（"))
        return self.name if stated else f"{self.name} ({self.unit})"

    @property
    def extent(self) -> str:
        """'monthly, 1901-01 to 2015-12'."""
        if self.step == "undated":
            return f"undated, {len(self.values):,} rows"
        return f"{self.step}, {self.start} to {self.end}"

    def trimmed(self) -> Self:
        """From its first value present to its last."""
        kept = np.flatnonzero(~np.isnan(self.values))
        if not kept.size:
            raise InputError(f"{self.name} would have no values left.")
        if self.step == "undated":
            return self
        return replace(self, values=self.values[kept[0] : kept[-1] + 1], start=self.start + kept[0])

    def within(self, period: Period | None) -> Self:
        """The part that falls in these years, from its first value present to its last."""
        if period is None:
            return self
        first, last = period
        years = years_of(self.dates)
        kept = np.flatnonzero((years >= first) & (years <= last) & ~np.isnan(self.values))
        if not kept.size:
            raise InputError(
                f"{self.name} has no values in {first}–{last}; its record runs from {self.start} to {self.end}."
            )
        return replace(self, values=self.values[kept[0] : kept[-1] + 1], start=self.start + kept[0])


def runs(mask: Mask) -> tuple[Integers, Integers]:
    """Where each run of True starts, and where it stops (one past its last)."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def unused_name(name: str, taken: Collection[str]) -> str:
    """`name`, numbered if need be so that it is none of `taken`, which are case-folded names."""
    candidate = name
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name} {number}"
    return candidate
