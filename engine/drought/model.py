"""The joint model of drought duration and severity."""

from dataclasses import dataclass

import numpy as np

from engine.copulas import JointModel
from engine.copulas.ranks import Ranks
from engine.copulas.selection import PERFECT_TAU, CopulaFit, fit_copulas
from engine.drought.events import Events
from engine.drought.settings import DroughtSettings
from engine.marginals.selection import MarginalFit, rank_marginals
from engine.messages import counted
from engine.numerics import floats
from engine.ranking import Ranking, rank

FEWEST_EVENTS = 10
PAPER_MARGINALS = ("exponential", "normal", "lognormal", "logistic", "gamma", "weibull")
PAPER_COPULAS = ("gaussian", "clayton", "frank", "gumbel", "joe")


@dataclass(frozen=True)
class DroughtModel:
    events: Events
    ranks: Ranks
    durations: Ranking[MarginalFit]
    severities: Ranking[MarginalFit]
    copulas: Ranking[CopulaFit]

    @property
    def joint(self) -> JointModel:
        return JointModel(
            self.durations.selected.model,
            self.severities.selected.model,
            self.copulas.selected.model,
            self.events.mean_interarrival_months / 12,
        )


def obstacle(events: Events) -> str:
    """Why no joint model can be fitted to these events; empty if one can."""
    if len(events) < FEWEST_EVENTS:
        return (
            f"there are not enough droughts: the record has {counted(len(events), 'drought')}, and return periods "
            f"need at least {FEWEST_EVENTS}"
        )
    if np.ptp(events.duration) == 0 or np.ptp(events.severity) == 0:
        return "every drought has the same duration or the same severity, so there is no distribution to fit"
    if abs(Ranks.of(floats(events.duration), events.severity).tau.item()) > PERFECT_TAU:
        return "duration and severity are perfectly dependent in these droughts, so no copula can be fitted"
    return ""


def fit_model(events: Events, settings: DroughtSettings) -> DroughtModel:
    duration = floats(events.duration)
    durations, severities = (
        rank_marginals(
            sample,
            PAPER_MARGINALS,
            method=settings.marginal_method,
            criterion=settings.marginal_criterion,
            choice=choice,
            subject=subject,
        )
        for sample, choice, subject in (
            (duration, settings.duration_family, "the drought durations"),
            (events.severity, settings.severity_family, "the drought severities"),
        )
    )
    ranks = Ranks.of(duration, events.severity)
    criterion, choice = settings.copula_criterion, settings.copula
    fits = fit_copulas(
        ranks, PAPER_COPULAS, method=settings.copula_method, criterion=criterion, choice=choice, rotate=False
    )
    copulas = rank(fits, criterion=criterion, choice=choice, subject="duration and severity")
    return DroughtModel(events, ranks, durations, severities, copulas)
