"""The Standardized Precipitation Index."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from engine.data import Series
from engine.data.aggregate import monthly
from engine.data.calendar import MONTH_NAMES, months_of
from engine.marginals.families.gamma import gamma_shape
from engine.messages import InputError, counted
from engine.numerics import Array, Dates, Mask

LONGEST_SCALE = 48
LIMIT = 3.09
FEWEST_YEARS = 10
FEWEST_WET_TOTALS = 3
ZERO_RULES = {"whole": "Whole probability (WMO)", "centred": "Centred (half of it)"}


@dataclass(frozen=True, eq=False)
class Spi:
    """The index month by month, and the distribution of each calendar month, January first.

    `totals` are the sums over `scale` months. `limited` marks the values that were held to ±3.09.
    A calendar month that could not be fitted has NaN for its shape and scale, and no index.
    """

    scale: int
    dates: Dates
    totals: Array
    values: Array
    limited: Mask
    years: Array
    zero_share: Array
    gamma_shape: Array
    gamma_scale: Array

    @property
    def observed_months(self) -> int:
        """The months with a known total: the time in which a drought could have been seen to start."""
        return int(np.count_nonzero(~np.isnan(self.totals)))


def check_rainfall(series: Series) -> None:
    if (negative := np.flatnonzero(series.values < 0)).size:
        raise InputError(
            f"{series.name} has {counted(len(negative), 'negative value')}, the first {series.values[negative[0]]:g} "
            f"in {series.dates[negative[0]]}. Rainfall cannot be negative: correct the values, or leave them "
            "empty if they stand for missing ones."
        )
    present = series.values[~np.isnan(series.values)]
    if present.size > 1 and np.ptp(present) == 0:
        raise InputError(f"{series.name} is constant (always {present[0]:g}), so it has no wet or dry spells.")


def _by_calendar_month(values: Array, first_month: int) -> Array:
    """A row per year and a column per month, filled out with NaN."""
    before = first_month - 1
    return np.pad(values, (before, -(before + len(values)) % 12), constant_values=np.nan).reshape(-1, 12)


def standardize(series: Series, *, scale: int = 3, zeros: str = "whole") -> Spi:
    """SPI = Φ⁻¹(q + (1 − q) G(total)), for each calendar month on its own.

    G is the gamma distribution fitted by maximum likelihood to that month's positive totals, and q its share
    of zeros. A zero total gets q, or q / 2 if `zeros` is "centred". A missing month blanks `scale` values.
    """
    if not 1 <= scale <= LONGEST_SCALE:
        raise InputError(f"The SPI scale must be from 1 to {LONGEST_SCALE} months, not {scale}.")
    if zeros not in ZERO_RULES:
        raise InputError(f"The rule for zeros must be one of {', '.join(ZERO_RULES)}, not {zeros}.")
    check_rainfall(series)
    rain = monthly(series)
    # Summing each window afresh keeps a rainless total at exactly zero, which running sums do not.
    totals = sliding_window_view(np.pad(rain.values, (scale - 1, 0), constant_values=np.nan), scale).sum(axis=1)
    month = months_of(rain.dates) - 1
    table = _by_calendar_month(totals, month[0] + 1)

    years = np.count_nonzero(~np.isnan(table), axis=0)
    if years.max() < FEWEST_YEARS:
        raise InputError(
            f"The record of {series.name} is too short: {counted(rain.count, 'month')} of data ({rain.start} to "
            f"{rain.end}) give at most {counted(int(years.max()), 'total')} of {counted(scale, 'month')} for any "
            f"calendar month. SPI needs at least {FEWEST_YEARS} years of them, and 30 are advised."
        )
    wet = table > 0
    wet_years = wet.sum(axis=0)
    with np.errstate(all="ignore"):
        mean = np.sum(table, axis=0, where=wet) / wet_years
        log_ratio = -np.sum(np.log(table / mean), axis=0, where=wet) / wet_years
        usable = (years >= FEWEST_YEARS) & (wet_years >= FEWEST_WET_TOTALS) & (log_ratio > 1e-12)
        shape = gamma_shape(np.where(usable, log_ratio, np.nan))
        zero_share = 1 - wet_years / years
    if not usable.any():
        raise InputError(
            f"The totals of {series.name} are constant from year to year, or nearly all zero, in every month from "
            f"{MONTH_NAMES[0]} to {MONTH_NAMES[-1]}, so SPI cannot be computed."
        )

    q = zero_share[month]
    probability = q + (1 - q) * special.gammainc(shape[month], totals * (shape / mean)[month])
    index = special.ndtri(np.where((totals == 0) & (zeros == "centred"), probability / 2, probability))
    return Spi(
        scale,
        rain.dates,
        totals,
        np.clip(index, -LIMIT, LIMIT),
        np.abs(index) > LIMIT,
        years,
        zero_share,
        shape,
        mean / shape,
    )
