"""From a file to its series: decode, split into cells, find the table, recognise its layout."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from engine.data.readers.decoding import decode
from engine.data.readers.layouts import series_in
from engine.data.readers.splitting import split
from engine.data.readers.structure import find_table
from engine.data.readers.vocabulary import folded, without_unit
from engine.data.series import Series
from engine.messages import InputError, Notice, listed, quoted

LARGEST_FILE = 200_000_000


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"There is no such file in {path.absolute().parent}.") from None
    except OSError as error:
        raise InputError(f"The file cannot be opened: {error.strerror}.") from error
    if len(content) > LARGEST_FILE:
        raise InputError(f"The file is larger than the limit of {LARGEST_FILE // 10**6} MB. Split it by station.")
    return content


def read_file(path: str | os.PathLike[str], *, on_progress: Callable[[float], None] = lambda _: None) -> list[Series]:
    """Every series in a CSV or text file. `on_progress` is told the share done, and may raise to stop."""
    path = Path(path)
    notes: list[Notice] = []
    try:
        text = decode(_content(path), notes)
        rows = split(text, lambda done: on_progress(0.5 * done))
        table = find_table(rows, notes)
        on_progress(0.7)
        found = series_in(table, path.stem, notes)
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None
    return [replace(series, source=path.name, notes=(*notes, *series.notes)) for series in found]


def read_series(specification: str) -> Series:
    """The series that `FILE` or `FILE::NAME` stands for. The name's letter case and unit do not matter."""
    path, _, name = specification.partition("::")
    found = read_file(path)
    names = listed((series.name for series in found), most=40)
    if not name:
        if len(found) == 1:
            return found[0]
        raise InputError(f"{Path(path).name} holds {len(found)} series; choose one as FILE::NAME from {names}.")
    for simplified in (str.casefold, lambda text: folded(without_unit(text))):
        matches = [series for series in found if simplified(series.name) == simplified(name.strip())]
        if len(matches) == 1:
            return matches[0]
    raise InputError(f"{Path(path).name} has no series named {quoted(name)}. It holds {names}.")
