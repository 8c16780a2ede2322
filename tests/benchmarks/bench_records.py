import numpy as np

from engine.data import Panel, Series
from engine.records import RecordInputs, RecordSettings, record_trends
from tests.benchmarks.case import case


@case("Records, 4,964 cells × 4 months × 113 years, 1,000 resamples", beside="1,000 running maxima", target=0.33)
def records():
    values = np.random.default_rng(0).gamma(1.5, 60, (4964, 113, 12)).round()
    cells = [
        Series(str(i), own.ravel(), "1901-01", latitude=8 + i // 40 / 4, longitude=i % 40)
        for i, own in enumerate(values)
    ]
    inputs, block = RecordInputs(Panel("p", cells)), values[:, :, 5:9].transpose(1, 0, 2).copy()

    def passes():
        for _ in range(1000):
            highest = np.maximum.accumulate(block)
        weights = np.cos(np.radians([cell.latitude for cell in cells]))
        return np.average((highest[1:] > highest[:-1]).mean(axis=2), axis=1, weights=weights)

    return (
        lambda: record_trends(inputs, RecordSettings(months=(6, 7, 8, 9))).tables["red"]["high_share"][1:],
        passes,
        np.testing.assert_allclose,
    )
