"""The one registry of copula families."""

from engine.copulas.base import Copula
from engine.copulas.families.clayton import Clayton
from engine.copulas.families.frank import Frank
from engine.copulas.families.gaussian import Gaussian
from engine.copulas.families.gumbel import Gumbel
from engine.copulas.families.joe import Joe

FAMILIES: dict[str, type[Copula]] = {family.key: family for family in (Gaussian, Clayton, Frank, Gumbel, Joe)}
