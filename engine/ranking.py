"""Ranking fitted candidates, which marginals and copulas do in the same way."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from engine.messages import InputError
from engine.results import Column
from engine.settings import AUTOMATIC, Choice, setting


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(ABC):
    """A candidate and its scores. One that could not be fitted has a `reason`, and NaN for each score."""

    key: str
    label: str
    loglik: float = math.nan
    free_parameters: float = math.nan
    size: int = 1
    reason: str = ""

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.loglik

    @property
    def bic(self) -> float:
        return math.log(self.size) * self.free_parameters - 2 * self.loglik

    @abstractmethod
    def describe(self) -> str:
        """The parameters, in words."""

    def score(self, criterion: str) -> float:
        """The attribute that a criterion names, where less is better; infinite if there is none."""
        value = getattr(self, criterion)
        return math.inf if math.isnan(value) else value


F = TypeVar("F", bound=Fit)


@dataclass(frozen=True)
class Ranking(Generic[F]):
    """The candidates, best first, and the one that is used."""

    fits: tuple[F, ...]
    selected: F

    def rank_column(self, criterion: str, label: str) -> Column:
        scores = np.array([fit.score(criterion) for fit in self.fits])
        ranks = np.where(np.isfinite(scores), 1 + (scores[:, None] > scores).sum(axis=1), np.nan)
        return Column(f"{criterion}_rank", f"{label} rank", ranks, decimals=0)

    def family_columns(self) -> list[Column]:
        return [
            Column("family", "Family", [fit.key for fit in self.fits], shown_as=[fit.label for fit in self.fits]),
            Column("selected", "Used", [fit is self.selected for fit in self.fits]),
            Column("parameters", "Parameters", [fit.describe() for fit in self.fits]),
        ]

    def likelihood_columns(self) -> list[Column]:
        return [
            Column("loglik", "Log-likelihood", [fit.loglik for fit in self.fits], decimals=2),
            Column("aic", "AIC", [fit.aic for fit in self.fits], decimals=2, help="Lower is better."),
            Column("bic", "BIC", [fit.bic for fit in self.fits], decimals=2, help="Lower is better."),
        ]

    def reason_column(self) -> Column:
        return Column("reason", "Why unsuitable", [fit.reason for fit in self.fits])


def rank(fits: Sequence[F], *, criterion: str, choice: str, subject: str) -> Ranking[F]:
    """Order the fits, and select the best one, or the best of the family that the user chose."""
    ordered = tuple(sorted(fits, key=lambda fit: (bool(fit.reason), fit.score(criterion))))
    selected = next(fit for fit in ordered if choice in (AUTOMATIC, fit.key))
    if selected.reason and choice == AUTOMATIC:
        raise InputError(f"No family can be fitted to {subject}. {selected.reason}")
    if selected.reason:
        raise InputError(f"{selected.label} cannot be fitted to {subject}. {selected.reason} Choose another family.")
    return Ranking(ordered, selected)


def family_setting(families: Mapping[str, str], *, label: str, help: str, advanced: bool = True) -> str:
    """The "automatic, or this family" setting. `families` maps keys to labels."""
    options = Choice({AUTOMATIC: "Automatic", **families})
    return setting(AUTOMATIC, options, label=label, help=f"{help} Automatic takes the best ranked.", advanced=advanced)
