"""The gamma family and its special case, the exponential."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from engine.marginals.base import Marginal, mean
from engine.numerics import Array, Parameter
from engine.probability import Chance


def gamma_shape(log_ratio: Array) -> Array:
    """The maximum-likelihood shape k, which solves ln k − ψ(k) = ln(mean) − mean(ln x)."""
    shape = (3 - log_ratio + np.sqrt((log_ratio - 3) ** 2 + 24 * log_ratio)) / (12 * log_ratio)
    refined = shape
    # The start is within 1.5%, and Newton's method on 1/k squares that at each step.
    for _ in range(3):
        error = np.log(refined) - special.digamma(refined) - log_ratio
        refined = 1 / (1 / refined + error / (refined - refined**2 * special.zeta(2, refined)))
    # For a huge shape the start is already exact, and the difference above is rounding error.
    return np.where(shape > 1e5, shape, refined)


@dataclass(frozen=True, eq=False)
class Gamma(Marginal):
    """Density ∝ x^(shape − 1) exp(−x / scale). The scale is in the unit of x: it is not a rate."""

    key = "gamma"
    label = "Gamma"
    positive = True
    shape: Parameter
    scale: Parameter

    def _logpdf(self, x: Array) -> Array:
        y = x / self.scale
        return special.xlogy(self.shape - 1, y) - y - special.gammaln(self.shape) - np.log(self.scale)

    def _chance(self, x: Array) -> Chance:
        return Chance(special.gammainc(self.shape, x / self.scale), special.gammaincc(self.shape, x / self.scale))

    def _quantile(self, chance: Chance) -> Array:
        shape, p, q = np.broadcast_arrays(self.shape, chance.p, chance.q)
        y = np.array(special.gammaincinv(shape, p))
        rare = q < 1e-4
        y[rare] = special.gammainccinv(shape[rare], q[rare])
        return self.scale * y

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        shape = gamma_shape(-mean(np.log(x / mean(x))))
        return cls(shape, mean(x) / shape)


@dataclass(frozen=True, eq=False)
class Exponential(Marginal):
    """F(x) = 1 − exp(−x / scale)."""

    key = "exponential"
    label = "Exponential"
    positive = True
    scale: Parameter

    def _logpdf(self, x: Array) -> Array:
        return -x / self.scale - np.log(self.scale)

    def _chance(self, x: Array) -> Chance:
        return Chance.from_log(-x / self.scale).flipped

    def _quantile(self, chance: Chance) -> Array:
        return -self.scale * chance.flipped.log

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(mean(x))
