"""What every marginal family provides."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from engine.messages import InputError, rounded
from engine.numerics import Array, Parameter, floats
from engine.probability import Chance


@dataclass(frozen=True, eq=False)
class Marginal(ABC):
    """A family's fields are its parameters. It states its mathematics inside its range, and no more."""

    key: ClassVar[str]
    label: ClassVar[str]
    positive: ClassVar[bool] = False

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _chance(self, x: Array) -> Chance: ...

    @abstractmethod
    def _quantile(self, chance: Chance) -> Array: ...

    @classmethod
    @abstractmethod
    def _fit_likelihood(cls, x: Array) -> Self:
        """Fit along the last axis, which the parameters keep with a length of one."""

    @classmethod
    def fit(cls, sample: ArrayLike) -> Self:
        """Maximum likelihood. Each row of a 2-D sample is fitted on its own, and gives a row of parameters."""
        x = floats(sample)
        if x.ndim == 0 or x.shape[-1] < 2 or not np.isfinite(x).all():
            raise InputError("A fit needs at least two values, and all of them finite.")
        if (np.ptp(x, axis=-1) == 0).all():
            raise InputError("All the values are equal.")
        if cls.positive and x.min() <= 0:
            raise InputError(f"It needs values above zero, and the least is {x.min():g}.")
        with np.errstate(all="ignore"):
            fitted = cls._fit_likelihood(x)
        return fitted if x.ndim > 1 else cls(**{name: value.item() for name, value in fitted.parameters.items()})

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def describe(self) -> str:
        """'shape 2.244, scale 2.139'."""
        return ", ".join(f"{name.replace('_', ' ')} {rounded(value, 5)}" for name, value in self.parameters.items())

    def bounds(self) -> tuple[Parameter, Parameter]:
        """The least and the greatest possible value."""
        return 0.0 if self.positive else -np.inf, np.inf

    def logpdf(self, x: ArrayLike) -> Array:
        x = floats(x)
        low, high = self.bounds()
        with np.errstate(all="ignore"):
            density = self._logpdf(x)
        return np.where((x < low) | (x > high) | (np.isnan(density) & ((x == low) | (x == high))), -np.inf, density)

    def chance(self, x: ArrayLike) -> Chance:
        """P(X ≤ x) with P(X > x), each to full precision."""
        x = floats(x)
        low, high = self.bounds()
        with np.errstate(all="ignore"):
            within = self._chance(x)
        below, above = x <= low, x >= high
        return Chance(np.where(below | above, above, within.p), np.where(below | above, below, within.q))

    def cdf(self, x: ArrayLike) -> Array:
        return self.chance(x).p

    def sf(self, x: ArrayLike) -> Array:
        return self.chance(x).q

    def ppf(self, p: ArrayLike | Chance) -> Array:
        with np.errstate(all="ignore"):
            return self._quantile(Chance.of(p))

    def isf(self, q: ArrayLike) -> Array:
        """The value that is exceeded with probability q."""
        return self.ppf(Chance.of(q).flipped)


def mean(x: Array) -> Array:
    return x.mean(axis=-1, keepdims=True)


def deviation(x: Array) -> Array:
    """The standard deviation with divisor n, as maximum likelihood has it."""
    return x.std(axis=-1, keepdims=True)
