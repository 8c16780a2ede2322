from dataclasses import replace

import numpy as np
import pytest

from engine import InputError
from engine.data import Period, Series
from engine.data.aggregate import monthly
from engine.data.calendar import date_at, decimal_years
from engine.data.collection import Collection
from tests.support import rain


def test_a_series_cannot_be_changed_from_outside():
    values = np.ones(3)
    series = Series("x", values, "2000")
    values[0] = 5
    assert (series.step, series.values[0]) == ("annual", 1)
    with pytest.raises(ValueError, match="read-only"):
        series.values[0] = 5


@pytest.mark.parametrize(
    ("values", "start"), [([], "2000"), ([[1]], "2000"), ([np.inf], "2000"), ([1], "2000-01-01T10")]
)
def test_what_is_no_series(values, start):
    with pytest.raises(InputError):
        Series("x", values, start)


def test_a_period_includes_both_its_years():
    part = rain().within(Period(1960, 1961))
    assert (str(part.start), str(part.end)) == ("1960-01", "1961-12")
    with pytest.raises(InputError, match=r"Rain has no values in 1800–1810.*1951-01"):
        rain().within(Period(1800, 1810))


def test_a_month_with_a_missing_day_is_missing_not_dry():
    days = np.ones(17 + 29 + 31 + 30 + 31)
    days[17 + 29 : 17 + 29 + 31] = np.nan
    days[-1] = np.nan
    totals = monthly(Series("x", days, "2000-01-15", unit="mm/day"))
    np.testing.assert_array_equal(totals.values, [np.nan, 29, np.nan, 30, np.nan])
    assert (str(totals.start), totals.unit) == ("2000-01", "mm")


def test_decimal_years_turn_back_into_their_days():
    days = np.arange("1899-12-01", "1904-04-01", dtype="datetime64[D]")
    assert [date_at(year) for year in decimal_years(days)] == list(days)


def test_adding_never_overwrites_and_never_doubles():
    first = replace(rain(seed=1), source="a.csv")
    second = replace(rain(seed=2), source="b.csv")
    collection, _ = Collection().adding([first, second])
    again, placed = collection.adding([replace(first), replace(second)])
    assert [series.name for series in again.series] == ["Rain", "Rain – b"]
    assert placed == list(collection.series)


def test_a_series_keeps_its_values_whatever_happens_to_the_array_that_it_was_given():
    given = np.array([1.0, 2.0, 3.0])
    locked_view = given[:]
    locked_view.flags.writeable = False
    made = [Series("Rain", given), Series("Rain", locked_view)]
    given[0] = 9
    assert [series.values[0] for series in made] == [1, 1]
    assert Series("Renamed", made[0].values).values is made[0].values
