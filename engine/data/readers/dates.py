"""From cells to dates. The order of day, month and year is decided once for a whole column."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.data.calendar import days_in, month_dates, months_of
from engine.data.readers.cells import Cells, date_fields, span_start, year_in
from engine.data.readers.vocabulary import month_number
from engine.messages import Notice, quoted
from engine.numerics import Array, Dates, Integers, Mask

_ORDERS = {3: ("ymd", "dmy", "mdy"), 2: ("ym", "my")}
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30")
_ISO = "Write the dates as YYYY-MM-DD or YYYY-MM."


def whole_numbers(column: Cells, parse: Callable[[str], int | None], what: str) -> Integers:
    values = column.each(lambda text: parse(text) or 0)
    if not values.all():
        raise column.fault(int(np.argmin(values != 0)), f"is not {what}.")
    return values


def small_number(text: str, largest: int) -> int | None:
    digits = text.removesuffix(".0").removesuffix(",0")
    return int(digits) if digits.isdecimal() and len(digits) <= 5 and 1 <= int(digits) <= largest else None


def month_in(text: str) -> int | None:
    return small_number(text, 12) or month_number(text)


def year_dates(years: Integers) -> Dates:
    return (years - 1970).astype("datetime64[Y]")


def day_dates(months: Dates, days: Integers) -> Dates:
    """NaT where the month has no such day."""
    return np.where(days <= days_in(months), months.astype("datetime64[D]") + (days - 1), np.datetime64("NaT", "D"))


def at_own_step(dates: Dates) -> Dates:
    """Days that stand for whole months or years (the first, the last, or the middle of each) become those."""
    days = np.unique(dates[~np.isnat(dates)])
    if days.dtype != "datetime64[D]" or len(days) < 2:
        return dates
    months = days.astype("datetime64[M]")
    day = (days - months.astype("datetime64[D]")).astype(np.int64) + 1
    alike = np.ptp(day) == 0 or (day >= np.minimum(days_in(months), 28)).all() or (np.abs(day - 15) <= 1).all()
    if not alike or len(np.unique(months)) < len(days):
        return dates
    return dates.astype("datetime64[Y]" if np.ptp(months_of(months)) == 0 else "datetime64[M]")


def _with_centuries(years: Integers) -> Integers:
    """Two-digit years: the latest that are not in the future, and in sequence if the rows are."""
    this_year = datetime.date.today().year
    steps = (np.diff(years) + 50) % 100 - 50
    if (steps >= 0).all() or (steps <= 0).all():
        running = years[0] + np.concatenate([[0], np.cumsum(steps)])
        return running + (this_year - running.max()) // 100 * 100
    return years + (this_year - years) // 100 * 100


@dataclass(frozen=True)
class _Reading:
    """A column read in one order. `wrong` marks the rows that make no sense in it."""

    dates: Dates
    wrong: Mask
    short_years: bool

    @property
    def density(self) -> float:
        """The share of the time steps between the first and last date that are present."""
        known = np.unique(self.dates[~np.isnat(self.dates)]).astype(np.int64)
        return len(known) / (np.ptp(known) + 1) if len(known) else 0.0


def _read_in_order(column: Cells, fields: dict[str, list[str]], order: str) -> _Reading:
    def parts(text: str) -> tuple[int, int, int]:
        own = fields[text]
        # A four-digit year in front settles a cell's order, whatever its neighbours do.
        named = dict(zip("ymd" if len(own[0]) == 4 else order, own, strict=False))
        year = int(named["y"]) if named["y"].isdecimal() and len(named["y"]) in (2, 4) else -1
        return year, month_in(named["m"]) or 0, small_number(named.get("d", "1"), 31) or 0

    years, months, days = column.each(parts).T
    wrong = (years < 0) | (months == 0) | (days == 0)
    short = (years >= 0) & (years < 100)
    if short.any():
        years = np.where(short, _with_centuries(years % 100), years)
    dates = month_dates(years, months)
    return _Reading(at_own_step(day_dates(dates, days)) if len(order) == 3 else dates, wrong, bool(short.any()))


def _written_dates(column: Cells, notes: list[Notice]) -> Dates:
    fields = {text: date_fields(text) or [] for text in column.texts}
    counts = column.each(lambda text: len(fields[text]))
    usual = 2 + int(np.sum(counts == 3) >= np.sum(counts == 2))
    if (counts != usual).any():
        raise column.fault(int(np.argmax(counts != usual)), f"is not a date like the others. {_ISO}")
    all_iso = all(len(own[0]) == 4 for own in fields.values())
    readings = [_read_in_order(column, fields, order) for order in _ORDERS[usual][: 1 if all_iso else None]]
    possible = sorted((r for r in readings if not r.wrong.any()), key=lambda reading: -reading.density)
    if not possible:
        nearest = min(readings, key=lambda reading: int(reading.wrong.sum()))
        raise column.fault(int(np.argmax(nearest.wrong)), f"is not a date in the order that the others use. {_ISO}")
    best = possible[0]
    for other in possible[1:]:
        differs = best.dates.astype("datetime64[D]").view(np.int64) != other.dates.astype("datetime64[D]").view(
            np.int64
        )
        if differs.any() and (other.density > best.density / 2 or best.density < 0.25):
            row = int(np.argmax(differs))
            raise column.fault(row, f"could be {best.dates[row]} or {other.dates[row]}, and no row shows which. {_ISO}")
    if best.short_years:
        notes.append(
            Notice(
                "short_years",
                f"Years have two digits, and {quoted(column.cell(0))} was read as {best.dates[0]}. "
                "If the century is wrong, write the years in full.",
            )
        )
    return best.dates


def _floats(column: Cells) -> Array | None:
    try:
        values = column.each(lambda text: float(text.replace(",", ".")), float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _fractional_years(column: Cells, values: Array) -> Dates:
    """Years with a fraction: 1950.01 to 1950.12 count months, and 1950.083 is a share of the year."""
    years = np.floor(values).astype(np.int64)
    hundredths = (values - years) * 100
    if (np.abs(hundredths - np.round(hundredths)) < 1e-6).all() and hundredths.min() > 0.5 and hundredths.max() < 12.5:
        return month_dates(years, np.round(hundredths).astype(np.int64))
    if np.ptp(hundredths) < 1e-6:
        return year_dates(years)
    twelfths = values * 12
    for offset in (0.0, 0.5):
        nearest = np.round(twelfths - offset)
        if (np.abs(twelfths - offset - nearest) < 0.15).all():
            return (nearest.astype(np.int64) - 1970 * 12).astype("datetime64[M]")
    raise column.fault(0, f"begins decimal years that do not fall at the start or the middle of months. {_ISO}")


def read_dates(column: Cells, notes: list[Notice]) -> Dates:
    """The dates of a column, as days, months or years. NaT stands for a day that does not exist."""
    if column.share(year_in) == 1:
        return year_dates(whole_numbers(column, year_in, "a year"))
    if column.share(span_start) == 1 and len(column.texts) > 1:
        notes.append(
            Notice("year_spans", f"A year such as {column.cell(0)} is labelled by the year in which it begins.")
        )
        return year_dates(whole_numbers(column, span_start, "a year"))
    values = _floats(column)
    if values is not None and (values >= 1000).all() and (values < 3000).all():
        return _fractional_years(column, values)
    if values is not None and column.role == "date" and (values > 60).all() and (values < 100_000).all():
        dates = at_own_step(_SPREADSHEET_EPOCH + values.astype(np.int64))
        notes.append(
            Notice(
                "serial_dates",
                f"The dates are a spreadsheet's day numbers, and {column.cell(0)} was read as {dates[0]}. "
                "If that is wrong, format the column as dates before saving.",
            )
        )
        return dates
    return _written_dates(column, notes)
