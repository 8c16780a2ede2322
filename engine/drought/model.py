"""The joint model of drought duration and severity."""

from dataclasses import dataclass

import numpy as np

from engine.copulas import JointModel
from engine.copulas.ranks import Ranks
from engine.copulas.selection import CopulaFit, rank_copulas
from engine.drought.events import Events
from engine.drought.settings import DroughtSettings
from engine.marginals.selection import MarginalFit, rank_marginals
from engine.messages import counted
from engine.numerics import floats
from engine.ranking import Ranking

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
            self.durations.selected.marginal,
            self.severities.selected.marginal,
            self.copulas.selected.copula,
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
    if abs(Ranks.of(floats(events.duration), events.severity).tau.item()) > 0.998:
        return "duration and severity are perfectly dependent in these droughts, so no copula can be fitted"
    return ""


def fit_model(events: Events, settings: DroughtSettings) -> DroughtModel:
    duration = floats(events.duration)
    durations, severities = (
        rank_marginals(sample, PAPER_MARGINALS, criterion=settings.marginal_criterion, choice=choice, subject=subject)
        for sample, choice, subject in (
            (duration, settings.duration_family, "the drought durations"),
            (events.severity, settings.severity_family, "the drought severities"),
        )
    )
    ranks = Ranks.of(duration, events.severity)
    copulas = rank_copulas(
        ranks,
        PAPER_COPULAS,
        criterion=settings.copula_criterion,
        choice=settings.copula,
        subject="duration and severity",
    )
    return DroughtModel(events, ranks, durations, severities, copulas)
