"""The numbers of the drought monitor."""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.errors import InputError
from engine.core.notices import Warnings
from engine.core.progress import Progress
from engine.data.calendar import month_text
from engine.data.geography import Geography
from engine.data.notes import condensed_notes
from engine.data.panel import members
from engine.drought.compute.events import find_events
from engine.drought.compute.groups import PanelModel, with_intervals
from engine.drought.compute.index import Spi
from engine.drought.compute.models import fit_stations
from engine.drought.compute.water import (
    Record,
    Water,
    demand_findings,
    implied_index,
    index_choice_findings,
    monthly_records,
)
from engine.monitor.compute.conditions import Conditions, find_conditions
from engine.monitor.compute.findings import period_findings, record_findings, status_findings
from engine.monitor.compute.outlook import MONTHS_AHEAD, Outlook, Skill, find_outlook, find_skill, verified_places
from engine.monitor.compute.status import Precedent, Status, find_precedent, status_in
from engine.monitor.methods.classes import Shares, class_shares
from engine.monitor.settings import PLAIN_INDICES, MonitorInputs, MonitorSettings

# The shares of the run that are done once there is a status, once the droughts are found, and once they are fitted.
_STATUS_KNOWN = 0.1
_DROUGHTS_FOUND = 0.2
_FITTED = 0.85


@dataclass(frozen=True, eq=False, repr=False)
class Monitoring:
    """The `status` and the `outlooks` of one month, with the `conditions` and the `shares` of each class in all.

    `model` gives return periods; it is None until they are fitted, or if they are left out. The `skills` were measured
    at `verified_places` places. The `settings` name the standardized index that was used.
    """

    name: str
    settings: MonitorSettings
    conditions: Conditions
    status: Status
    precedent: Precedent | None
    shares: Shares
    outlooks: tuple[Outlook, ...]
    skills: tuple[Skill, ...]
    verified_places: int
    model: PanelModel | None
    warnings: Warnings

    def __repr__(self) -> str:
        return f"<Monitoring of {self.name} in {self.status.month}: {len(self.status.classes):,} places>"


def _standardized_index(inputs: MonitorInputs, chosen: str) -> str:
    if chosen != "auto" and chosen not in PLAIN_INDICES:
        return chosen
    return implied_index(inputs)


def _check_some_fit(records: list[Record | InputError], spi: Spi) -> None:
    """If no series has an index, the longest one says why."""
    if spi.unfitted.all():
        usable = {row: record for row, record in enumerate(records) if isinstance(record, Record)}
        longest = max(usable, key=lambda row: usable[row].series.count)
        usable[longest].check_fit(spi.row(longest, slice(None)))


def _position(conditions: Conditions, month: str | None, name: str) -> int:
    """That of the month that was asked for, or of the latest."""
    classed = conditions.classed_positions
    if month is None:
        return int(classed[-1])
    asked = np.datetime64(month, "M")
    position = conditions.position_of(asked)
    if position in classed:
        return position
    dates = conditions.water.dates
    if position < classed[0]:
        reason = f"The first month with a total of {conditions.scale} months is {month_text(dates[classed[0]])}."
    elif position > classed[-1]:
        reason = f"The last month that has one is {month_text(dates[classed[-1]])}."
    else:
        earlier = dates[classed[classed < position][-1]]
        reason = f"Values are missing then. The last month before it that has one is {month_text(earlier)}."
    raise InputError(f"{name} has no index in {month_text(asked)}. {reason}")


def _fit_places(spi: Spi, settings: MonitorSettings, progress: Progress) -> PanelModel:
    report = progress.stage("Finding the droughts", _STATUS_KNOWN, _DROUGHTS_FOUND)
    count = len(spi.values)
    droughts = {}
    for row in range(count):
        report(row / count)
        droughts[row] = find_events(spi.row(row, slice(None)), settings)
    outcomes = fit_stations(droughts, settings, progress.stage("Fitting return periods", _DROUGHTS_FOUND, _FITTED))
    model = with_intervals(outcomes, count, settings, progress.stage("Finding the intervals", _FITTED, 1))
    # No other thread runs while memory is freed, and for a large grid all at once would stall the window.
    for row in range(count):
        del droughts[row], outcomes[row]
    return model


def compute(
    inputs: MonitorInputs,
    settings: MonitorSettings | None = None,
    progress: Progress | None = None,
    *,
    model: PanelModel | None = None,
) -> Monitoring:
    """The status of every place in a month, and the outlook from there.

    Return periods are fitted last. Before that, the preview holds the Monitoring without them.
    A `model` that was fitted to the same inputs and settings, in any month, is not fitted again.
    """
    settings = settings or MonitorSettings()
    progress = progress or Progress()
    chosen = settings.index
    settings = replace(settings, index=_standardized_index(inputs, chosen))
    name = inputs.series.name
    records = monthly_records(inputs, settings, progress.stage("Computing the index", 0, _STATUS_KNOWN / 2))
    usable = [record for record in records if isinstance(record, Record)]
    water = Water.of(records, settings.index, settings.scale)
    if water.is_balance and chosen == "percent":
        raise InputError(f"{name} is a water balance, which has no per cent of normal. Choose SPEI or deciles.")
    spi = water.standardized(settings, settings.scale)
    _check_some_fit(records, spi)

    progress.report("Finding the status and the outlook", _STATUS_KNOWN / 2)
    conditions = find_conditions(
        geography=Geography.of(members(inputs.series)),
        water=water,
        spi=spi,
        refused=np.array([isinstance(record, InputError) for record in records]),
        scheme_name=chosen if chosen in PLAIN_INDICES else "standard",
        settings=settings,
    )
    status = status_in(conditions, _position(conditions, settings.month, name), None)
    verified = verified_places(spi)
    verified_water = water.take(verified)
    verified_spi = spi.row(verified, slice(None))
    skills = (find_skill(verified_water, verified_spi, ahead, settings) for ahead in MONTHS_AHEAD)
    monitoring = Monitoring(
        name=name,
        settings=settings,
        conditions=conditions,
        status=status,
        precedent=find_precedent(conditions, status),
        shares=class_shares(conditions.classes, conditions.geography.weights, conditions.scheme.dry_season + 1),
        outlooks=tuple(find_outlook(water, spi, status, ahead, settings) for ahead in MONTHS_AHEAD),
        skills=tuple(filter(None, skills)),
        verified_places=len(verified),
        model=None,
        warnings=(
            *index_choice_findings(inputs, chosen, settings.index),
            *demand_findings(usable),
            *status_findings(conditions, status, spi, records, settings),
        ),
    )

    if settings.no_return_periods:
        progress.report("Checking the records", _FITTED)
    else:
        progress.report("Finding the droughts", _STATUS_KNOWN, monitoring)
        model = model or _fit_places(spi, settings, progress)
        status = status_in(conditions, status.position, model)
        warnings = (*monitoring.warnings, *period_findings(conditions, status))
        monitoring = replace(monitoring, status=status, model=model, warnings=warnings)
    return replace(
        monitoring,
        warnings=(
            *record_findings(records, status),
            *monitoring.warnings,
            *condensed_notes(record.series for record in usable),
        ),
    )
