import logging

import numpy as np

from engine.data import Panel, Series
from engine.drought import standardize_panel
from tests.benchmarks.case import case


@case("SPI-3, {:,} series × 113 years", beside="climate-indices, as a block", target=3, size=5000)
def spi(count):
    from climate_indices import compute, indices

    logging.disable()
    values = np.random.default_rng(0).gamma(2, 40, (count, 113 * 12))
    panel = Panel("p", [Series(str(i), row, "1901-01") for i, row in enumerate(values)])
    block = np.ascontiguousarray(values.T).reshape(113 * 12, -1, 100)
    return (
        lambda: standardize_panel(panel).values,
        lambda: indices.spi(block, 3, indices.Distribution.gamma, 1901, 1901, 2013, compute.Periodicity.monthly),
        # The peer uses Thom's approximation to the likelihood.
        lambda own, theirs: np.testing.assert_allclose(own, theirs.reshape(113 * 12, -1).T, atol=0.01),
    )
