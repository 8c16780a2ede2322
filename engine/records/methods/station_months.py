"""A table of years by station-months. Each is one calendar month of one series, and keeps its own records."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.numerics.arrays import Array, Integers, Mask

_LEAST_OF_BASELINE = 2 / 3


@dataclass(frozen=True, eq=False)
class StationMonths:
    """`values` has a row per year and a column per station-month. The first `baseline_years` rows make the baseline.

    `weights` have a mean of 1, and `stations` are the positions of the columns' series in the panel. Columns with
    values in the same years form a cohort, and stand together from its entry in `cohort_starts`. `present` has a row
    per cohort and a column per year.
    """

    years: Integers
    values: Array
    weights: Array
    stations: Integers
    cohort_starts: Integers
    present: Mask
    baseline_years: int

    @classmethod
    def in_cohorts(
        cls, *, years: Integers, values: Array, weights: Array, stations: Integers, baseline_years: int
    ) -> Self:
        """The same columns, in order of cohort and then of weight."""
        known = ~np.isnan(values)
        # A column's pattern is one run of bytes, since `np.unique` along an axis is slow and holds the interpreter.
        patterns = np.ascontiguousarray(np.packbits(known, axis=0).T)
        cohorts = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), return_inverse=True)[1]
        order = np.lexsort([weights, cohorts])
        cohort_starts = np.flatnonzero(np.diff(cohorts[order], prepend=-1))
        return cls(
            years=years,
            values=values.take(order, axis=1),
            weights=weights[order] / weights[order].mean(),
            stations=stations[order],
            cohort_starts=cohort_starts,
            present=known[:, order[cohort_starts]].T,
            baseline_years=baseline_years,
        )

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def red_years(self) -> Integers:
        """The years that have a RED. A baseline stands as its last year."""
        return self.years[max(self.baseline_years - 1, 0) :]

    @property
    def yearly_mean(self) -> Array:
        """The weighted mean of each year, taken on anomalies so that a gap at a wet station does not lower it."""
        normals = np.nanmean(self.values, axis=0)
        observed = ~np.isnan(self.values) @ self.weights
        anomaly = np.nan_to_num(self.values - normals) @ self.weights / np.where(observed > 0, observed, np.nan)
        return np.average(normals, weights=self.weights) + anomaly

    @property
    def cohort_sizes(self) -> Integers:
        return np.diff(self.cohort_starts, append=len(self))

    @property
    def cohort_weights(self) -> Array:
        return np.add.reduceat(self.weights, self.cohort_starts)

    @property
    def have_baseline(self) -> Mask:
        """By cohort. The others count as starting late."""
        return self.present[:, : self.baseline_years].sum(axis=1) >= _LEAST_OF_BASELINE * self.baseline_years
