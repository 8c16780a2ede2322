"""The edits that the Data tab offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.data import Series
from engine.data.amendments import Times
from engine.data.calendar import months_of
from engine.data.lists import water_years
from engine.data.samples import first_month
from engine.editing import compute, settings
from engine.editing.filling import fill_gaps
from engine.forms.settings import Form


@dataclass(frozen=True)
class Edit:
    """If it `replaces`, each series that `apply` returns takes the place of the one it was made from.

    Otherwise it derives a series from each selected one, or if it `combines`, one from all. `times_after` then gives
    the dates in the new series of some dates in the old. Projects store the `key`.
    `filled_in` gives the texts with which the form opens for the selected series. An edit that `takes_neighbours` is
    also given all the open series, and a callback for the share done.
    """

    key: str
    title: str
    purpose: str
    form: type[Form]
    apply: Callable[..., list[Series]]
    replaces: bool = False
    combines: bool = False
    takes_neighbours: bool = False
    times_after: Callable[[Times, Any], Times] = lambda times, _: times
    filled_in: Callable[[Sequence[Series]], dict[str, str]] = lambda _: {}


def _for_each(derive: Callable[[Series, Any], Series]) -> Callable[[Sequence[Series], Any], list[Series]]:
    return lambda selected, form: [derive(series, form) for series in selected]


def _current_description(selected: Sequence[Series]) -> dict[str, str]:
    if len(selected) != 1:
        return {}
    return {"name": selected[0].name, "unit": selected[0].unit}


def _total_or_mean(selected: Sequence[Series]) -> dict[str, str]:
    return {"how": "mean" if selected[0].kind == "rate" else "total"}


def _seasons_of(times: Times, form: settings.ToSeasons) -> Times:
    in_season = times[np.isin(months_of(times), form.months or range(1, 13))]
    return (water_years(in_season, first_month(form.months, form.year_start)) - 1970).astype("datetime64[Y]")


EDITS = (
    Edit(
        key="describe",
        title="Name, unit and kind",
        purpose="Says what the values are, without changing them.",
        form=settings.Description,
        apply=compute.describe,
        replaces=True,
        filled_in=_current_description,
    ),
    Edit(
        key="blank",
        title="Mark values as missing",
        purpose="Blanks the values that lie within all of these limits.",
        form=settings.Blanking,
        apply=compute.mark_missing,
        replaces=True,
    ),
    Edit(
        key="fill",
        title="Fill gaps from neighbours",
        purpose=(
            "Estimates missing values from the other stations of the same file, and from any others that are selected. "
            "The method is first tried on known values, and its error is told. Filled values stay marked."
        ),
        form=settings.Filling,
        apply=fill_gaps,
        replaces=True,
        takes_neighbours=True,
    ),
    Edit(
        key="months",
        title="Daily to monthly",
        purpose="Makes a monthly series from a daily one.",
        form=settings.ToMonths,
        apply=_for_each(compute.to_months),
        times_after=lambda times, _: times.astype("datetime64[M]"),
        filled_in=_total_or_mean,
    ),
    Edit(
        key="seasons",
        title="Seasonal or annual",
        purpose="Makes a series with one value a year.",
        form=settings.ToSeasons,
        apply=_for_each(compute.to_seasons),
        times_after=_seasons_of,
    ),
    Edit(
        key="anomalies",
        title="Anomalies",
        purpose="Takes each calendar month's mean away.",
        form=settings.ToAnomalies,
        apply=_for_each(compute.to_anomalies),
    ),
    Edit(
        key="lag",
        title="Lag",
        purpose="Moves the series later in time.",
        form=settings.Lag,
        apply=_for_each(compute.lag),
        times_after=lambda times, form: times + form.steps,
    ),
    Edit(
        key="average",
        title="Weighted average",
        purpose="Averages the selected series.",
        form=settings.Averaging,
        apply=compute.average,
        combines=True,
    ),
    Edit(
        key="convert",
        title="Convert unit",
        purpose="Makes a copy in another unit.",
        form=settings.Conversion,
        apply=_for_each(compute.convert),
    ),
)
