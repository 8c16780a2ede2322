"""The normal family and its logarithmic relative."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.marginals.base import Marginal, deviation, mean
from engine.numerics import Array, Parameter
from engine.probability import Chance

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True, eq=False)
class Normal(Marginal):
    """F(x) = Φ((x − mean) / sd)."""

    key = "normal"
    label = "Normal"
    mean: Parameter
    sd: Parameter

    def _logpdf(self, x: Array) -> Array:
        return -0.5 * ((x - self.mean) / self.sd) ** 2 - np.log(self.sd) - LOG_ROOT_TWO_PI

    def _chance(self, x: Array) -> Chance:
        return Chance.from_normal_score((x - self.mean) / self.sd)

    def _quantile(self, chance: Chance) -> Array:
        return self.mean + self.sd * chance.normal_score

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(mean(x), deviation(x))


@dataclass(frozen=True, eq=False)
class Lognormal(Marginal):
    """ln x is normal with mean `log_mean` and standard deviation `log_sd`."""

    key = "lognormal"
    label = "Lognormal"
    positive = True
    log_mean: Parameter
    log_sd: Parameter

    def _logpdf(self, x: Array) -> Array:
        return Normal(self.log_mean, self.log_sd)._logpdf(np.log(x)) - np.log(x)

    def _chance(self, x: Array) -> Chance:
        return Normal(self.log_mean, self.log_sd)._chance(np.log(x))

    def _quantile(self, chance: Chance) -> Array:
        return np.exp(Normal(self.log_mean, self.log_sd)._quantile(chance))

    @classmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        return cls(mean(np.log(x)), deviation(np.log(x)))
