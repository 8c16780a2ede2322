"""Finds the table among a file's rows: preamble, header, body and footer."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from engine.data.readers.cells import Cells, Look, look_of, same_text, tidy, year_in
from engine.data.readers.header import Header, find_header
from engine.data.readers.splitting import SPACES, Row, Rows, spread
from engine.data.readers.vocabulary import is_summary, role_of
from engine.messages import InputError, Notice, counted, listed, quoted

_FIGURES = (Look.NUMBER, Look.DATE)
_RULE = re.compile(r"[-=_*+~|: ]*")


@dataclass(frozen=True)
class RawTable:
    """`anchor` is the column whose years or dates mark the rows of the body."""

    columns: list[Cells]
    anchor: Cells
    separator: str


@dataclass(frozen=True)
class _Shape:
    """What a typical row of the body is like."""

    width: int
    anchor: int
    anchor_looks: tuple[Look, ...]
    figures: int

    def anchor_cell(self, row: Row) -> str:
        return row.cells[self.anchor] if self.anchor < len(row.cells) else ""

    def fits(self, row: Row) -> bool:
        if row.is_comment or look_of(self.anchor_cell(row)) not in self.anchor_looks:
            return False
        if len(row.cells) == self.width:
            return True
        return 2 * sum(look_of(cell) is Look.TEXT for cell in row.cells[self.anchor :]) < len(row.cells) - self.anchor


def _figures(row: Row) -> int:
    return sum(look_of(cell) in _FIGURES for cell in row.cells)


def _shape(rows: list[Row]) -> _Shape:
    sample = [row for row in spread([row for row in rows if not row.is_comment]) if _figures(row)]
    if not sample:
        raise InputError("No rows of dates and numbers were found.")
    weights: Counter[int] = Counter()
    for row in sample:
        weights[len(row.cells)] += _figures(row)
    width = weights.most_common(1)[0][0]
    typical = [row for row in sample if len(row.cells) == width]
    figures = int(np.median([_figures(row) for row in typical]))
    for looks in ((Look.DATE,), _FIGURES):
        counts = np.sum([[look_of(cell) in looks for cell in row.cells] for row in typical], axis=0)
        if counts.max() >= len(typical) / 2:
            break
    likely = np.flatnonzero(counts >= 0.9 * counts.max()).tolist()
    # A station number can look like a year; a heading settles it.
    headed = {i for row in rows[:200] for i, cell in enumerate(row.cells) if role_of(cell) in ("year", "date")}
    varying = {i for i in likely if len({row.cells[i] for row in typical}) > 1}
    return _Shape(width, min(likely, key=lambda i: (i not in headed, i not in varying, i)), looks, figures)


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)))


def _body_start(rows: list[Row], fitting: list[int], shape: _Shape) -> int:
    """Skips lines such as "From,1901" or "1948 2026", which have a year in the right place by chance."""
    for order, index in enumerate(fitting[:-1][:10]):
        row = rows[index]
        is_span = len(row.cells) == 2 < shape.width and all(map(year_in, row.cells))
        run_end = next((i for i in range(index, len(rows)) if not shape.fits(rows[i])), len(rows))
        before_header = run_end < fitting[-1] and run_end - index <= 3 and _figures(rows[run_end]) < shape.figures
        if not (is_span or (before_header and _figures(row) < shape.figures)):
            return fitting[order]
    return fitting[min(10, len(fitting) - 1)]


def _refuse_bad_date(row: Row, shape: _Shape) -> None:
    """A row of values beside the body, whose date is mistyped, must not pass for a header or a footer."""
    cell = shape.anchor_cell(row)
    mistyped = sum(map(str.isdigit, cell)) >= 3 and not re.search(r"[^\W\d]{3}|\d{4} ?- ?\d{4}", cell)
    others = _figures(row) - (look_of(cell) in _FIGURES)
    if mistyped and not row.is_comment and len(row.cells) == shape.width and others >= max(1, shape.figures / 2):
        raise InputError(f"Line {row.line}: {quoted(cell)} is not a date or a year.")


def _body(rows: list[Row], shape: _Shape, header: Header, skipped: list[Row]) -> list[Row]:
    body = []
    for row in rows:
        if shape.fits(row):
            body.append(row)
        elif row.is_comment or any(map(is_summary, row.cells)):
            skipped.append(row)
        elif not _is_rule(row) and not any(same_text(row.cells, other.cells) for other in header.rows):
            cell = shape.anchor_cell(row)
            found = f"{quoted(cell)} is not a date or a year" if cell else "the date or year is missing"
            raise InputError(f"Line {row.line}: {found}. Correct the line, or remove it.")
    return body


def _check_widths(body: list[Row], width: int, separator: str, notes: list[Notice]) -> None:
    short = []
    for row in body:
        if len(row.cells) > width and any(row.cells[width:]):
            hint = " A comma inside a number or a name needs quotation marks." if separator == "," else ""
            raise InputError(f"Line {row.line} has {len(row.cells)} cells, but the table has {width} columns.{hint}")
        if len(row.cells) < width:
            short.append(row)
    if short and separator == SPACES and short[0] is not body[-1]:
        raise InputError(
            f"Line {short[0].line} has {len(short[0].cells)} cells where {width} are expected, and spaces do not "
            "show which are missing. Write NA for each missing value."
        )
    if short:
        notes.append(
            Notice(
                "short_rows",
                f"The last columns have no cells on line {listed(row.line for row in short)}, and count as missing. "
                "If a cell was lost from the middle of a line, the values after it are in the wrong columns.",
            )
        )


def find_table(split: Rows, notes: list[Notice]) -> RawTable:
    rows = split.rows
    shape = _shape(rows)
    fitting = [index for index, row in enumerate(rows) if shape.fits(row)]
    if not fitting:
        raise InputError("No rows of dates and numbers were found.")
    start, stop = _body_start(rows, fitting, shape), fitting[-1] + 1
    above, below = ([row for row in part if not _is_rule(row)] for part in (rows[:start], rows[stop:]))
    for row in above[-1:] + below[:1]:
        _refuse_bad_date(row, shape)

    header = find_header(above, shape.width, spaced=split.separator == SPACES)
    skipped = [row for row in above if row not in header.rows and not row.is_comment] + below
    body = _body(rows[start:stop], shape, header, skipped)
    width = len(header.names) or (shape.width if split.separator == SPACES else max(len(row.cells) for row in body))
    _check_widths(body, width, split.separator, notes)
    if left_out := sorted(row.line for row in skipped if _figures(row) >= max(1, shape.figures - 1)):
        notes.append(
            Notice(
                "lines_skipped",
                f"Left out as titles, totals or comments: {counted(len(left_out), 'line')} with numbers "
                f"(line {listed(left_out)}). If any is an observation, give it a date like the others.",
            )
        )

    lines = np.array([row.line for row in body])
    transposed = zip_longest(*(row.cells for row in body), fillvalue="")
    described = zip_longest(header.names, header.units, transposed, fillvalue="")
    columns = [
        Cells.of(position, tidy(name), unit, cells or [""] * len(body), lines)
        for position, (name, unit, cells) in enumerate(described)
    ]
    return RawTable(columns, columns[shape.anchor], split.separator)
