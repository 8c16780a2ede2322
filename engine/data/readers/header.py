"""Finds the columns' names and units among the rows above the body."""

import re
from dataclasses import dataclass

from engine.data.readers.splitting import Row
from engine.data.readers.vocabulary import month_number, role_of, unit_in

_UNIT_ROW_FILLER = re.compile(r"[(\[].*[)\]]|-+|units?:?|\d+[sdn]|[ymd/.-]+", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """All three are empty if the table has no header."""

    names: list[str]
    units: list[str]
    rows: list[Row]


def _known_words(row: Row) -> int:
    return sum(bool(month_number(cell) or role_of(cell)) and not unit_in(cell) for cell in row.cells)


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    units = [cell for cell in cells if unit_in(cell) or _UNIT_ROW_FILLER.fullmatch(cell)]
    return 2 * len(units) >= len(cells) and not any(role_of(cell) in ("year", "date") for cell in cells)


def _spaced_cells(cells: list[str]) -> list[str]:
    """Where spaces separate cells, "Rain (mm)" arrives as two."""
    joined: list[str] = []
    for cell in cells:
        if joined and cell.startswith(("(", "[")) and not joined[-1].endswith((")", "]")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _aligned(row: Row, width: int, spaced: bool) -> list[str] | None:
    """The row's cells, one per column, if it can be a row of the header."""
    cells = _spaced_cells(row.cells) if spaced else row.cells
    known = _known_words(row)
    if row.is_comment and not (known and len(cells) == width):
        return None
    if spaced and len(cells) == width - 1 and known:
        # The heading over the years, or over R's row names, is often left out.
        return ["", *cells]
    if spaced:
        return cells if len(cells) == width or known >= 12 else None
    filled = sum(map(bool, cells))
    if len(cells) < width and not (known and filled >= 2):
        return None
    return cells if filled >= min(2, width) or (filled and not cells[0]) else None


def find_header(above: list[Row], width: int, *, spaced: bool) -> Header:
    block: list[tuple[Row, list[str] | None]] = []
    for row in reversed(above[-6:]):
        cells = _aligned(row, width, spaced)
        if cells is None and not _is_units(row):
            break
        block.append((row, cells))
    named = [(row, cells) for row, cells in block if cells and not _is_units(row)]
    if not named:
        return Header([], [], [row for row, _ in block])

    # The nearest row wins a tie. Rows above the chosen one are titles.
    chosen, names = max(named, key=lambda entry: (min(_known_words(entry[0]), 3), sum(map(bool, entry[1]))))
    block = [(row, cells) for row, cells in block if row.line >= chosen.line]
    units = [unit_in(name) if unit_in(name) != name else "" for name in names]
    for row, cells in block:
        if cells and _is_units(row):
            below = [*map(unit_in, cells), *[""] * len(names)]
            units = [own or other for own, other in zip(units, below, strict=False)]
    return Header(names, units, [row for row, _ in block])
