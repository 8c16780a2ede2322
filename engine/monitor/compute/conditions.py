"""The index and the class of every place in every month."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.data.calendar import months_of, years_of
from engine.data.geography import Geography
from engine.drought.compute.index import Spi
from engine.drought.compute.water import Water
from engine.drought.methods.classes import NO_CLASS, classify
from engine.drought.methods.index import FEWEST_YEARS
from engine.drought.settings import EventOptions
from engine.monitor.methods.classes import SCHEMES, Scheme
from engine.monitor.methods.totals import deciles, percent_of_normal, row_means, same_calendar_month, window_totals
from engine.monitor.settings import MonitorSettings
from engine.numerics.arrays import Array, Integers, Mask

# A rainless total is usual where at least this share of the years have one.
_USUALLY_RAINLESS = 0.5


class MonthTotals(NamedTuple):
    """The totals that end in one calendar month: in every year, and in the years that define what is normal."""

    positions: Integers
    every_year: Array
    calibrating: Array

    @property
    def normals(self) -> Array:
        """NaN where there are too few years."""
        years = np.count_nonzero(~np.isnan(self.calibrating), axis=1)
        return np.where(years >= FEWEST_YEARS, row_means(self.calibrating), np.nan)


def month_totals(water: Water, position: int, scale: int, calibration: tuple[int, int]) -> MonthTotals:
    positions = same_calendar_month(position, len(water.dates))
    totals = window_totals(water.supply, positions, scale)
    years = years_of(water.dates[positions])
    return MonthTotals(positions, totals, totals[:, (years >= calibration[0]) & (years <= calibration[1])])


@dataclass(frozen=True, eq=False, repr=False)
class Conditions:
    """All from which the status of any month follows. The arrays have a row for each place.

    `standardized` is the index of `water`. `classes` number the labels of the scheme, and are those of
    `plain_scores` if there are any: deciles, or per cent of normal. `refused` marks the series that could not be used.
    """

    geography: Geography
    water: Water
    scale: int
    calibration: tuple[int, int]
    limit: float
    definition: str
    threshold: float
    scheme_name: str
    standardized: Array
    plain_scores: Array | None
    classes: NDArray[np.int8]
    refused: Mask

    @property
    def scheme(self) -> Scheme:
        return SCHEMES[self.scheme_name]

    @property
    def scores(self) -> Array:
        """The index that the classes are of."""
        return self.standardized if self.plain_scores is None else self.plain_scores

    @property
    def event_options(self) -> EventOptions:
        return EventOptions(definition=self.definition, threshold=self.threshold)

    @cached_property
    def classed_positions(self) -> Integers:
        """The months in which some place has a class."""
        return np.flatnonzero((self.classes != NO_CLASS).any(axis=0))

    def position_of(self, month: np.datetime64) -> int:
        return int((month - self.water.dates[0]).astype(np.int64))

    def totals_of(self, position: int) -> MonthTotals:
        return month_totals(self.water, position, self.scale, self.calibration)


def _plain_scores(water: Water, scheme_name: str, scale: int, calibration: tuple[int, int]) -> Array:
    scores = np.full(water.supply.shape, np.nan)
    for position in range(min(12, len(water.dates))):
        totals = month_totals(water, position, scale, calibration)
        normals = totals.normals[:, None]
        if scheme_name == "deciles":
            of_month = np.where(np.isnan(normals), np.nan, deciles(totals.every_year, totals.calibrating))
        else:
            of_month = percent_of_normal(totals.every_year, normals)
        scores[:, totals.positions] = of_month
    return scores


def _dry_seasons(spi: Spi) -> Mask:
    """Where no rain is usual, and either none fell or there is no index. The index would call the first wet."""
    calendar_months = months_of(spi.dates) - 1
    usually_rainless = (spi.zero_share >= _USUALLY_RAINLESS) & (spi.years >= FEWEST_YEARS)
    is_rainless = (spi.totals == 0) | (spi.unfitted[:, calendar_months] & ~np.isnan(spi.totals))
    return usually_rainless[:, calendar_months] & is_rainless


def find_conditions(
    geography: Geography, water: Water, spi: Spi, refused: Mask, scheme_name: str, settings: MonitorSettings
) -> Conditions:
    first_year, last_year = years_of(water.dates[[0, -1]]).tolist()
    if settings.calibration:
        first_year = max(first_year, settings.calibration.first)
        last_year = min(last_year, settings.calibration.last)
    calibration = (first_year, last_year)
    plain_scores = None
    if scheme_name != "standard":
        plain_scores = _plain_scores(water, scheme_name, settings.scale, calibration)

    scheme = SCHEMES[scheme_name]
    classes = classify(spi.values if plain_scores is None else plain_scores, scheme.dry_bounds, scheme.wet_bounds)
    classes[_dry_seasons(spi)] = scheme.dry_season
    return Conditions(
        geography=geography,
        water=water,
        scale=settings.scale,
        calibration=calibration,
        limit=settings.limit,
        definition=settings.definition,
        threshold=settings.threshold,
        scheme_name=scheme_name,
        standardized=spi.values,
        plain_scores=plain_scores,
        classes=classes,
        refused=refused,
    )
