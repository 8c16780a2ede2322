"""The tables of the drought analysis."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from engine.copulas import JointModel
from engine.copulas.selection import copula_columns
from engine.data import Series
from engine.data.calendar import MONTH_NAMES
from engine.drought.classes import CLASSES, classify
from engine.drought.events import Events
from engine.drought.index import LIMIT, Spi
from engine.drought.model import DroughtModel
from engine.marginals.selection import marginal_columns
from engine.numerics import Array, floats
from engine.results import Column, Table


def _joint_columns(joint: JointModel | None, duration: Array, severity: Array) -> list[Column]:
    unknown = np.full(len(duration), np.nan)
    return [
        Column(
            "t_or",
            "OR period (years)",
            joint.or_period(duration, severity) if joint else unknown,
            digits=3,
            help="The mean time between droughts that are longer than this, or more severe, or both.",
        ),
        Column(
            "t_and",
            "AND period (years)",
            joint.and_period(duration, severity) if joint else unknown,
            digits=3,
            help="The mean time between droughts that are both longer and more severe than this.",
        ),
    ]


def return_period_table(joint: JointModel | None, years: Sequence[float]) -> Table:
    periods = floats(years)
    duration, severity = joint.levels(periods) if joint else (periods, periods)
    return Table(
        "return_periods",
        "Return periods",
        (
            Column("years", "Return period (years)", periods, shown_as=[f"{period:g}" for period in years]),
            Column("duration", "Duration (months)", duration, decimals=2),
            Column("severity", "Severity", severity, decimals=2),
            *_joint_columns(joint, duration, severity),
        ),
        "The duration and the severity that are each exceeded once in that many years, and how often either (OR) or "
        "both (AND) are. These are best estimates, without their sampling error.",
    )


def event_table(events: Events, joint: JointModel | None) -> Table:
    duration = floats(events.duration)
    alone = joint.single_periods(duration, events.severity) if joint else np.full((2, len(events)), np.nan)
    return Table(
        "events",
        "Droughts",
        (
            Column("start", "Start", events.start),
            Column("end", "End", events.end),
            Column("duration", "Duration (months)", events.duration),
            Column("severity", "Severity", events.severity, decimals=2, help="Minus the sum of SPI."),
            *_joint_columns(joint, duration, events.severity),
            Column("t_duration", "Duration period (years)", alone[0], digits=3, help="For its duration alone."),
            Column("t_severity", "Severity period (years)", alone[1], digits=3, help="For its severity alone."),
            Column("peak", "Lowest SPI", events.peak, decimals=2),
            Column("incomplete", "Incomplete", events.incomplete, help="Cut by a gap or by an end of the record."),
        ),
        "A drought starts when SPI falls to −1, and lasts until SPI is above 0.",
    )


def statistics_table(rain: Series, spi: Spi, events: Events) -> Table:
    january = (-int(rain.start.astype(np.int64))) % 12
    whole_years = rain.values[january:][: (len(rain.values) - january) // 12 * 12].reshape(-1, 12).sum(axis=1)
    observed_before = np.cumsum(~np.isnan(spi.totals))[(events.start - spi.dates[0]).astype(np.int64)]
    samples = {
        f"Sum of each complete year{f' ({rain.unit})' if rain.unit else ''}": whole_years[~np.isnan(whole_years)],
        "Drought duration (months)": floats(events.duration),
        "Drought severity": events.severity,
        "Drought intensity (severity per month)": events.severity / events.duration,
        "Observed months between starts": floats(np.diff(observed_before)),
    }
    rows = [
        (x.mean(), x.std(ddof=1) if len(x) > 1 else np.nan, x.min(), np.median(x), x.max()) if len(x) else [np.nan] * 5
        for x in samples.values()
    ]
    headings = {"mean": "Mean", "sd": "Standard deviation", "min": "Least", "median": "Median", "max": "Greatest"}
    return Table(
        "statistics",
        "Statistics",
        (
            Column("variable", "Variable", list(samples)),
            Column("count", "Count", [len(x) for x in samples.values()]),
            *(Column(*heading, values) for heading, values in zip(headings.items(), floats(rows).T, strict=True)),
        ),
    )


def spi_tables(rain: Series, spi: Spi) -> tuple[Table, ...]:
    classes = classify(spi.values)
    labels = [entry.label for entry in CLASSES]
    months = np.bincount(classes[classes >= 0], minlength=len(CLASSES))
    unit = f" ({rain.unit})" if rain.unit else ""
    series = (
        Column("date", "Month", spi.dates),
        Column("spi", f"SPI-{spi.scale}", spi.values, decimals=2),
        Column("class", "Class", np.array([*labels, ""])[classes]),
        Column("total", f"{spi.scale}-month total{unit}", spi.totals),
        Column("limited", f"Held to ±{LIMIT}", spi.limited),
    )
    expected = [special.ndtr(entry.high) - special.ndtr(entry.low) for entry in CLASSES]
    shares = (
        Column("class", "Class", labels),
        Column("months", "Months", months),
        Column("percent", "Observed (%)", 100 * months / months.sum(), decimals=1),
        Column("expected_percent", "Expected (%)", 100 * floats(expected), decimals=1),
    )
    parameters = (
        Column("month", "Last month of the total", np.arange(1, 13), shown_as=MONTH_NAMES),
        Column("years", "Years", spi.years),
        Column("zero_share", "Share of zeros", spi.zero_share, decimals=3),
        Column("shape", "Gamma shape", spi.gamma_shape),
        Column("scale", f"Gamma scale{unit}", spi.gamma_scale),
    )
    return (
        Table("spi", "SPI by month", series),
        Table("spi_classes", "Months in each class", shares),
        Table("spi_parameters", "Fitted distributions", parameters),
    )


def marginal_table(model: DroughtModel) -> Table:
    parts = [
        [Column("variable", "Variable", [name] * len(ranking.fits)), *marginal_columns(ranking)]
        for name, ranking in (("duration", model.durations), ("severity", model.severities))
    ]
    return Table.stacked("marginals", "Distributions, best first", parts)


def copula_table(model: DroughtModel) -> Table:
    note = f"Kendall's τ is {model.ranks.tau.item():.4f}. The fit test allows for tied durations."
    return Table("copulas", "Copulas, best first", tuple(copula_columns(model.copulas)), note)
