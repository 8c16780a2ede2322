"""Numbers, lists and quotations as they stand in a sentence."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

_SINGLE_PRECISION = 2e-7
_DAY = 86_400
_MEAN_MONTH = _DAY * 365.25 / 12
_CUBIC_FEET_IN_ACRE_FOOT = 43_560
# Units that files and tables use and nobody says, each with the factor that gives one that is said.
_SPOKEN_UNITS = {
    "mm/s": (_DAY, "mm/day"),
    "m/day": (1000, "mm/day"),
    "m³/s × days": (_DAY / 1e6, "Mm³"),
    "m³/s × months": (_MEAN_MONTH / 1e6, "Mm³"),
    "L/s × days": (_DAY / 1e3, "m³"),
    "L/s × months": (_MEAN_MONTH / 1e3, "m³"),
    "ML/day × months": (_MEAN_MONTH / _DAY, "ML"),
    "ft³/s × days": (_DAY / _CUBIC_FEET_IN_ACRE_FOOT, "acre-ft"),
    "ft³/s × months": (_MEAN_MONTH / _CUBIC_FEET_IN_ACRE_FOOT, "acre-ft"),
}


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 month', '1,380 months'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], *, most: int = 6) -> str:
    """'a, b and c', with a long list cut short."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(text: str) -> str:
    """A piece of the user's file, short enough for a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f"“{shown}{'…' if len(text) > 60 else ''}”"


def without_last_bracket(label: str) -> str:
    """'Peak' of 'Peak (m³/s)'."""
    return re.sub(r" \([^()]*\)$", "", label)


def two_lines(text: str) -> list[str]:
    """The text, broken at the space that is nearest to its middle, if it has one."""
    spaces = [position for position, letter in enumerate(text) if letter == " "]
    if not spaces:
        return [text]
    middle = min(spaces, key=lambda position: abs(2 * position - len(text)))
    return [text[:middle], text[middle + 1 :]]


def rounded(value: float, digits: int = 3) -> str:
    """A number to `digits` significant digits, with no exponent at everyday sizes."""
    if math.isnan(value):
        return "?"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0 or not 1e-4 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    value = float(f"{value:.{digits}g}")
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def as_written(value: float) -> str:
    """A measured value without the noise of single precision: 174.6, not 174.6000061. NaN is empty."""
    if math.isnan(value):
        return ""
    short = float(f"{value:.6g}")
    if abs(value) < 1e6 and abs(short - value) <= _SINGLE_PRECISION * abs(value):
        value = short
    elif abs(value) < 1e30 and np.float32(value) == np.float64(value):
        value = float(str(np.float32(value)))
    return f"{value:z,.10g}"


def spoken(value: float, unit: str) -> tuple[float, str]:
    """An amount in the unit in which people say it: 1,530 of 0.1 mm is 153 mm."""
    if scaled := re.fullmatch(r"(0\.0*1) (.+)", unit):
        return spoken(value * float(scaled[1]), scaled[2])
    factor, spoken_unit = _SPOKEN_UNITS.get(unit, (1, unit))
    return value * factor, spoken_unit


def with_unit(value: float, unit: str, *, exact: bool = False) -> str:
    """'371 m³/s'. An `exact` value, such as one that the user typed, is not rounded."""
    value, unit = spoken(value, unit)
    number = f"{value:,.10g}" if exact else rounded(value)
    return f"{number} {unit}".strip()


def brief(name: str, fields: Mapping[str, Any]) -> str:
    """A short repr: 'Gamma(shape=2.244, scale=2.139)', with an array given by its shape."""

    def shown(value: Any) -> str:
        if getattr(value, "shape", ()) != ():
            return f"<array {value.shape}>"
        return f"{value:.4g}"

    return f"{name}({', '.join(f'{key}={shown(value)}' for key, value in fields.items())})"
