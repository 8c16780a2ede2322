"""The files that the open series came from, and those files read again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.core.errors import InputError
from engine.core.progress import Progress, part_of
from engine.core.wording import listed
from engine.data import ReadOptions, Series
from engine.data.amendments import logged
from engine.data.collection import Collection
from engine.data.provenance import FromFile
from engine.data.readers import attempt, sources
from engine.data.readers.options import Reading
from engine.data.readers.source import Source
from engine.editing.update.matching import name_in_file

# It would cut off the very lines that a newer file adds.
_FORGOTTEN_OPTION = "last_line"


def with_origins(source: Source, reading: Reading) -> list[Series]:
    """The series of a reading, each knowing how to read it again."""
    paths = tuple(str(path.absolute()) for path in source.paths)
    options = reading.options.changed_texts()
    options.pop(_FORGOTTEN_OPTION, None)
    return [
        replace(series, origin=FromFile(paths, options, series.name, series.unit, series.kind, len(reading.series)))
        for series in reading.series
    ]


def imported(source: Source, reading: Reading) -> list[Series]:
    """The series of a reading, as a project takes them in."""
    return [logged(series, f"Opened from {source.name}.") for series in with_origins(source, reading)]


@dataclass(frozen=True, eq=False)
class Group:
    """The open series that were read from one source with the same options. `paths` may not be known."""

    name: str
    paths: tuple[Path, ...]
    options: Mapping[str, str]
    members: tuple[Series, ...]

    def came_from(self, source: Source) -> bool:
        return source.name == self.name or bool(
            {path.name for path in source.paths} & {path.name for path in self.paths}
        )


def groups_of(collection: Collection) -> list[Group]:
    """A series that does not know its origin, as in a project of format 1, counts as read with no options."""
    members: dict[tuple[str, tuple[str, ...], tuple[tuple[str, str], ...]], list[Series]] = {}
    for series in collection.series:
        if isinstance(series.origin, FromFile):
            key = (series.source, series.origin.paths, tuple(sorted(series.origin.options.items())))
            members.setdefault(key, []).append(series)
        elif series.origin is None:
            members.setdefault((series.source, (), ()), []).append(series)
    return [
        Group(name, tuple(map(Path, paths)), dict(options), tuple(series))
        for (name, paths, options), series in members.items()
    ]


def may_continue(collection: Collection, source: Source, series: Sequence[Series]) -> bool:
    """Whether a file that is about to be imported has series of the same names as open ones, but other values."""
    open_series = {name_in_file(member): member for group in groups_of(collection) for member in group.members}
    namesakes = ((open_series.get(one.name), one) for one in series if source.paths)
    return any(
        old and old.step == new.step and not np.array_equal(old.values, new.values, True) for old, new in namesakes
    )


@dataclass(frozen=True, eq=False)
class Offer:
    """The series of a file, read as these groups were. It may continue any one of them, or none."""

    source: Source
    series: tuple[Series, ...]
    groups: tuple[Group, ...]


def _offers(source: Source, groups: Sequence[Group], options: Mapping[str, str], progress: Progress) -> Iterator[Offer]:
    """One for each way in which the groups were read, if the file can be read so."""
    ways: dict[ReadOptions, list[Group]] = {}
    for group in groups:
        ways.setdefault(ReadOptions.from_text({**group.options, **options}), []).append(group)
    errors = []
    for number, (way, alike) in enumerate(ways.items()):
        report = part_of(progress.stage(f"Reading {source.name}", 0, 1), number, len(ways))
        report(0)
        reading = attempt(source, way, report)
        if not reading.error:
            yield Offer(source, tuple(with_origins(source, reading)), tuple(alike))
        elif alike[0].came_from(source):
            raise reading.error
        else:
            errors.append(reading.error)
    if len(errors) == len(ways):
        raise errors[0]


def _found(path: Path, folder: Path | None) -> Path:
    """A file that has moved is looked for in the project's own folder."""
    if folder and not path.exists() and (folder / path.name).exists():
        return folder / path.name
    return path


def read_files(
    collection: Collection,
    paths: Sequence[Path],
    progress: Progress | None = None,
    options: Mapping[str, str] | None = None,
) -> list[Offer]:
    """These files, read as the open series were. `options`, as typed, override the remembered ones."""
    groups = groups_of(collection)
    if not groups:
        raise InputError("There are no series to update. Open the file first.")
    offers: list[Offer] = []
    for source in sources(list(paths)):
        its_own = [group for group in groups if group.came_from(source)]
        offers += _offers(source, its_own or groups, options or {}, progress or Progress())
    return offers


def read_remembered(
    collection: Collection,
    folder: Path | None = None,
    progress: Progress | None = None,
    options: Mapping[str, str] | None = None,
) -> tuple[list[Offer], list[Path]]:
    """Every file that the open series came from, read again; and those that are no longer there."""
    groups = [group for group in groups_of(collection) if group.paths]
    if not groups:
        raise InputError("The project does not know the files of its series. Choose the newer file; it is remembered.")
    offers: list[Offer] = []
    lost = []
    for group in groups:
        paths = tuple(_found(path, folder) for path in group.paths)
        if missing := [path for path in paths if not path.exists() and "*" not in path.name]:
            lost += missing
        else:
            offers += _offers(Source(group.name, paths), [group], options or {}, progress or Progress())
    if not offers:
        raise InputError(f"Cannot find {listed(dict.fromkeys(lost), most=3)}. Choose the file where it is now.")
    return offers, lost
