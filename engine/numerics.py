"""Array types, log-space arithmetic, and elementwise root finding."""

import zlib
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
# A parameter of a distribution or copula: a number, or an array that broadcasts against the arguments.
Parameter: TypeAlias = Any


def floats(values: ArrayLike | Sequence[Any]) -> Array:
    return np.asarray(values, dtype=np.float64)


def random_stream(seed: int, purpose: str) -> np.random.Generator:
    """Random numbers for one purpose, which no other use of the same seed disturbs."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def softplus(x: Array) -> Array:
    """log(1 + eˣ)."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_expm1(x: Array) -> Array:
    """log(eˣ − 1) for x ≥ 0: the inverse of softplus."""
    return x + np.log(-np.expm1(-x))


def log1m_exp(x: Array) -> Array:
    """log(1 − eˣ) for x ≤ 0."""
    return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def newton(
    function: Callable[[Array], tuple[Array, Array]], start: ArrayLike, low: ArrayLike, high: ArrayLike
) -> Array:
    """The root of an increasing function that returns its value and slope, for every element at once.

    The root must lie between `low` and `high`. A step that would leave the bracket halves it instead.
    """
    x, low, high = floats(start), floats(low), floats(high)
    with np.errstate(all="ignore"):
        for _ in range(100):
            value, slope = function(x)
            low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
            step = np.where(value == 0, x, x - value / slope)
            inside = (step == x) | ((step > low) & (step < high))
            previous, x = x, np.where(inside, step, (low + high) / 2)
            # A Newton step of 1e-8 leaves an error near 1e-16; a halving leaves one of its own size.
            if not np.any(np.abs(x - previous) > np.where(inside, 1e-8, 1e-13) * (1 + np.abs(x))):
                break
    return x


def descend(function: Callable[[Array], tuple[Array, Array]], above: Array) -> Array:
    """As `newton`, for a convex function and a start above its root. No step can overshoot, so it needs no bracket."""
    x = above
    with np.errstate(all="ignore"):
        for _ in range(100):
            value, slope = function(x)
            step = np.fmax(value / np.maximum(slope, 1e-300), 0)
            x = x - step
            if not np.any(step > 1e-8 * (1 + np.abs(x))):
                break
    return x


def find_root(
    function: Callable[..., Array], low: ArrayLike, high: ArrayLike, *arguments: ArrayLike, tolerance: float = 1e-12
) -> Array:
    """The root of `function(x, *arguments)` inside a bracket, elementwise; NaN where there is none."""
    from scipy.optimize import elementwise  # Slow to import, so kept off the start-up path.

    with np.errstate(all="ignore"):
        found = elementwise.find_root(
            function, (low, high), args=arguments, tolerances={"xrtol": tolerance, "xatol": tolerance / 100}
        )
    return np.where(found.success, found.x, np.nan)


@cache
def tanh_sinh(density: int = 16) -> tuple[Array, Array, Array]:
    """A quadrature on (0, 1) whose nodes crowd towards both ends: the nodes, their complements, and the weights."""
    steps = np.arange(-int(3.2 * density), int(3.2 * density) + 1) / density
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    return nodes, nodes[::-1], np.pi * np.cosh(steps) * nodes * nodes[::-1] / density
