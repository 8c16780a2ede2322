"""The two-parameter Weibull family."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from engine.marginals.base import Marginal, deviation, mean
from engine.numerics import Array, Parameter, newton
from engine.probability import Chance


def fit_smallest_extreme(y: Array) -> tuple[Array, Array]:
    """Location and scale of F(y) = 1 − exp(−exp((y − location) / scale)), by maximum likelihood."""
    z = (y - mean(y)) / deviation(y)
    top = z.max(axis=-1, keepdims=True)

    def score(scale: Array) -> tuple[Array, Array]:
        # At the maximum, the scale equals the mean of z under the weights exp(z / scale).
        weights = np.exp((z - top) / scale)
        weights /= mean(weights)
        centre = mean(weights * z)
        return scale - centre, 1 + mean(weights * (z - centre) ** 2) / scale**2

    scale = newton(score, np.minimum(0.78, top / 2), 0, top)
    location = top + scale * np.log(mean(np.exp((z - top) / scale)))
    return mean(y) + deviation(y) * location, deviation(y) * scale


@dataclass(frozen=True, eq=False)
class Weibull(Marginal):
    """F(x) = 1 − exp(−(x / scale)^shape)."""

    key = "weibull"
    label = "Weibull"
    positive = True
    shape: Parameter
    scale: Parameter

    def _logpdf(self, x: Array) -> Array:
        y = x / self.scale
        return np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, y) - y**self.shape

    def _chance(self, x: Array) -> Chance:
        return Chance.from_log(-((x / self.scale) ** self.shape)).flipped

    def _quantile(self, chance: Chance) -> Array:
        return self.scale * (-chance.flipped.log) ** (1 / self.shape)

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        location, scale = fit_smallest_extreme(np.log(x))
        return cls(1 / scale, np.exp(location))
