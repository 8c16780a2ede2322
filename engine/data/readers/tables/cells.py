"""Single cells and columns of them: what each looks like, before anything is decided about it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from engine.core.errors import InputError, Question
from engine.core.wording import quoted
from engine.data.readers.vocabulary import folded, month_number, role_of, unit_in
from engine.numerics.arrays import Array, Integers

_BLANK = re.compile(
    r"|[-*_.?]+|m|x|na|n/a|n\.a\.?|<na>|-?nan|null|nulo|none|missing|n[./]?d\.?|s/[di]|no data|lücke|fehlt|lacune"
    r"|manquant|sin datos?|sem dados?|falha|нет данных|欠測|缺测|결측",
    re.I,
)
# A spreadsheet's errors, and the USGS's reasons for having no value.
_EXCUSE = re.compile(r"#[A-Z/0]+[!?]|#n/a|err:\d+|ice|eqp|ssn|dis|rat|mnt|bkw|fld|pr|tst", re.I)
_TRACE = re.compile(r"t|tr\.?|trace|trazas?|ip|inap\.?|ttu|spur|微量", re.I)
# Digits with any marks of decimals and thousands, then perhaps a quality mark or a unit.
_NUMBER = re.compile(r"([<>] ?)?([+-]?(?:\d+(?:[.,' ]\d+)*\.?|[.,]\d+)(?:[eE][+-]?\d+)?) ?(\D.{0,12})?")
# Most cells are such a number, which no kind of date resembles. Knowing it spares the tests for each kind.
_PLAIN_AMOUNT = re.compile(r"(?:-\d+|[3-9]\d*|[12]\d{0,2}|[12]\d{4}|0)(?:\.\d+)?", re.ASCII)
_QUALITY_MARK = re.compile(r"[*#†]+|[EeAPR]")
_YEAR = re.compile(r"([12]\d{3})(?:[.,]0*)?[*年년]*")
_COMPACT_DATE = re.compile(r"[12]\d{3}(0[1-9]|1[0-2])([0-3]\d)?")
_COMPACT_TIME = re.compile(r"((?:1[89]|20)\d\d[01]\d[0-3]\d)[T :]?([0-2]\d)([0-5]\d)?(?:[0-5]\d)?Z?")
# A year with the number of its day, or with a month and the number of its dekad or pentad.
_NUMBERED_DATE = re.compile(r"((?:1[89]|20)\d\d)(?:([0-3]\d\d)|[-_ ]?([01]\d)[-_ ]?(?:[dp]|dek)([1-6]))", re.I)
_CLOCK = re.compile(r"([0-2]?\d)[:h]([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)? ?(?:([AP])\.?M\.?)? ?(?:Z|UTC|GMT)?", re.I)
_DECIMAL_YEAR = re.compile(r"[12]\d{3}[.,]\d+")
_YEAR_SPAN = re.compile(r"([12]\d{3}) ?[-/] ?(\d\d|[12]\d{3})")
_TIME_OF_DAY = re.compile(
    r"[T ,]+(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)?) ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$", re.I
)
_TIME_FIRST = re.compile(r"(\d\d:\d\d(?::\d\d)?)[ _](\d.{5,})")
_HOUR_OF_DAY = re.compile(r"(\d{4}-\d\d-\d\d)[T ]([0-2]\d)Z?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?\.?,? (?=.*\d{4})", re.I)
_DATE_WORDS = re.compile(r"(?<=\d{4})M(?=\d)|(?<=\d)(?:(?:st|nd|rd|th)\b|[年月日년월일])| del? ")
# Earth Engine's index of an image, and perhaps of a feature.
_IMAGE_INDEX = re.compile(r"([12]\d{3})_?([01]\d)_?([0-3]\d)(?:_[0-9a-f]+)?")
_SAMPLED = 500
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "\u200b": None, "\ufeff": None})


class BadLine(InputError):
    """A fault on this line of the file."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


class Exact(str):
    """A number that a workbook stored as one, so that its point is surely a decimal point."""


class Look(Enum):
    BLANK = auto()
    NUMBER = auto()
    # A year is a NUMBER too, and so are some dates, such as 195001; both look like a DATE.
    DATE = auto()
    TEXT = auto()


def plain(cell: str) -> str:
    """The cell with the digits, spaces and signs of a plain keyboard."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip()


def tidy(name: str) -> str:
    """A name as it will be shown: on one line, with single spaces."""
    return " ".join(re.sub("[\x00-\x1f\x7f\u200b\ufeff]", " ", unicodedata.normalize("NFC", name)).split())


def is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(cell)) or is_excuse(cell)


def is_excuse(cell: str) -> bool:
    return bool(_EXCUSE.fullmatch(cell))


def is_trace(cell: str) -> bool:
    return bool(_TRACE.fullmatch(cell))


@lru_cache(maxsize=4096)
def number_parts(cell: str) -> tuple[str, str] | None:
    """The digits of a number, and the quality mark or unit that follows them."""
    match = _NUMBER.fullmatch(cell)
    if not match or (match[3] and not (_QUALITY_MARK.fullmatch(match[3]) or unit_in(match[3]))):
        return None
    return match[2], (match[1] or match[3] or "").strip()


def year_in(cell: str) -> int | None:
    match = _YEAR.fullmatch(cell)
    return int(match[1]) if match else None


def span_start(cell: str) -> int | None:
    """1950 for a year that is written 1950-51 or 1950/1951."""
    match = _YEAR_SPAN.fullmatch(cell)
    if not match:
        return None
    start = int(match[1])
    return start if int(match[2]) in (start + 1, (start + 1) % 100) else None


@lru_cache(maxsize=4096)
def clock_seconds(cell: str) -> int | None:
    """The seconds since midnight of a time such as 06:30, 6:30 PM or 24:00."""
    match = _CLOCK.fullmatch(cell)
    if not match or int(match[1]) > 24:
        return None
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + (12 if match[4] in "Pp" else 0)
    return 3600 * hour + 60 * int(match[2]) + int(match[3] or 0)


def date_and_time(cell: str) -> tuple[str, int | None]:
    """The cell without its time of day, and that time in seconds."""
    if ":" in cell and (time := _TIME_OF_DAY.search(cell, 5)):
        return cell[: time.start()], clock_seconds(time[1])
    if cell[2:3] == ":" and (time := _TIME_FIRST.fullmatch(cell)):
        return time[2], clock_seconds(time[1])
    if len(cell) > 9 and (match := _COMPACT_TIME.fullmatch(cell) or _HOUR_OF_DAY.fullmatch(cell)):
        date, hour, *minute = match.groups("0")
        if int(hour) <= 24:
            return date, 3600 * int(hour) + 60 * sum(map(int, minute))
    return cell, None


def numbered_date(cell: str) -> tuple[int, int] | None:
    """The year and the three digits after it, in 1991032 or 1991-03-d2."""
    match = _NUMBERED_DATE.fullmatch(cell)
    if not match or not 1 <= (digits := int(match[2] or match[3] + match[4])) <= 366:
        return None
    return int(match[1]), digits


@lru_cache(maxsize=4096)
def date_fields(cell: str) -> list[str] | None:
    """The two or three fields of a date as they are written, without any time of day."""
    if _PLAIN_AMOUNT.fullmatch(cell):
        return None
    cell = date_and_time(cell)[0]
    if "_" in cell and (index := _IMAGE_INDEX.fullmatch(cell)):
        return list(index.groups())
    if _COMPACT_DATE.fullmatch(cell):
        return [field for field in (cell[:4], cell[4:6], cell[6:]) if field]
    if cell.isdecimal():
        return None
    # With a single mark between digits, only 01.1950 is surely not a number.
    if re.fullmatch(r"[+-].*|\d*[., ]\d*|\d+([, ]\d+)+(\.\d+)?", cell) and not re.fullmatch(r"0\d\.[12]\d{3}", cell):
        return None
    fields = re.findall(r"\d+|[^\d\s,./'-]+", _DATE_WORDS.sub(" ", _WEEKDAY.sub("", cell)))
    lengths = sorted(len(field) for field in fields if field.isdecimal())
    names = [field for field in fields if not field.isdecimal()]
    if len(fields) not in (2, 3) or len(names) > 1 or not lengths or not all(map(month_number, names)):
        return None
    has_year = lengths[-1] == 4 or (lengths[-1] == 2 and (len(fields) == 3 or bool(names)))
    return fields if has_year and max(lengths[:-1], default=0) <= 2 else None


@lru_cache(maxsize=65536)
def look_of(cell: str) -> Look:
    if _PLAIN_AMOUNT.fullmatch(cell):
        return Look.NUMBER
    cell = plain(cell)
    if is_blank(cell):
        return Look.BLANK
    if year_in(cell) or span_start(cell) or _DECIMAL_YEAR.fullmatch(cell) or date_fields(cell) or numbered_date(cell):
        return Look.DATE
    return Look.NUMBER if number_parts(cell) else Look.TEXT


@dataclass(frozen=True, eq=False)
class Cells:
    """A column of the table. Row i holds `distinct[codes[i]]` and stands on line `lines[i]` of the file."""

    position: int
    raw_heading: str
    unit: str
    aliases: tuple[str, ...]
    distinct: list[str]
    codes: Integers
    lines: Integers

    @classmethod
    def of(
        cls, cells: Sequence[str], *, position: int, heading: str, unit: str, aliases: tuple[str, ...], lines: Integers
    ) -> Self:
        index: dict[str, int] = {}
        codes = np.fromiter((index.setdefault(cell, len(index)) for cell in cells), np.int64, len(cells))
        return cls(
            position=position,
            raw_heading=heading,
            unit=unit,
            aliases=aliases,
            distinct=list(index),
            codes=codes,
            lines=lines,
        )

    def fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def heading(self) -> str:
        """Without the remarks that NOAA's index files add to it."""
        return re.split(r" (?:missing value|https?:)", tidy(self.raw_heading))[0]

    @cached_property
    def texts(self) -> list[str]:
        return self.distinct if "".join(self.distinct).isascii() else [plain(cell) for cell in self.distinct]

    @cached_property
    def role(self) -> str | None:
        return role_of(self.heading)

    @property
    def title(self) -> str:
        return f"column {quoted(self.heading)}" if self.heading else f"column {self.position + 1}"

    def each(self, function: Callable[[str], Any], dtype: type = np.int64) -> NDArray[Any]:
        """The function's value for every row, computed once per distinct cell."""
        return np.array([function(text) for text in self.texts], dtype=dtype)[self.codes]

    @cached_property
    def _sample(self) -> list[tuple[str, int]]:
        """The filled cells of rows from all over the column, with how often each comes."""
        filled = self.codes if len(self.distinct) > _SAMPLED else self.codes[~self.each(is_blank, bool)]
        # An odd stride does not fall in step with the months.
        stride = len(filled) // _SAMPLED | 1
        codes, counts = np.unique(filled[::stride], return_counts=True)
        return [
            (self.texts[code], count)
            for code, count in zip(codes.tolist(), counts.tolist(), strict=True)
            if not is_blank(self.texts[code])
        ]

    def share(self, test: Callable[[str], object]) -> float:
        """About what share of the cells that are not blank pass a test; 0 if all are blank."""
        passing = sum(count for text, count in self._sample if test(text))
        total = sum(count for _, count in self._sample)
        return passing / max(1, total)

    @cached_property
    def holds_numbers(self) -> bool:
        numbers = self.share(number_parts)
        return numbers > 0 and numbers + self.share(is_trace) >= 0.5

    @property
    def cycles(self) -> bool:
        """Whether the cells mostly come in one order, as months and days do and small measurements do not."""
        pairs = self.codes[:-1] * len(self.distinct) + self.codes[1:]
        counts = np.sort(np.unique(pairs[:5000], return_counts=True)[1])
        return bool(counts[-2 * len(self.distinct) :].sum() >= 0.8 * counts.sum())

    def filled_down(self) -> Self:
        """Where a value is written only on its first row, as merged cells leave it, the column with it on all."""
        if "" not in self.texts:
            return self
        empty = self.codes == self.texts.index("")
        if empty[0] or empty.mean() < 0.45:
            return self
        above = self.codes[np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty))))]
        used, codes = np.unique(above, return_inverse=True)
        return replace(self, distinct=[self.distinct[code] for code in used], codes=codes)

    def without_times(self) -> tuple[Self, Integers | None]:
        """The column with only its dates, and the seconds since midnight of each row if it has times of day."""
        if not self.share(lambda text: date_and_time(text)[1]):
            return self, None
        index: dict[str, int] = {}
        codes = []
        seconds = []
        for date, time in map(date_and_time, self.texts):
            codes.append(index.setdefault(date, len(index)))
            seconds.append(time or 0)
        return replace(self, distinct=list(index), codes=np.array(codes)[self.codes]), np.array(seconds)[self.codes]

    @cached_property
    def groups(self) -> Integers:
        """For each row, a number that is the same for cells that differ only in case and spacing."""
        index: dict[str, int] = {}
        return self.each(lambda text: index.setdefault(" ".join(text.casefold().split()), len(index)))

    def cell(self, row: int) -> str:
        return self.distinct[self.codes[row]]

    def first_row_with(self, text: str) -> int:
        return int(np.argmax(self.codes == self.texts.index(text)))

    def fault(self, row: int, problem: str, option: str = "") -> InputError:
        shown = quoted(self.cell(row)) if self.cell(row) else "the empty cell"
        message = f"Line {self.lines[row]}, {self.title}: {shown} {problem}"
        return Question(message, option) if option else BadLine(message, int(self.lines[row]))


@dataclass(frozen=True, eq=False)
class Figures(Cells):
    """A column that was parsed in bulk with this decimal mark. Its cells are only a sample of its rows."""

    values: Array
    mark: str


def same_text(first: Sequence[str], second: Sequence[str]) -> bool:
    return [folded(cell) for cell in first if cell] == [folded(cell) for cell in second if cell]
