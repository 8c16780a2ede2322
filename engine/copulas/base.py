"""What every copula family provides, and the edge handling that they share."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from engine.messages import InputError, rounded
from engine.numerics import Array, Mask, Parameter, find_root, floats
from engine.probability import TINY, Chance

# Below this, a probability that was found by subtraction has lost too many digits.
_SUBTRACTION_FLOOR = 1e-6
_BELOW_ONE = 1 - 2.0**-53

# Tanh-sinh quadrature on (0, 1), whose nodes crowd towards both ends.
_STEPS = np.arange(-51, 52) / 16
_NODES = Chance.from_logit(np.pi * np.sinh(_STEPS))
_WEIGHTS = np.pi * np.cosh(_STEPS) * _NODES.p * _NODES.q / 16


class Range(NamedTuple):
    """A parameter's symbol, and the values that it may take, both ends included."""

    symbol: str
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Copula(ABC):
    """A family's fields are its parameters, one for each of `ranges`.

    It states its mathematics for arguments strictly inside (0, 1), and must be symmetric in u and v.
    """

    key: ClassVar[str]
    label: ClassVar[str]
    ranges: ClassVar[tuple[Range, ...]]

    @abstractmethod
    def _cdf(self, u: Chance, v: Chance) -> Array:
        """C(u, v), to an absolute precision near that of a float."""

    @abstractmethod
    def _logpdf(self, u: Chance, v: Chance) -> Array: ...

    @abstractmethod
    def _log_conditional(self, u: Chance, v: Chance) -> Array:
        """ln P(V ≤ v | U = u), to full relative precision even where it is near 0."""

    @abstractmethod
    def _conditional_inverse(self, u: Chance, chance: Chance) -> Array: ...

    @abstractmethod
    def _tau(self) -> Array: ...

    @classmethod
    def _invert_tau(cls, tau: Array) -> Array:
        """The parameter that gives this τ. Families with a closed form state it."""
        return find_root(lambda theta, target: cls._of(theta)._tau() - target, *cls.ranges[0][1:], tau)

    @classmethod
    def _of(cls, *parameters: Parameter) -> Self:
        return cls(*parameters)

    def __post_init__(self) -> None:
        for (name, value), (symbol, low, high) in zip(self.parameters.items(), self.ranges, strict=True):
            if np.any((floats(value) < low) | (floats(value) > high)):
                raise InputError(f"The {self.label} copula needs {symbol} from {low:g} to {high:g}, not {value}.")
            object.__setattr__(self, name, floats(value)[()])

    @classmethod
    def tau_range(cls) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            low, high = cls._of(floats(cls.ranges[0][1:]))._tau()
        return float(low), float(high)

    @classmethod
    def from_tau(cls, tau: ArrayLike, *, nearest: bool = False) -> Self:
        """The member with this Kendall's τ. Out of the family's reach, `nearest` takes the closest one."""
        tau = floats(tau)
        low, high = cls.tau_range()
        if not nearest and np.any((tau < low - 1e-9) | (tau > high + 1e-9)):
            raise InputError(f"It reaches only τ from {round(low, 4) + 0:g} to {high:.4g}, not {np.round(tau, 4)}.")
        _, least, greatest = cls.ranges[0]
        with np.errstate(all="ignore"):
            theta = np.clip(cls._invert_tau(np.clip(tau, low, high)), least, greatest)
        return cls._of(np.where(tau <= low, least, np.where(tau >= high, greatest, theta)))

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @property
    def tau(self) -> Array:
        with np.errstate(all="ignore"):
            return self._tau()

    def describe(self) -> str:
        """'θ 13.1'."""
        return ", ".join(
            f"{r.symbol} {rounded(v, 5)}" for r, v in zip(self.ranges, self.parameters.values(), strict=True)
        )

    def logpdf(self, u: ArrayLike | Chance, v: ArrayLike | Chance) -> Array:
        with np.errstate(all="ignore"):
            return self._logpdf(Chance.of(u).inside, Chance.of(v).inside)

    def conditional(self, u: ArrayLike | Chance, v: ArrayLike | Chance) -> Array:
        """P(V ≤ v | U = u)."""
        v = Chance.of(v)
        with np.errstate(all="ignore"):
            within = np.exp(self._log_conditional(Chance.of(u).inside, v.inside))
        return np.where((v.p == 0) | (v.q == 0), v.p, within)

    def conditional_inverse(self, u: ArrayLike | Chance, p: ArrayLike | Chance) -> Array:
        """The v at which P(V ≤ v | U = u) is p."""
        with np.errstate(all="ignore"):
            return np.clip(self._conditional_inverse(Chance.of(u).inside, Chance.of(p).inside), TINY, _BELOW_ONE)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> tuple[Array, Array]:
        """Pairs strictly inside (0, 1). Drawing them in several calls gives the same ones as in one."""
        uniform = np.maximum(rng.random((*np.atleast_1d(size), 2)), 2.0**-53)
        u = np.ascontiguousarray(uniform[..., 0])
        return u, self.conditional_inverse(u, np.ascontiguousarray(uniform[..., 1]))

    def cdf(self, u: ArrayLike | Chance, v: ArrayLike | Chance) -> Array:
        """P(U ≤ u, V ≤ v)."""
        return self._quadrant(Chance.of(u), Chance.of(v), above_u=False, above_v=False)

    def both_exceed(self, u: ArrayLike | Chance, v: ArrayLike | Chance) -> Array:
        """P(U > u, V > v), to full relative precision however rare."""
        return self._quadrant(Chance.of(u), Chance.of(v), above_u=True, above_v=True)

    def _quadrant(self, u: Chance, v: Chance, *, above_u: bool, above_v: bool) -> Array:
        width, height = u.q if above_u else u.p, v.q if above_v else v.p
        with np.errstate(all="ignore"):
            left = self._cdf(u.inside, v.inside)
            left = u.p - left if above_v else left
            share = np.array(np.clip(height - left if above_u else left, 0, np.minimum(width, height)))
            rare = (share < _SUBTRACTION_FLOOR) & (width > 0) & (height > 0)
            if (along_u := rare & (width <= height)).any():
                share[along_u] = self._integrated(along_u, u, v, above_u, above_v)
            if (along_v := rare & (width > height)).any():
                share[along_v] = self._integrated(along_v, v, u, above_v, above_u)
        return share

    def _integrated(self, where: Mask, u: Chance, v: Chance, above_u: bool, above_v: bool) -> Array:
        """A quadrant as the integral of the conditional along u, its shorter side, in which nothing cancels."""

        def pick(values: Array) -> Array:
            return np.broadcast_to(values, where.shape)[where][:, None]

        side = u.flipped if above_u else u
        width = pick(side.p)
        nodes = Chance(width * _NODES.p, pick(side.q) + width * _NODES.q).inside
        copula = dataclasses.replace(self, **{name: pick(value) for name, value in self.parameters.items()})
        log_below = copula._log_conditional(nodes.flipped if above_u else nodes, Chance(pick(v.p), pick(v.q)).inside)
        return width[:, 0] * ((-np.expm1(log_below) if above_v else np.exp(log_below)) @ _WEIGHTS)
