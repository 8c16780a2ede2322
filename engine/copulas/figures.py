"""Figures of a joint model beside the pairs that it was fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.copulas.joint import JointModel, Region
from engine.copulas.ranks import Ranks
from engine.numerics import Array
from engine.results.figures import Axis, Cloud, Contours, Figure, Image, Layer, Points, Tone

_CDF_LEVELS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)
_DENSITY_CELLS = 160


def span(values: Array) -> tuple[float, float]:
    """Limits with room around the values, from zero if they start near it."""
    low, high = float(values.min()), float(values.max())
    margin = 0.15 * (high - low)
    return (0 if 0 <= low <= 2 * margin else low - margin), high + margin


class GrowingCloud:
    """Simulated pairs, drawn a part at a time so that a figure can fill in during a run."""

    def __init__(self, model: JointModel, size: int, rng: np.random.Generator) -> None:
        self._model, self._rng = model, rng
        self._pairs = np.empty((2, size))
        self._drawn = 0

    def grown_to(self, share: float) -> tuple[Array, Array]:
        wanted = round(share * self._pairs.shape[1])
        if wanted > self._drawn:
            self._pairs[:, self._drawn : wanted] = self._model.sample(wanted - self._drawn, self._rng)
            self._drawn = wanted
        return self._pairs[0, : self._drawn], self._pairs[1, : self._drawn]


@dataclass(frozen=True)
class JointFigures:
    """Every figure here shares two axes, which must have limits, and ends with the observed pairs."""

    model: JointModel
    observed: Points
    x: Axis
    y: Axis

    def _figure(self, name: str, title: str, layer: Layer, note: str) -> Figure:
        return Figure(name, title, self.x, self.y, (layer, self.observed), note)

    def cloud(self, title: str, x: Array, y: Array) -> Figure:
        note = "If the model is right, the observed points look like a handful drawn from the cloud."
        return self._figure("cloud", title, Cloud(f"{len(x):,} simulated", x, y), note)

    def return_periods(self, region: Region, title: str, years: Sequence[float], note: str) -> Figure:
        x, y = self.model.isolines(region, self.model.interarrival / np.array(years))
        contours = Contours("Return period (years)", x, y, tuple(f"{period:g}" for period in years))
        return self._figure(f"{region}_return_periods", title, contours, note)

    def cdf(self) -> Figure:
        x, y = self.model.isolines("below", _CDF_LEVELS)
        contours = Contours("Probability", x, y, tuple(f"{level:g}" for level in _CDF_LEVELS))
        note = "Along each line, the probability that neither value is exceeded is the same."
        return self._figure("joint_cdf", "Joint cumulative probability", contours, note)

    def density(self) -> Figure:
        assert self.x.limits
        assert self.y.limits
        centres = (np.arange(_DENSITY_CELLS) + 0.5) / _DENSITY_CELLS
        x, y = (low + (high - low) * centres for low, high in (self.x.limits, self.y.limits))
        image = Image("Density", self.x.limits, self.y.limits, np.exp(self.model.logpdf(x[:, None], y)))
        figure = self._figure("joint_density", "Joint probability density", image, "Stronger colour is more likely.")
        return replace(figure, layers=(image, replace(self.observed, tone=Tone.ACCENT)))


def ranked_scatter(ranks: Ranks, label: str, x_name: str, y_name: str) -> Figure:
    u, v = ranks.pseudo_observations
    return Figure(
        "ranks",
        "Ranked scatter",
        Axis(f"Rank of {x_name} (0 to 1)", limits=(0, 1)),
        Axis(f"Rank of {y_name} (0 to 1)", limits=(0, 1)),
        (Points(label, u.p, v.p[0]),),
        "Points that crowd into a corner show that extremes go together.",
    )
