"""The tables and plots of joint return periods."""

from collections.abc import Mapping

import numpy as np

from engine.copulas.joint import Region
from engine.core.wording import without_last_bracket
from engine.dependence.compute.pairs import Pairs
from engine.dependence.compute.risk import PairPeriods, Risk
from engine.numerics.arrays import Array
from engine.presentation.intervals import bracket_note
from engine.presentation.joint_plots import Plane
from engine.results import Column, Section, Table
from engine.results.table import ranged

# Of the columns of the first and the second value.
Headings = tuple[str, str]

_REGIONS: dict[Region, str] = {"or": "OR", "kendall": "Kendall", "and": "AND"}
_ISOLINE_NOTES = {
    "or": "On each line, at least one of the two values is passed this often.",
    "kendall": "Some pair beyond the line comes this often.",
    "and": "On each line, both values are passed together this often.",
}
_FIRST_HELP = "The value of the first series, in its own unit."
_SECOND_HELP = "The value of the second series, in its own unit."
# By the sign of the hazard.
SIDES = {1: "above", -1: "below"}
_NO_ROWS = np.empty((3, 0))
_NO_PERIODS = PairPeriods(*[_NO_ROWS] * len(PairPeriods._fields))
_HEADLINE_YEARS = 10


def headline_row(years: Array) -> int:
    return int(np.argmin(np.abs(np.log(years / _HEADLINE_YEARS))))


def _joint_columns(periods: PairPeriods) -> tuple[Column, ...]:
    return (
        ranged(
            "t_or",
            "OR (years)",
            periods.t_or,
            "The mean time between pairs in which at least one of the two values is passed.",
        ),
        ranged(
            "t_kendall",
            "Kendall (years)",
            periods.t_kendall,
            "The mean time between pairs that are jointly more extreme than this one.",
        ),
        ranged("t_and", "AND (years)", periods.t_and, "The mean time between pairs in which both values are passed."),
    )


def _period_columns(periods: PairPeriods) -> tuple[Column, ...]:
    return (
        *_joint_columns(periods),
        ranged(
            "p_second_given_first",
            "P(2nd | 1st)",
            periods.second_given_first,
            "The probability that the second value is passed, when the first is passed.",
        ),
        ranged(
            "p_first_given_second",
            "P(1st | 2nd)",
            periods.first_given_second,
            "The probability that the first value is passed, when the second is passed.",
        ),
        ranged(
            "p_second_at_first",
            "P(2nd | 1st equal)",
            periods.second_at_first,
            "The probability that the second value is passed, when the first has exactly this value.",
        ),
    )


def headings_of(pairs: Pairs) -> Headings:
    """The shortest words that tell the two apart, each with its unit."""
    first, second = pairs.sources
    is_told_by_source = first.label != second.label and (first.unit, second.unit) == (
        pairs.first.unit,
        pairs.second.unit,
    )
    return (first.label, second.label) if is_told_by_source else (pairs.first.label, pairs.second.label)


def _value_columns(headings: Headings, first: Array, second: Array) -> tuple[Column, Column]:
    return Column("first", headings[0], first, help=_FIRST_HELP), Column(
        "second", headings[1], second, help=_SECOND_HELP
    )


def _level_columns(headings: Headings, first: Array, second: Array) -> tuple[Column, Column]:
    return ranged("first", headings[0], first, help=_FIRST_HELP), ranged(
        "second", headings[1], second, help=_SECOND_HELP
    )


def calculator_table(headings: Headings, first: Array, second: Array, periods: PairPeriods) -> Table:
    return Table("calculator", "This pair", (*_value_columns(headings, first, second), *_period_columns(periods)))


def _return_period_table(
    headings: Headings, years: Array, first: Array, second: Array, periods: PairPeriods, note: str = ""
) -> Table:
    columns = (
        Column("years", "Years", years, digits=None, help="The return period of each of the two values alone."),
        *_level_columns(headings, first, second),
        *_period_columns(periods),
    )
    quoted = headline_row(years) if years.size else None
    return Table("return_periods", "Return periods", columns, note, headline_row=quoted)


def _names(pairs: Pairs) -> str:
    return f"The first is {pairs.first.label}, and the second is {pairs.second.label}."


def _design_table(
    headings: Headings, years: Array, points: Mapping[Region, tuple[Array, Array]], key: str = ""
) -> Table:
    parts = [
        (
            Column(
                "kind",
                "Kind",
                np.full(len(years), region),
                shown_as=[label] * len(years),
                help="Which joint return period is meant: OR, Kendall or AND.",
            ),
            Column("years", "Return period (years)", years, digits=None, help="The joint return period of this pair."),
            *_level_columns(headings, *points.get(region, (_NO_ROWS, _NO_ROWS))),
        )
        for region, label in _REGIONS.items()
    ]
    note = f"Many pairs have the same return period. The design point is the most likely of them. {key}".strip()
    return Table.stacked("design_points", "Design points", parts, note)


def period_sections(pairs: Pairs, risk: Risk, plane: Plane) -> tuple[Section, Section]:
    """The page of the AND return periods, and that of the other two kinds with the design points."""
    hazards = risk.hazards
    figures = {
        region: plane.return_periods(
            hazards.ensemble.best,
            region,
            f"{_REGIONS[region]} return period",
            risk.years.tolist(),
            (first[0], second[0]),
            _ISOLINE_NOTES[region],
            hazards.signs,
        )
        for region, (first, second) in risk.design_points.items()
    }
    first_side, second_side = (SIDES[sign] for sign in hazards.signs)
    brackets = bracket_note(hazards.ensemble.confidence)
    note = (
        f"{_names(pairs)} Once in that many years the first is {first_side} its value, and the second {second_side} "
        f"its own. {brackets}"
    )
    headings = headings_of(pairs)
    levels = _return_period_table(headings, risk.years, risk.first, risk.second, risk.periods, note)
    design_points = _design_table(headings, risk.years, risk.design_points, f"{_names(pairs)} {brackets}")
    if not figures:
        # Every period that was asked for is too short to have a value.
        return Section("Return periods", (), (levels,)), Section("Design points", (), (design_points,))
    return (
        Section("Return periods", (figures["and"],), (levels,)),
        Section("Design points", (figures["or"], figures["kendall"]), (design_points,)),
    )


def section_without_periods(headings: Headings, reason: str) -> Section:
    """A script that reads these tables finds their columns, and no rows."""
    nothing = _NO_ROWS[0]
    tables = (
        _return_period_table(headings, nothing, _NO_ROWS, _NO_ROWS, _NO_PERIODS),
        _design_table(headings, nothing, {}),
        calculator_table(headings, nothing, nothing, _NO_PERIODS),
    )
    return Section("Return periods", (), tables, reason)


def observed_section(pairs: Pairs, risk: Risk) -> Section:
    largest = risk.largest
    headings = headings_of(pairs)
    first_name, second_name = map(without_last_bracket, headings)
    largest_columns = (
        Column("date", "When", np.array(pairs.names)[largest.rows], help="The date or the row of the pair."),
        *_value_columns(headings, pairs.first.values[largest.rows], pairs.second.values[largest.rows]),
        *reversed(_joint_columns(largest.periods)),
        ranged(
            "t_first",
            f"{first_name} alone (years)",
            largest.first_period,
            help="The return period of the first value alone.",
        ),
        ranged(
            "t_second",
            f"{second_name} alone (years)",
            largest.second_period,
            help="The return period of the second value alone.",
        ),
    )
    count_columns = (
        Column("years", "Years", risk.years, digits=None, help="The return period of each of the two values alone."),
        *_value_columns(headings, risk.first[0], risk.second[0]),
        Column("counted", "Counted", risk.exceedances.counted, help="How many pairs in the record reach both values."),
        ranged(
            "expected",
            "Expected by the model",
            risk.exceedances.expected,
            digits=2,
            help="How many such pairs the model expects in a record of this length.",
        ),
    )
    count_note = (
        f"How many pairs reach both levels in the record's {pairs.first.years:.0f} years. By chance alone, a count "
        "differs from the expected one by about its square root."
    )
    tables = (
        Table(
            "largest_pairs",
            "The rarest observed pairs",
            largest_columns,
            f"They are in the order of their AND return periods. {_names(pairs)}",
        ),
        Table("joint_exceedances", "Joint exceedances", count_columns, count_note),
    )
    return Section("Observed", (), tables)


def weight_table(risk: Risk) -> Table:
    fits = list(risk.weights)
    columns = (
        Column(
            "family",
            "Family",
            [fit.code for fit in fits],
            shown_as=[fit.label for fit in fits],
            help="A copula that fits about as well as the best.",
        ),
        Column(
            "weight",
            "Weight",
            list(risk.weights.values()),
            decimals=3,
            help="Its share in the mean. The weights add up to 1.",
        ),
    )
    return Table(
        "copula_weights",
        "Behind the return periods",
        columns,
        ("The joint probabilities are a mean over these copulas, with these weights."),
    )
