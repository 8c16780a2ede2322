"""What the drought analysis takes."""

from dataclasses import dataclass

from engine.analysis import series_input
from engine.bootstrap import resamples_setting
from engine.copulas import selection as copulas
from engine.data import Series
from engine.data.aggregate import missing_days_setting
from engine.drought.index import LONGEST_SCALE, ZERO_RULES
from engine.kinds import Choice, Whole
from engine.marginals import selection as marginals
from engine.settings import Settings, return_periods_setting, setting


@dataclass(frozen=True)
class DroughtInputs:
    series: Series = series_input(
        label="Rainfall series",
        help="Monthly rainfall in any unit. Daily rainfall is summed to months.",
        example=("Example Midvale rain (mm)",),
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
    missing_days: int = missing_days_setting()
    duration_family: str = marginals.marginal_setting(
        label="Duration distribution", help="The distribution of drought duration."
    )
    severity_family: str = marginals.marginal_setting(
        label="Severity distribution", help="The distribution of drought severity."
    )
    marginal_method: str = marginals.marginal_method_setting()
    marginal_criterion: str = marginals.marginal_criterion_setting()
    copula: str = copulas.copula_setting(help="How duration and severity depend on each other.")
    copula_method: str = copulas.copula_method_setting("tau")
    copula_criterion: str = copulas.copula_criterion_setting()
    return_periods: tuple[float, ...] = return_periods_setting()
    resamples: int = resamples_setting()
