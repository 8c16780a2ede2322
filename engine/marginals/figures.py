"""Figures of fitted marginals."""

import numpy as np

from engine.marginals.selection import MarginalFit
from engine.numerics import Array
from engine.ranking import Ranking
from engine.results.figures import Axis, Bars, Figure, Line, Tone

_RIVAL_TONES = (Tone.ACCENT, Tone.GREEN)


def _bin_edges(sample: Array) -> Array:
    bins = int(np.clip(1.5 * np.sqrt(len(sample)), 5, 60))
    if (sample != np.round(sample)).any():
        return np.linspace(sample.min(), sample.max(), bins + 1)
    # Bins that hold unequal numbers of whole values would draw false peaks.
    width = max(1, round(np.ptp(sample) / bins))
    return sample.min() - 0.5 + width * np.arange(np.ptp(sample) // width + 2)


def density_figure(name: str, title: str, label: str, sample: Array, ranking: Ranking[MarginalFit]) -> Figure:
    """The selected density and its two nearest rivals over the histogram."""
    heights, edges = np.histogram(sample, _bin_edges(sample), density=True)
    margin = 0.08 * np.ptp(edges)
    x = np.linspace(edges[0] - margin if sample.min() < 0 else max(edges[0] - margin, 0), edges[-1] + margin, 401)[1:]
    rivals = [fit for fit in ranking.fits if fit is not ranking.selected and not fit.reason]
    lines = [
        Line(fit.label, x, np.exp(fit.marginal.logpdf(x)), tone, dashed=True, thin=True)
        for fit, tone in zip(rivals, _RIVAL_TONES, strict=False)
    ]
    used = np.exp(ranking.selected.marginal.logpdf(x))
    top = 1.08 * max(heights.max(), min(used.max(), 2 * heights.max()))
    return Figure(
        name,
        title,
        Axis(label),
        Axis("Probability density", limits=(0, top)),
        (Bars("Observed", edges[:-1], edges[1:], heights), *lines, Line(f"{ranking.selected.label} (used)", x, used)),
    )
