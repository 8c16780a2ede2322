"""What the drought analysis takes."""

from dataclasses import dataclass

from engine.analysis import series_input
from engine.copulas import selection as copulas
from engine.data import Series
from engine.drought.index import LONGEST_SCALE, ZERO_RULES
from engine.marginals import selection as marginals
from engine.settings import Choice, ReturnPeriods, Settings, Whole, setting


@dataclass(frozen=True)
class DroughtInputs:
    series: Series = series_input(
        label="Rainfall series",
        help="Monthly rainfall in any unit. Daily rainfall is summed to months.",
        example="Example Midvale rain (mm)",
    )


@dataclass(frozen=True, kw_only=True)
class DroughtSettings(Settings):
    scale: int = setting(
        3,
        Whole(1, LONGEST_SCALE),
        label="SPI scale (months)",
        help="How many months of rain each SPI value sums: 3 suits crops, 12 or more suits reservoirs.",
        advanced=False,
    )
    zeros: str = setting(
        "whole",
        Choice(ZERO_RULES),
        label="Rainless totals",
        help="A total of zero gets the whole probability of zero, as in the WMO's program, or half of it. "
        "Half is sounder where zeros are common.",
    )
    duration_family: str = marginals.marginal_setting(
        label="Duration distribution", help="The distribution of drought duration."
    )
    severity_family: str = marginals.marginal_setting(
        label="Severity distribution", help="The distribution of drought severity."
    )
    marginal_criterion: str = setting(
        "aic",
        Choice(marginals.CRITERIA),
        label="Rank distributions by",
        help="The measure that orders the distributions, and decides the automatic choice.",
    )
    copula: str = copulas.copula_setting(label="Copula", help="How duration and severity depend on each other.")
    copula_criterion: str = setting(
        "aic",
        Choice(copulas.CRITERIA),
        label="Rank copulas by",
        help="The measure that orders the copulas, and decides the automatic choice.",
    )
    return_periods: tuple[float, ...] = setting(
        (2.0, 5.0, 10.0, 20.0, 50.0, 100.0),
        ReturnPeriods(),
        label="Return periods (years)",
        help="The rows of the return-period table, and the lines of its figures.",
    )
    resamples: int = setting(
        1000,
        Whole(100, 100_000),
        label="Bootstrap resamples",
        help="Simulated records behind each copula's fit test. More give steadier p-values, and take longer.",
    )
