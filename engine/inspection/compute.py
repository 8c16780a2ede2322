"""The numbers that describe a series: its mean, its gaps, and the values that deserve a second look."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.core.precedence import give_way
from engine.data import Series
from engine.data.calendar import months_of, own_months, years_of
from engine.data.units import is_temperature
from engine.inspection import methods
from engine.numerics.arrays import Array

_SHORTEST_RUN = {"daily": 10, "monthly": 3, "annual": 3, "undated": 5}
# Annual and undated values have no seasons, so ten of them stand in for a year.
_VALUES_PER_YEAR = {"daily": 365, "monthly": 12, "annual": 10, "undated": 10}


class SuspectRun(NamedTuple):
    """The code of the check that found it, its first row, and the row after its last."""

    check: str
    start: int
    stop: int


class MissingShares(NamedTuple):
    """`shares` has a row for each year and a column for each month, and is NaN outside the series."""

    first_year: int
    last_year: int
    shares: Array


def mean(series: Series) -> float:
    # A grid's description takes thousands of these, and reports no progress.
    give_way()
    return float(np.nanmean(series.values)) if series.count else np.nan


def has_calendar_months(series: Series) -> bool:
    """Whether each month should hold values."""
    return series.step in ("daily", "monthly") and not series.events_per_year


def findings(series: Series) -> Iterator[SuspectRun]:
    """What each check finds. The series is not changed."""
    values = series.values
    shortest = _SHORTEST_RUN[series.step]
    months = months_of(series.dates) if has_calendar_months(series) else np.ones(len(values), int)
    runs_by_check = {
        "negative": methods.negative_runs(values, must_be_positive=series.kind != ""),
        "outlier": methods.outlier_runs(values, months, signed=is_temperature(series)),
        "zero_run": methods.zero_runs(values, per_year=_VALUES_PER_YEAR[series.step], shortest=shortest),
        "constant_run": methods.constant_runs(values, shortest=shortest),
    }
    if is_temperature(series):
        del runs_by_check["negative"]
    for check, (starts, stops) in runs_by_check.items():
        for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
            yield SuspectRun(check, start, stop)


def missing_shares(series: Series) -> MissingShares:
    """The share of each month's values that is missing."""
    months = own_months(series.dates, series.calendar)
    in_calendar = ~np.isnat(months)
    first_year, last_year = years_of(series.dates[[0, -1]]).tolist()
    month_numbers = 12 * (years_of(months[in_calendar]) - first_year) + months_of(months[in_calendar]) - 1
    month_count = 12 * (last_year - first_year + 1)
    missing = np.bincount(month_numbers, series.gaps[in_calendar], month_count)
    expected = np.bincount(month_numbers, minlength=month_count)
    shares = missing / np.where(expected > 0, expected, np.nan)
    return MissingShares(first_year, last_year, shares.reshape(-1, 12))
