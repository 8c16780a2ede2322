"""Inputs that the tests make for themselves."""

import numpy as np

from engine.data import Series

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def rain_values(years=60, seed=0):
    """Generated monthly rainfall with a wet season."""
    means = np.tile([20, 25, 40, 60, 90, 160, 220, 200, 140, 80, 40, 25], years)
    return np.round(np.random.default_rng(seed).gamma(3, means / 3), 1) + 0.1


def rain(years=60, seed=0, name="Rain"):
    return Series(name, rain_values(years, seed), "1951-01", unit="mm")


def write_series(path, *series):
    """Series of one period as a CSV file with a date column."""
    lines = [",".join(["date", *(f'"{one.name}"' for one in series)])]
    for date, *values in zip(series[0].dates, *(one.values for one in series), strict=True):
        lines.append(",".join([str(date), *("" if np.isnan(value) else f"{value:.10g}" for value in values)]))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def codes(notices):
    return {notice.code for notice in notices}
