"""The logistic family."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.marginals.base import Marginal, deviation, mean
from engine.numerics import Array, Parameter, softplus
from engine.probability import Chance


@dataclass(frozen=True, eq=False)
class Logistic(Marginal):
    """F(x) = 1 / (1 + exp(−(x − location) / scale))."""

    key = "logistic"
    label = "Logistic"
    location: Parameter
    scale: Parameter

    def _logpdf(self, x: Array) -> Array:
        y = (x - self.location) / self.scale
        return y - 2 * softplus(y) - np.log(self.scale)

    def _chance(self, x: Array) -> Chance:
        return Chance.from_logit((x - self.location) / self.scale)

    def _quantile(self, chance: Chance) -> Array:
        return self.location + self.scale * chance.logit

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        """Newton's method on y = b·z − a, in which the log-likelihood is concave."""
        z = (x - mean(x)) / deviation(x)
        b = np.full_like(mean(z), np.pi / np.sqrt(3))
        a = np.zeros_like(b)
        for _ in range(100):
            pull = np.tanh((b * z - a) / 2)
            weight = (1 - pull**2) / 2
            slope_a, slope_b = mean(pull), 1 / b - mean(pull * z)
            aa, ab, bb = mean(weight), -mean(weight * z), mean(weight * z**2) + 1 / b**2
            step_a = (bb * slope_a - ab * slope_b) / (aa * bb - ab**2)
            step_b = (aa * slope_b - ab * slope_a) / (aa * bb - ab**2)
            size = np.maximum(np.abs(step_a), 2 * np.abs(step_b) / b)
            a, b = a + step_a / np.maximum(size, 1), b + step_b / np.maximum(size, 1)
            if not np.any(size > 1e-8):
                break
        return cls(mean(x) + deviation(x) * a / b, deviation(x) / b)
