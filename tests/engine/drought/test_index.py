import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.data import Series, read_series
from engine.drought import standardize
from engine.drought.classes import CLASSES, classify
from tests.support import rain, rain_values


def test_rayalseema(shared, rayalseema):
    expected = pd.read_csv(shared / "reference/rayalseema_spi3.csv")
    spi = standardize(rayalseema, scale=3)
    assert spi.dates.astype(str).tolist() == expected.date.tolist()
    np.testing.assert_allclose(spi.values, expected.spi3, atol=1e-5, rtol=0)


@pytest.mark.parametrize(("column", "scale"), list(enumerate([3, 6, 12, 24], 2)))
def test_the_colorado_climate_centers_program(shared, column, scale):
    expected = np.loadtxt(shared / "data/agencies/spi_f.out", skiprows=1)[:, column]
    found = standardize(read_series(f"{shared}/data/agencies/denver.dat"), scale=scale).values[2:]
    np.testing.assert_array_equal(np.isnan(found), expected == -99)
    inside = np.abs(expected) < 3.09
    assert inside.sum() > 480
    np.testing.assert_allclose(found[inside], expected[inside], atol=0.01, rtol=0)


@given(st.integers(1, 48), st.integers(0, 11), st.integers(0, 100))
def test_agreement_with_scipy_at_any_scale_and_first_month(scale, skipped, seed):
    values = rain_values(30, seed)[skipped:]
    values[np.random.default_rng(seed).random(len(values)) < 0.1] = 0
    found = standardize(Series("x", values, np.datetime64("1951-01") + skipped), scale=scale).values
    totals = np.array([values[end - scale : end].sum() for end in range(scale, len(values) + 1, 12)])
    zero = np.mean(totals == 0)
    expected = stats.norm.ppf(zero + (1 - zero) * stats.gamma.cdf(totals, *stats.gamma.fit(totals[totals > 0], floc=0)))
    np.testing.assert_allclose(found[scale - 1 :: 12], np.clip(expected, -3.09, 3.09), atol=1e-6)


@pytest.mark.parametrize("unit", [1e-6, 1e8])
def test_the_unit_does_not_matter(unit):
    np.testing.assert_allclose(
        standardize(Series("x", rain().values * unit, "1951-01")).values, standardize(rain()).values, atol=1e-9
    )


def test_one_missing_month_blanks_exactly_the_scale():
    values = rain_values()
    values[100] = np.nan
    blank = np.flatnonzero(np.isnan(standardize(Series("x", values, "1951-01"), scale=6).values))
    assert blank.tolist() == [*range(5), *range(100, 106)]


@pytest.mark.parametrize(("rule", "expected"), [("whole", 0.25), ("centred", -0.52)])
def test_eighteen_zeros_in_thirty(rule, expected):
    values = rain_values(30)
    values[: 18 * 12 : 12] = 0
    assert standardize(Series("x", values, "1951-01"), scale=1, zeros=rule).values[0] == pytest.approx(
        expected, abs=0.005
    )


def test_extremes_are_limited_and_flagged():
    values = rain_values()
    values[[6, 19]] = 1e-9, 5000
    spi = standardize(Series("x", values, "1951-01"), scale=1)
    assert spi.values[[6, 19]].tolist() == [-3.09, 3.09]
    np.testing.assert_array_equal(spi.limited, np.abs(spi.values) == 3.09)


def test_boundaries_belong_to_the_more_extreme_class():
    found = [CLASSES[place].label for place in classify(np.array([-2, -1.5, -1, -0.99, 0, 1, 2]))]
    assert found == [
        "Extremely dry",
        "Very dry",
        "Moderately dry",
        "Near normal",
        "Near normal",
        "Moderately wet",
        "Extremely wet",
    ]
