"""The one registry of marginal distributions."""

from engine.marginals.base import Family, Fittable
from engine.marginals.families.extreme import GeneralisedExtreme, Gumbel, Weibull
from engine.marginals.families.gamma import Gamma, LogPearson3, Pearson3
from engine.marginals.families.inverse_gaussian import InverseGaussian
from engine.marginals.families.logistic import GeneralisedLogistic, Logistic, LogLogistic
from engine.marginals.families.normal import Lognormal, Lognormal3, Normal
from engine.marginals.families.pareto import Exponential, GeneralisedPareto
from engine.marginals.smooth import Empirical, EpanechnikovKernel, NaiveKernel, NormalKernel

_ALL: tuple[type[Fittable], ...] = (
    Normal, Lognormal, Lognormal3, Gamma, Pearson3, LogPearson3, Weibull, Exponential,
    Logistic, LogLogistic, GeneralisedLogistic, Gumbel, GeneralisedExtreme, GeneralisedPareto, InverseGaussian,
    NaiveKernel, NormalKernel, EpanechnikovKernel, Empirical,
)  # fmt: skip
FAMILIES = {family.key: family for family in _ALL}
PARAMETRIC = {family.key: family for family in _ALL if issubclass(family, Family)}
