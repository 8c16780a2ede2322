"""The one registry of marginal families."""

from engine.marginals.base import Marginal
from engine.marginals.families.gamma import Exponential, Gamma
from engine.marginals.families.logistic import Logistic
from engine.marginals.families.normal import Lognormal, Normal
from engine.marginals.families.weibull import Weibull

FAMILIES: dict[str, type[Marginal]] = {
    family.key: family for family in (Exponential, Normal, Lognormal, Logistic, Gamma, Weibull)
}
