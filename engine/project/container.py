"""The project file: a zip archive of project.json and arrays.bin. docs/developers/project-file.md describes it."""

import io
import json
import os
import re
import shutil
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from engine import __version__
from engine.core.errors import InputError
from engine.core.files import reading_fault, replacing
from engine.core.notices import Notice
from engine.project.codec import UNREADABLE, Encoder
from engine.project.document import document_of, project_of
from engine.project.model import Project
from engine.project.schema.migrations import FORMAT, Document, migrate

_DOCUMENT = "project.json"
_ARRAYS = "arrays.bin"
LIMITS = {_DOCUMENT: 250_000_000, _ARRAYS: 2_000_000_000}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, *UNREADABLE)


class _TooNew(InputError):
    """A newer version saved the file, in a form that this one can make nothing of."""


def _check_size(path: Path, part: str, size: int) -> None:
    if size > LIMITS[part]:
        raise InputError(
            f"{path.name} is too large: it holds {size / 1e6:,.0f} MB, and the limit is {LIMITS[part] / 1e6:,.0f} "
            f"MB. A project needs fewer grids or sequences."
        )


def _holds_what_is_not_understood(path: Path) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113  (Path's may raise, and the write will say why.)
        return False
    try:
        return bool(open_project(path).omissions)
    except InputError as error:
        return isinstance(error, _TooNew)


def _as_json(document: Document) -> str:
    """An item at a time, since no other thread runs during a call of `json.dumps`, and the window would stall."""

    def text(value: object) -> str:
        if isinstance(value, list):
            return f"[{', '.join(json.dumps(item, allow_nan=False) for item in value)}]"
        return json.dumps(value, allow_nan=False)

    return "{" + ", ".join(f"{text(key)}: {text(value)}" for key, value in document.items()) + "}"


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Whatever goes wrong, a file that was there before stays whole.

    A project file that this version cannot read in full is never replaced, since the rest of it would be lost.
    """
    path = Path(path)
    if _holds_what_is_not_understood(path):
        raise InputError(
            f"{path.name} was not replaced: it is from a newer HydroCopula, or holds parts that this one cannot read, "
            f"and those would be lost. Save the project under another name."
        )
    encode = Encoder()
    document = _as_json(document_of(project, encode))
    _check_size(path, _DOCUMENT, len(document))
    _check_size(path, _ARRAYS, encode.size)
    with replacing(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_DOCUMENT, document)
        with archive.open(_ARRAYS, "w") as block:
            for array in encode.arrays:
                block.write(array.tobytes())


def _part(path: Path, archive: zipfile.ZipFile, name: str) -> bytes:
    """zipfile stops at the size that the archive states. It is asked for pieces, so that the window runs between."""
    _check_size(path, name, archive.getinfo(name).file_size)
    whole = io.BytesIO()
    with archive.open(name) as file:
        shutil.copyfileobj(file, whole)
    return whole.getvalue()


def _release_numbers(version: object) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", str(version))[:3]]


def _newer_sentence(path: Path, document: Document) -> str:
    version = str(document.get("version"))[:20]
    return f"{path.name} was saved by a newer HydroCopula ({version}), and this is {__version__}."


def _read(path: Path) -> Project:
    with zipfile.ZipFile(path) as archive:
        # Other threads can run only while the parser is in a hook.
        document = json.loads(_part(path, archive, _DOCUMENT), object_hook=lambda fields: fields)
        has_newer_format = document["format"] > FORMAT
        has_newer_version = _release_numbers(document.get("version")) > _release_numbers(__version__)
        try:
            migrate(document)
            project = project_of(document, _part(path, archive, _ARRAYS), set(archive.namelist()) - set(LIMITS))
        except UNREADABLE as error:
            if has_newer_format or has_newer_version:
                raise _TooNew(f"{_newer_sentence(path, document)} Install the newer one to open it.") from error
            raise
    if has_newer_format or (has_newer_version and project.omissions):
        newer = Notice("newer_version", f"{_newer_sentence(path, document)} All that this one can read was opened.")
        return replace(project, omissions=(newer, *project.omissions))
    return project


def open_project(path: str | os.PathLike[str]) -> Project:
    """All that this version can read of a project. Its `omissions` tell of anything else."""
    path = Path(path)
    damaged = f"{path.name} is damaged, or is not a HydroCopula project. Try a backup or another copy."
    try:
        return _read(path)
    except InputError:
        raise
    except OSError as error:
        is_unreadable = error.filename or isinstance(error, PermissionError)
        raise InputError(f"Cannot read {path}: {reading_fault(error)}" if is_unreadable else damaged) from error
    except _DAMAGE as error:
        raise InputError(damaged) from error
