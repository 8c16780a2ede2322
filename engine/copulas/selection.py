"""Fitting several copula families to one sample of pairs, testing them, and ranking them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from engine.copulas.base import Copula
from engine.copulas.families import FAMILIES
from engine.copulas.goodness import cramer_von_mises, fit_test
from engine.copulas.ranks import Ranks
from engine.messages import InputError
from engine.numerics import random_stream
from engine.ranking import Fit, Ranking, family_setting, rank
from engine.results import Column
from engine.settings import AUTOMATIC

CRITERIA = {"aic": "AIC", "bic": "BIC", "cvm": "Cramér–von Mises"}


@dataclass(frozen=True, eq=False, kw_only=True)
class CopulaFit(Fit):
    fitted: Copula | None = None
    cvm: float = math.nan
    cvm_p: float = math.nan

    @property
    def copula(self) -> Copula:
        if self.fitted is None:
            raise InputError(self.reason)
        return self.fitted

    def describe(self) -> str:
        return self.fitted.describe() if self.fitted else ""


def copula_setting(*, label: str, help: str) -> str:
    return family_setting({key: family.label for key, family in FAMILIES.items()}, label=label, help=help)


def _fit(family: type[Copula], ranks: Ranks) -> CopulaFit:
    try:
        copula = family.from_tau(ranks.tau.item())
    except InputError as error:
        return CopulaFit(key=family.key, label=family.label, reason=str(error))
    return CopulaFit(
        key=family.key,
        label=family.label,
        fitted=copula,
        loglik=float(copula.logpdf(*ranks.pseudo_observations).sum()),
        free_parameters=len(copula.parameters),
        size=ranks.size,
        cvm=float(cramer_von_mises(copula, ranks)[0]),
    )


def rank_copulas(
    ranks: Ranks,
    families: Iterable[str],
    *,
    criterion: str = "aic",
    choice: str = AUTOMATIC,
    subject: str = "the pairs",
) -> Ranking[CopulaFit]:
    """Each family by inversion of Kendall's τ-b, scored on mid-ranks."""
    return rank([_fit(FAMILIES[key], ranks) for key in families], criterion=criterion, choice=choice, subject=subject)


def with_fit_tests(
    ranking: Ranking[CopulaFit], ranks: Ranks, *, resamples: int, seed: int, on_progress: Callable[[float], None]
) -> Ranking[CopulaFit]:
    """The same ranking with each fit's p-value, which does not depend on what other families there are."""

    def tested(index: int, fit: CopulaFit) -> CopulaFit:
        def report(done: float) -> None:
            on_progress((index + done) / len(ranking.fits))

        if fit.reason:
            return fit
        return replace(fit, cvm_p=fit_test(fit.copula, ranks, resamples, random_stream(seed, fit.label), report))

    fits = tuple(tested(index, fit) for index, fit in enumerate(ranking.fits))
    return Ranking(fits, fits[ranking.fits.index(ranking.selected)])


def copula_columns(ranking: Ranking[CopulaFit]) -> list[Column]:
    distance = "Cramér–von Mises distance between the fitted and the observed copula. Lower is better."
    test = "The chance of so large a distance if the family were right. Below 0.05, the family does not fit."
    return [
        *ranking.family_columns(),
        *ranking.likelihood_columns(),
        Column("cvm", "CvM", [fit.cvm for fit in ranking.fits], decimals=4, help=distance),
        Column("cvm_p", "CvM p-value", [fit.cvm_p for fit in ranking.fits], decimals=3, help=test),
        ranking.rank_column("aic", "AIC"),
        ranking.rank_column("bic", "BIC"),
        ranking.rank_column("cvm", "CvM"),
        ranking.reason_column(),
    ]
