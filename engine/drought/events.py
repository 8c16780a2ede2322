"""Drought events in a series of SPI."""

from dataclasses import dataclass

import numpy as np

from engine.data.calendar import month_text
from engine.data.series import runs
from engine.drought.index import Spi
from engine.numerics import Array, Dates, Integers, Mask

ONSET = -1.0


@dataclass(frozen=True, eq=False)
class Events:
    """One entry per drought. An `incomplete` one touches a month without SPI, so may have been larger."""

    start: Dates
    duration: Integers
    severity: Array
    peak: Array
    incomplete: Mask
    observed_months: int

    def __len__(self) -> int:
        return len(self.start)

    @property
    def end(self) -> Dates:
        """The last month of each."""
        return self.start + (self.duration - 1)

    @property
    def mean_interarrival_months(self) -> float:
        """The mean time from one start to the next, counting only the time that was observed."""
        return self.observed_months / len(self) if len(self) else np.nan

    def dates_text(self, index: int) -> str:
        first, last = month_text(self.start[index]), month_text(self.end[index])
        return first if first == last else f"{first} to {last}"


def find_events(spi: Spi) -> Events:
    """A drought starts in the first month with SPI ≤ −1, and lasts while SPI ≤ 0.

    Its severity is minus the sum of its SPI. No drought continues through a month without SPI.
    """
    values = spi.values
    run_starts, stops = runs(values <= 0)
    onsets = np.append(np.flatnonzero(values <= ONSET), len(values))
    starts = onsets[np.searchsorted(onsets, run_starts)]
    reached = starts < stops
    run_starts, starts, stops = run_starts[reached], starts[reached], stops[reached]
    # After a gap, a drought may be hidden even if the dry run only reaches −1 some months on.
    unknown = np.pad(np.isnan(values), 1, constant_values=True)
    parts = [values[start:stop] for start, stop in zip(starts, stops, strict=True)]
    return Events(
        start=spi.dates[starts],
        duration=stops - starts,
        severity=np.array([-part.sum() for part in parts]),
        peak=np.array([part.min() for part in parts]),
        incomplete=unknown[run_starts] | unknown[stops + 1],
        observed_months=spi.observed_months,
    )
