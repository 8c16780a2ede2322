"""From text to rows of cells: finds the separator."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from engine.data.readers.cells import Look, look_of
from engine.messages import InputError

T = TypeVar("T")

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|//|%|!)")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False


@dataclass(frozen=True)
class Rows:
    """The rows that are not empty. Where spaces separate cells, an empty cell leaves no trace."""

    rows: list[Row]
    separator: str


def spread(items: Sequence[T], most: int = 400) -> Sequence[T]:
    """An even sample of a long sequence."""
    return items[:: len(items) // most + 1]


def _cells(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _score(lines: Sequence[str], separator: str) -> float:
    """How well a separator cuts the lines: into rows of equal width, with a date and numbers in them."""
    widths: Counter[int] = Counter()
    total = 0.0
    for line in lines:
        looks = [look_of(cell) for cell in _cells(line, separator)]
        if len(looks) > 1 and (Look.DATE in looks or Look.NUMBER in looks):
            widths[len(looks)] += 1
            total += 1 + (Look.DATE in looks)
    return total + max(widths.values(), default=0)


def _separator(lines: list[str]) -> str:
    sample = [line[:20_000] for line in spread([line for line in lines if line.strip() and not _COMMENT.match(line)])]
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS}
    best = max(scores.values())
    # "1950 1 12,5" falls apart at its commas too, so these yield to spaces unless they do as well.
    return next(separator for separator, score in scores.items() if score >= best * (0.98 if separator == "," else 0.7))


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, str]]:
    """Each line with its number; a quoted cell that holds line breaks joins its lines into one."""
    opens = re.compile(rf'(^|{re.escape(separator)}) *"([^"]|"")*$')
    index = 0
    while index < len(lines):
        record, used = lines[index], 1
        if separator != SPACES and record.count('"') % 2 and opens.search(record):
            following = lines[index + 1 : index + 20]
            closing = next((i for i, line in enumerate(following) if line.count('"') % 2), None)
            if closing is None:
                raise InputError(f"Line {index + 1} opens a quotation mark that is not closed.")
            record, used = " ".join([record, *following[: closing + 1]]), closing + 2
        yield index + 1, record
        index += used


def split(text: str, on_progress: Callable[[float], None]) -> Rows:
    lines = text.split("\n")
    if declared := re.match(r'"?sep=(.)"?[\s,;]*$', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    rows = []
    for number, line in _records(lines, separator):
        if number % 5000 == 0:
            on_progress(number / len(lines))
        comment = _COMMENT.match(line)
        cells = _cells(line[comment.end() :] if comment else line, separator)
        if any(cells):
            rows.append(Row(number, cells, bool(comment)))
    return Rows(rows, separator)
