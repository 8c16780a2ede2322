"""Tables and results as CSV, JSON, clipboard text and console text."""

import json
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.files import replacing, safe_name, write_file
from engine.core.notices import Notice
from engine.core.output_folder import one_run
from engine.core.precedence import give_way
from engine.results.gis import gis_suffix, write_gis
from engine.results.result import Result
from engine.results.table import Column, Table, flattened, row_batches

_NUMBERS = re.compile(r"-?[\d.]+(e[+-]\d+)?([ :]-?[\d.]+(e[+-]\d+)?)*")


def _inert(text: str) -> str:
    """Text that no spreadsheet will take for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBERS.fullmatch(text) else text


def _cells(column: Column, rows: slice | list[int], separator: str, decimal_mark: str) -> list[str]:
    cells = column.exact_cells(rows)
    if column.is_number:
        return cells if decimal_mark == "." else [cell.replace(".", decimal_mark) for cell in cells]
    fields = {text: _field(text, separator) for text in set(cells)}
    return [fields[text] for text in cells]


def _field(text: str, separator: str) -> str:
    """Inert, and quoted as RFC 4180 has it."""
    text = _inert(text)
    if any(mark in text for mark in (separator, '"', "\n", "\r")):
        doubled = text.replace('"', '""')
        return f'"{doubled}"'
    return text


def _heading(names: Iterable[str], separator: str) -> str:
    return separator.join(_field(name, separator) for name in names) + "\n"


def _lines(columns: Sequence[Column], rows: slice | list[int], separator: str, decimal_mark: str = ".") -> str:
    """Numbers need no quoting, so this is quicker than the csv module. As there, no line is left blank."""
    by_row = zip(*(_cells(column, rows, separator, decimal_mark) for column in columns), strict=True)
    return "".join([(separator.join(cells) or '""') + "\n" for cells in by_row])


def clipboard_text(columns: Sequence[Column], rows: Iterable[int], *, header: bool, decimal_mark: str) -> str:
    """Tab-separated cells. A spreadsheet reads pasted numbers with the computer's own decimal mark."""
    heading = ""
    if header:
        columns = flattened(columns)
        heading = _heading((column.label for column in columns), "\t")
    order = list(rows)
    parts = [heading]
    for batch in row_batches(range(len(order)), len(columns)):
        give_way()
        parts.append(_lines(columns, order[batch], "\t", decimal_mark))
    return "".join(parts)


def console_text(table: Table) -> str:
    """The table in aligned columns, rounded for reading, without empty columns and those of ranks."""
    aligned = []
    for column in table.columns:
        if column.name.endswith("_rank") or column.is_empty:
            continue
        cells = [column.name, *(column.shown(row) for row in range(len(table)))]
        width = max(map(len, cells))
        aligned.append([cell.rjust(width) if column.is_number else cell.ljust(width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*aligned, strict=True))


def write_csv(
    table: Table,
    path: str | os.PathLike[str],
    *,
    for_excel: bool = False,
    separator: str = ",",
    decimal_mark: str = ".",
    on_progress: Callable[[float], None] = lambda _: None,
) -> None:
    """UTF-8 at full precision. `for_excel` adds the byte-order mark by which Excel knows UTF-8.

    An Excel with a `decimal_mark` of "," expects a `separator` of ";".
    `on_progress` takes the share done. If it raises, the writing stops and any old file is kept.
    """
    columns = flattened(table.columns)
    with replacing(Path(path)) as file:
        heading = _heading((column.name for column in columns), separator)
        file.write(heading.encode("utf-8-sig" if for_excel else "utf-8", "replace"))
        for rows in row_batches(range(len(table)), len(columns)):
            on_progress(rows.start / len(table))
            file.write(_lines(columns, rows, separator, decimal_mark).encode("utf-8", "replace"))


def _plain(value: Any) -> Any:
    """The value in JSON's own types. JSON has no NaN or infinity, so those become null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _stored(notice: Notice) -> dict[str, Any]:
    """A note stays among the warnings, where released programs look for its code."""
    entry = {"code": notice.code, "text": notice.text}
    return {**entry, "note": True} if notice.is_note else entry


def write_result(result: Result, folder: str | os.PathLike[str]) -> None:
    """Write each table as NAME.csv, and the headline, summary values, warnings and notes as summary.json.

    A table of places is also written for a GIS, as NAME.nc or NAME.geojson. The files replace those of the
    last result that was written to the folder, all or none. Any other file there stays.
    """
    warnings = [_stored(notice) for notice in result.warnings]
    summary = {"headline": result.headline, **_plain(result.summary), "warnings": warnings}
    text = json.dumps(summary, indent=2, ensure_ascii=False) + "\n"
    with one_run(Path(folder)) as new:
        for table in result.tables.values():
            write_csv(table, new / f"{safe_name(table.name)}.csv")
            if suffix := gis_suffix(table):
                write_gis(table, new / f"{safe_name(table.name)}{suffix}")
        write_file(new / "summary.json", text.encode("utf-8", "replace"))
