"""Fitting several families to one sample, and ranking them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.marginals.base import Marginal
from engine.marginals.families import FAMILIES
from engine.messages import InputError
from engine.numerics import Array
from engine.ranking import Fit, Ranking, family_setting, rank
from engine.results import Column
from engine.settings import AUTOMATIC

CRITERIA = {"aic": "AIC", "bic": "BIC", "ks": "Kolmogorov–Smirnov"}


@dataclass(frozen=True, eq=False, kw_only=True)
class MarginalFit(Fit):
    fitted: Marginal | None = None
    ks: float = math.nan

    @property
    def marginal(self) -> Marginal:
        if self.fitted is None:
            raise InputError(self.reason)
        return self.fitted

    def describe(self) -> str:
        return self.fitted.describe() if self.fitted else ""


def marginal_setting(*, label: str, help: str) -> str:
    return family_setting({key: family.label for key, family in FAMILIES.items()}, label=label, help=help)


def ks_distance(probabilities: Array) -> Array:
    """The greatest gap between the fitted CDF, given at the sorted sample, and the empirical one."""
    size = probabilities.shape[-1]
    above = np.arange(1, size + 1) / size - probabilities
    return np.maximum(above, 1 / size - above).max(axis=-1)


def _fit(family: type[Marginal], ordered: Array) -> MarginalFit:
    try:
        marginal = family.fit(ordered)
    except InputError as error:
        return MarginalFit(key=family.key, label=family.label, reason=str(error))
    return MarginalFit(
        key=family.key,
        label=family.label,
        fitted=marginal,
        loglik=float(marginal.logpdf(ordered).sum()),
        free_parameters=len(marginal.parameters),
        size=len(ordered),
        ks=float(ks_distance(marginal.cdf(ordered))),
    )


def rank_marginals(
    sample: Array,
    families: Iterable[str],
    *,
    criterion: str = "aic",
    choice: str = AUTOMATIC,
    subject: str = "the sample",
) -> Ranking[MarginalFit]:
    ordered = np.sort(sample)
    return rank([_fit(FAMILIES[key], ordered) for key in families], criterion=criterion, choice=choice, subject=subject)


def marginal_columns(ranking: Ranking[MarginalFit]) -> list[Column]:
    distance = "Kolmogorov–Smirnov distance between the fitted and the observed distribution. Lower is better."
    return [
        *ranking.family_columns(),
        *ranking.likelihood_columns(),
        Column("ks", "KS", [fit.ks for fit in ranking.fits], decimals=3, help=distance),
        ranking.rank_column("aic", "AIC"),
        ranking.rank_column("bic", "BIC"),
        ranking.rank_column("ks", "KS"),
        ranking.reason_column(),
    ]
