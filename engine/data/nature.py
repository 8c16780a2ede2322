"""A guess at what a series measures. It decides only what a picker starts on, and never a number."""

import re
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from engine.data.series import Series
from engine.data.spellings import known_unit
from engine.data.units import is_amount, is_flow, is_temperature

# "amount" is any other series that cannot be negative, such as rain or flow with no unit.
Nature = Literal["rain", "flow", "amount", "index", "other"]

_TEMPERATURE = re.compile(r"\b(temp|temperat\w+|t(max|min|avg|mean|as|air)|t2m)\b")
_WORDS: dict[Nature, re.Pattern[str]] = {
    "index": re.compile(r"\b(index|anom\w*|ni[nñ][oa]\w*|sst|enso|oni|soi|dmi|iod|nao|pdo|amo|mei|spe?i)\b"),
    "other": re.compile(rf"{_TEMPERATURE.pattern}|\b(pet|eto|evap\w*|snow|snwd|swe|level|stage)\b"),
    "flow": re.compile(r"flow\b|\b(discharge|runoff|(obs|mod) run|caudal|d[eé]bit|vaz[aã]o|abfluss)\b"),
    "rain": re.compile(r"\b(rain\w*|precip\w*|prcp|ppt|pluie|lluvia|chuva|niederschlag)\b"),
}
_LEAST_VARIATION = 0.1
# A standard deviation, in degrees.
_WIDEST_ANOMALY = 5
_DEPTHS = ("mm", "0.1 mm", "cm", "in", "0.01 in")

_guessed: WeakKeyDictionary[Series, Nature] = WeakKeyDictionary()


def _words(series: Series) -> str:
    return f"{series.name} {series.variable}".casefold().replace("_", " ")


def _swings_about_zero(series: Series) -> bool:
    """The temperature of a cold place does so too, but far more widely than an anomaly."""
    spread = np.nanstd(series.values)
    if (is_temperature(series) or _TEMPERATURE.search(_words(series))) and spread > _WIDEST_ANOMALY:
        return False
    return bool(abs(np.nanmean(series.values)) < 0.5 * spread)


def nature_of(series: Series) -> Nature:
    """It is kept, since each picker of each form asks it of every series."""
    if series not in _guessed:
        _guessed[series] = _guess(series)
    return _guessed[series]


def _guess(series: Series) -> Nature:
    """By its unit, then by whether it swings about zero, then by the words of its name."""
    if is_flow(series.unit):
        return "flow"
    amount = is_amount(series)
    if not amount and series.count and _swings_about_zero(series):
        return "index"
    for nature, pattern in _WORDS.items():
        if pattern.search(_words(series)):
            return nature
    # Rain and flow vary far more than a sea's temperature or a pressure does.
    is_steady = bool(series.count) and np.nanstd(series.values) < _LEAST_VARIATION * np.nanmean(series.values)
    if not amount or is_steady:
        return "other"
    return "rain" if known_unit(series.unit).partition("/")[0] in _DEPTHS else "amount"
