"""From a file of districts or of coordinates to its features."""

import contextlib
import os
from pathlib import Path

from engine.core.errors import InputError, Question
from engine.core.files import reading_fault
from engine.data.readers.districts import geojson, shapefiles
from engine.data.readers.districts.features import Features, check_size
from engine.data.readers.text.decoding import content_of

_HEAD_LENGTH = 4000


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_LENGTH)


def _archive_and_member(path: Path) -> tuple[Path, str]:
    """'a.zip/b.shp' names one of several shapefiles in an archive."""
    for parent in path.parents:
        if parent.suffix.lower() == ".zip" and parent.is_file():
            return parent, path.relative_to(parent).as_posix()
    return path, ""


def shapefiles_in(path: str | os.PathLike[str]) -> list[str]:
    """The path of each shapefile in the archive that this is, or is inside. There are none for any other file."""
    with contextlib.suppress(OSError, InputError):
        archive, _ = _archive_and_member(Path(path))
        if _head(archive).startswith(b"PK"):
            return [str(archive / name) for name in shapefiles.zipped_names(archive)]
    return []


def holds_shapes(path: Path) -> bool:
    """Whether it is a part of a shapefile, a zipped one, or GeoJSON. False for whatever cannot be opened."""
    try:
        if path.suffix.lower() in shapefiles.SUFFIXES and ".shp" in shapefiles.beside(path):
            return True
        return path.is_file() and (geojson.is_geojson(_head(path)) or bool(shapefiles_in(path)))
    except OSError:
        return False


def sort_out_shapes(paths: list[Path]) -> tuple[list[Path], list[Path]]:
    """The files of shapes, with each shapefile named once by its .shp; and the other files."""
    shapes = [path for path in paths if holds_shapes(path)]
    whole = (
        shapefiles.beside(path).get(".shp", path) if path.suffix.lower() in shapefiles.SUFFIXES else path
        for path in shapes
    )
    return list(dict.fromkeys(whole)), [path for path in paths if path not in shapes]


def _features(path: Path, projection: str) -> Features:
    archive, member = _archive_and_member(path)
    if not archive.exists():
        raise InputError(f"There is no such file in {path.absolute().parent}.")
    if archive.is_dir():
        raise InputError("This is a folder, not a file.")
    if shapefiles_in(archive):
        return shapefiles.features_of(shapefiles.zipped_parts(archive, member), path.name, projection)
    if path.suffix.lower() in shapefiles.SUFFIXES:
        return shapefiles.features_of(shapefiles.loose_parts(path), path.name, projection)
    check_size(archive.stat().st_size)
    content = content_of(archive)
    check_size(len(content))
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return geojson.features_of(content, path.name, projection)
    from engine.data.readers.districts import coordinates  # It loads all the readers of tables.

    return coordinates.features_of(content, path.name)


def read_features(path: str | os.PathLike[str], projection: str = "") -> Features:
    """Of a shapefile, a zipped one, GeoJSON, or a table of coordinates. `projection` overrides the file's own."""
    path = Path(path)
    try:
        return _features(path, projection)
    except OSError as error:
        raise InputError(f"{path.name}: The file cannot be read: {reading_fault(error)}") from None
    except Question as question:
        if question.option in ("regions", "projection"):
            raise Question(f"{path.name}: {question}", question.option) from None
        raise InputError(f"{path.name}: {question}") from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
