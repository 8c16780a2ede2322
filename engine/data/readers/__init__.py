"""From a file, or pasted text, to its series. A format is known by its content, not its name.

The readers of the formats are imported where they are used, which keeps them off the window's start-up path.
"""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from engine.core.errors import InputError
from engine.core.files import reading_fault
from engine.core.wording import listed, quoted
from engine.data.panel import Panel, panels
from engine.data.readers.assembly import check_limits
from engine.data.readers.districts.reading import open_districts, with_places
from engine.data.readers.options import Reading, ReadOptions
from engine.data.readers.source import Source
from engine.data.readers.vocabulary import LAYER_MARK, folded, without_unit
from engine.data.series import Series
from engine.data.units import kind_of
from engine.forms.settings import AUTOMATIC

_MOST_NAMED = 40
_already_read: ContextVar[dict[tuple[str, ReadOptions], list[Series]]] = ContextVar("already_read")


def sources(paths: list[Path]) -> list[Source]:
    """A source for each path, but one for files that continue one another, as far as their names show."""
    from engine.data.readers.choice import grouped

    return grouped(paths)


def _labelled(series: Series, source: Source, reading: Reading) -> Series:
    """With its source, the notes on the whole file, and the unit and kind that the options give."""
    options = reading.options
    unit = options.unit or series.unit
    by_unit = kind_of(unit, series.step)
    known = (by_unit or series.kind) if options.unit else (series.kind or by_unit)
    kind = known if options.kind == AUTOMATIC else options.kind
    return replace(series, unit=unit, kind=kind, source=source.name, notes=(*reading.notes, *series.notes))


def _first_few(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(text for text in texts if text))
    return ", ".join(distinct[:3])


def attempt(
    source: Source, options: ReadOptions, on_progress: Callable[[float], None] = lambda _: None, *, named: str = ""
) -> Reading:
    """Read a source. Bad input does not raise, but is kept in the reading with all that was learnt before it."""
    from engine.data.readers.advice import advised

    started = time.monotonic()
    reading = _attempt(source, options, on_progress, named)
    if reading.error:
        seconds = time.monotonic() - started
        reading.error = advised(reading, lambda other: _attempt(source, other, on_progress, named), seconds)
    return reading


def _attempt(source: Source, options: ReadOptions, on_progress: Callable[[float], None], named: str) -> Reading:
    from engine.data.readers.choice import series_of

    reading = Reading(options, on_progress, named=named)
    reading.concerns("unit", "kind")
    try:
        open_districts(reading)
        unlabelled = with_places(series_of(source, reading), reading)
        check_limits(series=len(unlabelled))
    except OSError as error:
        reading.error = InputError(f"{source.name}: The file cannot be read: {reading_fault(error)}")
    except InputError as error:
        reading.fail(error, source.name)
    else:
        reading.series = [_labelled(series, source, reading) for series in unlabelled]
        reading.detected["unit"] = _first_few(series.unit for series in reading.series)
        reading.detected["kind"] = _first_few(series.kind for series in reading.series)
    return reading


def _read(path: Path, options: ReadOptions, named: str = "") -> list[Series]:
    reading = attempt(sources([path])[0], options, named=named)
    if reading.error:
        raise reading.error
    return reading.series


def read_file(path: str | os.PathLike[str], options: ReadOptions | None = None) -> list[Series]:
    """Every series in a file, or in a folder of IMD grids or NetCDF files."""
    return _read(Path(path), options or ReadOptions())


@contextmanager
def each_file_once() -> Iterator[None]:
    """Meanwhile, several series of one file are taken from one reading of it."""
    token = _already_read.set({})
    try:
        yield
    finally:
        _already_read.reset(token)


def _opened(specification: str, options: ReadOptions | None) -> tuple[list[Series], str]:
    """The series of the FILE in `FILE::NAME::option=value`, and the NAME."""
    path, *parts = specification.split("::")
    options = options or ReadOptions()
    described = ReadOptions.describe()
    names = []
    for part in parts:
        key, equals, text = part.partition("=")
        key = key.strip().replace("-", "_")
        if equals and key in described:
            options = replace(options, **{key: described[key].parse(text)})
        else:
            names.append(part)
    name = "::".join(names).strip()
    already_read = _already_read.get({})
    in_file = already_read.get((path, options), [])
    # Any other name may be that of a column which is read only when it is named.
    if not any(series.name.casefold() == name.casefold() for series in in_file):
        in_file = already_read[path, options] = _read(Path(path), options, name)
    return in_file, name


def _names(several: list[Series]) -> str:
    return listed((series.name for series in several), most=_MOST_NAMED)


def _named(in_file: list[Series], name: str) -> Series:
    source = in_file[0].source
    wanted = folded(without_unit(name))
    tests: tuple[Callable[[Series], bool], ...] = (
        lambda series: series.name.casefold() == name.casefold(),
        lambda series: folded(without_unit(series.name)) == wanted,
        lambda series: any(folded(without_unit(alias)) == wanted for alias in series.aliases),
        lambda series: folded(series.variable) == wanted,
    )
    for test in tests:
        matches = [series for series in in_file if test(series)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(f"{source} has several series named {quoted(name)}. It holds {_names(matches)}.")
    raise InputError(f"{source} has no series named {quoted(name)}. It holds {_names(in_file)}.")


def _variable_names(series: Series) -> tuple[str, str]:
    """With and without its level: 'z @ level 850' and 'z'."""
    return series.variable, series.variable.partition(LAYER_MARK)[0]


def read_selection(specification: str, options: ReadOptions | None = None) -> list[Series]:
    """All the series of `FILE`, or those that `FILE::NAME` picks: one series, or every one of a variable."""
    in_file, name = _opened(specification, options)
    if name in ("", "*"):
        return in_file
    of_variable = [series for series in in_file if folded(name) in map(folded, _variable_names(series))]
    return of_variable or [_named(in_file, name)]


def read_series(specification: str, options: ReadOptions | None = None) -> Series:
    """The series that `FILE` or `FILE::NAME` stands for. The name's letter case and unit do not matter."""
    selected = read_selection(specification, options)
    if len(selected) > 1:
        raise InputError(
            f"{selected[0].source} holds {len(selected)} series; choose one as FILE::NAME from {_names(selected)}."
        )
    return selected[0]


def read_panel(specification: str, options: ReadOptions | None = None) -> Panel:
    """The stations or cells of `FILE`, or of `FILE::VARIABLE` where it holds several variables."""
    selected = read_selection(specification, options)
    by_variable = panels(selected)
    if len(by_variable) > 1:
        names = listed((panel.series[0].variable or panel.series[0].name for panel in by_variable), most=_MOST_NAMED)
        raise InputError(f"{selected[0].source} holds several variables; choose one as FILE::NAME from {names}.")
    return by_variable[0]
