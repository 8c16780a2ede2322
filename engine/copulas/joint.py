"""Two marginals joined by a copula, and the return periods of events that follow them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.copulas.base import Copula
from engine.marginals import Marginal
from engine.numerics import Array, Parameter, find_root, floats
from engine.probability import Chance

Region = Literal["below", "or", "and"]

_WIDEST_LOGIT = 36.0


@dataclass(frozen=True, eq=False)
class JointModel:
    """Events with two sizes, x and y, that come once in `interarrival` years on average.

    A return period is the mean time between events of some kind: `interarrival` over their probability.
    """

    first: Marginal
    second: Marginal
    copula: Copula
    interarrival: Parameter = 1.0

    def _period(self, probability: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return self.interarrival / probability

    def _probability(self, region: Region, u: Chance, v: Chance) -> Array:
        if region == "below":
            return self.copula.cdf(u, v)
        both = self.copula.both_exceed(u, v)
        return both if region == "and" else np.clip(u.q + v.q - both, np.maximum(u.q, v.q), 1)

    def single_periods(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        """The return period of X > x, and that of Y > y."""
        return self._period(self.first.sf(x)), self._period(self.second.sf(y))

    def or_period(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The return period of X > x or Y > y."""
        return self._period(self._probability("or", self.first.chance(x), self.second.chance(y)))

    def and_period(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The return period of X > x and Y > y."""
        return self._period(self._probability("and", self.first.chance(x), self.second.chance(y)))

    def levels(self, years: ArrayLike) -> tuple[Array, Array]:
        """The x and the y that each have this return period; NaN where events are not that frequent."""
        exceedance = self.interarrival / floats(years)
        exceedance = np.where(exceedance < 1, exceedance, np.nan)
        return self.first.isf(exceedance), self.second.isf(exceedance)

    def logpdf(self, x: ArrayLike, y: ArrayLike) -> Array:
        dependence = self.copula.logpdf(self.first.chance(x), self.second.chance(y))
        return self.first.logpdf(x) + self.second.logpdf(y) + dependence

    def sample(self, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
        u, v = self.copula.sample(size, rng)
        return self.first.ppf(u), self.second.ppf(v)

    def isolines(self, region: Region, probabilities: ArrayLike) -> tuple[Array, Array]:
        """For each probability, a row of points (x, y) at which the region has that probability.

        Each point is solved for on a line of slope 1 in logits, which every isoline crosses exactly once.
        """
        offsets = np.sinh(np.linspace(-1, 1, 161) * 3.5)

        def chances(middle: Array, offset: Array) -> tuple[Chance, Chance]:
            return Chance.from_logit(middle + offset / 2), Chance.from_logit(middle - offset / 2)

        def error(middle: Array, offset: Array, target: Array) -> Array:
            return self._probability(region, *chances(middle, offset)) - target

        target = floats(probabilities)[:, None]
        u, v = chances(find_root(error, -_WIDEST_LOGIT, _WIDEST_LOGIT, offsets, target), offsets)
        return self.first.ppf(u), self.second.ppf(v)
