"""Fills gaps from neighbouring stations, and measures the error of that on the values that are known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.core.errors import InputError
from engine.core.progress import reporting
from engine.core.wording import counted, listed, with_unit
from engine.data import Series
from engine.data.amendments import amended, logged, marks_at, values_at
from engine.data.calendar import months_of, years_of
from engine.data.lists import STEPS_PER_YEAR, is_list
from engine.data.provenance import Derived
from engine.data.units import is_amount
from engine.editing import methods
from engine.editing.settings import Filling
from engine.numerics.arrays import Array, Dates
from engine.statistics.correlation import pearson

_FEWEST_YEARS = 5
_FEWEST_VALUES = 15
# Of a large grid, only the nearest cells are compared.
_MOST_COMPARED = 40


class _Neighbour(NamedTuple):
    name: str
    weight: float
    estimates: Array


@dataclass(frozen=True, eq=False)
class Estimates:
    """The values for the gaps at `dates`, and the stations that they came from.

    The errors are mean absolute errors on known values, each estimated without its own year and from the same
    neighbours as the gaps: `error` of this method, and `normal_error` of the calendar month's mean.
    """

    dates: Dates
    values: Array
    neighbours: tuple[str, ...]
    error: float
    normal_error: float


def _measured(series: Series, dates: Dates) -> Array:
    """An estimate is never made from another."""
    return np.where(marks_at(series, dates) == "filled", np.nan, values_at(series, dates))


def _nearest(target: Series, others: Sequence[Series]) -> Sequence[Series]:
    def squared_distance(other: Series) -> float:
        if target.latitude is None or target.longitude is None or other.latitude is None or other.longitude is None:
            return np.inf
        east = (other.longitude - target.longitude) * np.cos(np.radians(target.latitude))
        return (other.latitude - target.latitude) ** 2 + east**2

    return others if target.latitude is None else sorted(others, key=squared_distance)[:_MOST_COMPARED]


class _Record:
    """The measured values of the series whose gaps are filled."""

    def __init__(self, target: Series) -> None:
        self.dates = target.dates
        self.values = _measured(target, self.dates)
        self.months = months_of(self.dates) - 1
        self.years = years_of(self.dates) - years_of(self.dates)[0]
        self.normals = methods.monthly_normal(self.values, self.months, self.years)
        self.is_amount = is_amount(target)
        self.fewest = max(_FEWEST_YEARS * STEPS_PER_YEAR[target.step], _FEWEST_VALUES)

    def neighbour(self, other: Series, least_correlation: float) -> _Neighbour | None:
        """None if it shares too few values, or its anomalies follow the record's too loosely."""
        values = _measured(other, self.dates)
        anomalies = np.array(
            [self.values - self.normals, values - methods.monthly_normal(values, self.months, self.years)]
        )
        both = ~np.isnan(anomalies).any(axis=0)
        if both.sum() < self.fewest:
            return None
        correlation = float(pearson(*anomalies[:, both]))
        if not correlation >= least_correlation:
            return None
        estimate = methods.normal_ratio if self.is_amount else methods.normal_difference
        weight = methods.correlation_weight(correlation, int(both.sum()))
        return _Neighbour(other.name, weight, estimate(self.values, values, self.months, self.years))


def estimates_for(target: Series, others: Sequence[Series], form: Filling) -> Estimates | None:
    """None if no gap has neighbours that do better than the calendar month's mean."""
    gaps = np.flatnonzero(target.gaps)
    record = _Record(target)
    compared = (record.neighbour(other, form.least_correlation) for other in _nearest(target, others))
    neighbours = sorted(filter(None, compared), key=lambda neighbour: -neighbour.weight)
    if not neighbours:
        return None
    table = np.array([neighbour.estimates for neighbour in neighbours])
    weights = np.array([neighbour.weight for neighbour in neighbours])
    reported = ~np.isnan(table[:, gaps])
    chosen = reported & (np.cumsum(reported, axis=0) <= form.neighbours)

    # For each gap: its estimate, the error of its neighbours, and that of the normal.
    outcomes = np.full((3, len(gaps)), np.nan)
    for team in np.unique(chosen[:, chosen.any(axis=0)], axis=1).T:
        combined = weights[team] @ table[team] / weights[team].sum()
        known = ~np.isnan(combined + record.values + record.normals)
        if known.sum() < record.fewest:
            continue
        error = np.abs(combined - record.values)[known].mean()
        normal_error = np.abs(record.normals - record.values)[known].mean()
        if error < normal_error:
            served = (team == chosen.T).all(axis=1)
            outcomes[0, served] = combined[gaps[served]]
            outcomes[1, served] = error
            outcomes[2, served] = normal_error

    is_filled = ~np.isnan(outcomes[0])
    if not is_filled.any():
        return None
    values, errors, normal_errors = outcomes[:, is_filled]
    is_used = chosen[:, is_filled].any(axis=1)
    return Estimates(
        dates=record.dates[gaps[is_filled]],
        values=values,
        neighbours=tuple(neighbour.name for neighbour, used in zip(neighbours, is_used, strict=True) if used),
        error=float(errors.mean()),
        normal_error=float(normal_errors.mean()),
    )


def _may_help(other: Series, target: Series, selected: set[Series]) -> bool:
    if other is target or other.step != target.step or other.unit != target.unit:
        return False
    if isinstance(other.origin, Derived) and target.name in other.origin.parents:
        return False
    return other in selected or (other.source, other.variable) == (target.source, target.variable)


def _filled(target: Series, estimates: Estimates) -> Series:
    text = (
        f"Filled {len(estimates.dates):,} of {counted(target.missing, 'missing value')} from "
        f"{listed(estimates.neighbours, most=4)}. Tried on known values, the method is off by "
        f"{with_unit(estimates.error, target.unit)} on average, and the long-term mean of the season by "
        f"{with_unit(estimates.normal_error, target.unit)}. Estimates vary less than measurements do."
    )
    return logged(amended(target, estimates.dates, estimates.values, "filled"), text)


def fill_gaps(
    selected: Sequence[Series],
    form: Filling,
    everything: Sequence[Series] = (),
    report: Callable[[float], None] = lambda _: None,
) -> list[Series]:
    """Neighbours are the other selected series, and the stations of the same file among `everything`."""
    targets = [series for series in selected if series.step != "undated" and series.missing and not is_list(series)]
    if not targets:
        raise InputError("There are no gaps to fill between the first and the last value of a dated series.")
    chosen = set(selected)
    candidates = list(dict.fromkeys([*selected, *everything]))
    filled = {}
    for target in reporting(targets, report):
        others = [other for other in candidates if _may_help(other, target, chosen)]
        if estimates := estimates_for(target, others, form):
            filled[target] = _filled(target, estimates)
    if not filled:
        raise InputError(
            f"No station can fill the gaps of {listed(target.name for target in targets)}. A neighbour needs the same "
            f"time step and unit, {_FEWEST_YEARS} years in common, values in the gaps and a correlation of at least "
            f"{form.least_correlation:g}, and must do better than the long-term mean. To use stations of another file, "
            "select them too."
        )
    return [filled.get(series, series) for series in selected]
