"""The one registry of parametric copula families."""

from engine.copulas.families.amh import AliMikhailHaq
from engine.copulas.families.bb1 import BB1
from engine.copulas.families.bb7 import BB7
from engine.copulas.families.clayton import Clayton
from engine.copulas.families.frank import Frank
from engine.copulas.families.galambos import Galambos
from engine.copulas.families.gaussian import Gaussian
from engine.copulas.families.gumbel import Gumbel
from engine.copulas.families.independence import Independence
from engine.copulas.families.joe import Joe
from engine.copulas.families.plackett import Plackett
from engine.copulas.families.student import Student
from engine.copulas.parametric import Family

FAMILIES: dict[str, type[Family]] = {
    family.key: family
    for family in (
        Independence,
        Gaussian,
        Student,
        Clayton,
        Frank,
        Gumbel,
        Joe,
        AliMikhailHaq,
        Plackett,
        Galambos,
        BB1,
        BB7,
    )
}
