"""The Cramér–von Mises test of a copula, with a parametric bootstrap that keeps the data's ties."""

from collections.abc import Callable

import numpy as np

from engine.copulas.base import Copula
from engine.copulas.ranks import Ranks
from engine.numerics import Array

# Resamples are taken in blocks of about this many pairs, which keeps memory small and cancelling quick.
_BLOCK = 20_000


def cramer_von_mises(copula: Copula, ranks: Ranks) -> Array:
    """Sₙ = Σ (Cₙ − C)² over the pairs of each sample, with tied values at their highest rank."""
    fitted = copula.cdf(ranks.x_ties.upper, ranks.y_ties.upper.take(ranks.y_places))
    return ((ranks.dominated / ranks.size - fitted) ** 2).sum(axis=1)


def fit_test(
    copula: Copula, ranks: Ranks, resamples: int, rng: np.random.Generator, on_progress: Callable[[float], None]
) -> float:
    """The chance that a sample from `copula`, refitted, lies as far from its fit as the data does.

    Each resample gets the data's pattern of ties. Without that, whole-month durations alone would
    reject the true copula.
    """
    observed = cramer_von_mises(copula, ranks)[0]
    block = max(1, _BLOCK // ranks.size)
    as_far = 0
    for done in range(0, resamples, block):
        on_progress(done / resamples)
        shape = (min(block, resamples - done), ranks.size)
        resampled = ranks.resampled(copula.conditional_inverse(np.sort(rng.random(shape)), rng.random(shape)))
        refitted = type(copula).from_tau(resampled.tau, nearest=True)
        as_far += int((cramer_von_mises(refitted, resampled) >= observed - 1e-12).sum())
    return (as_far + 1) / (resamples + 1)
