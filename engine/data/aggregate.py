"""From a finer time step to a coarser one."""

from dataclasses import replace

import numpy as np

from engine.data.calendar import days_in
from engine.data.series import Series
from engine.messages import InputError, Notice, counted


def monthly_totals(series: Series) -> Series:
    """A monthly series as it is; a daily one summed, with a month missing unless all its days are present."""
    if series.events_per_year:
        raise InputError(f"{series.name} is a series of events; this analysis needs monthly or daily values.")
    if series.step == "monthly":
        return series
    if series.step != "daily":
        raise InputError(f"{series.name} is {series.step}; this analysis needs monthly or daily values.")
    months, index = np.unique(series.dates.astype("datetime64[M]"), return_inverse=True)
    present = ~np.isnan(series.values)
    complete = np.bincount(index, present) == days_in(months)
    totals = np.where(complete, np.bincount(index, np.where(present, series.values, 0)), np.nan)
    note = Notice(
        "daily_summed",
        f"{series.name} is daily and was summed to monthly totals. A month that lacks any day counts as "
        f"missing, which here affects {counted(int((~complete).sum()), 'month')}.",
    )
    unit = series.unit.removesuffix("/day")
    return replace(series, values=totals, start=months[0], unit=unit, notes=(*series.notes, note))
