"""Which files make one record, and which reader takes them."""

import re
from pathlib import Path

from engine.core.errors import InputError
from engine.core.wording import listed
from engine.data.readers import files
from engine.data.readers.agencies import formats, imd
from engine.data.readers.districts.files import holds_shapes
from engine.data.readers.grids import netcdf
from engine.data.readers.options import Reading
from engine.data.readers.source import Source
from engine.data.readers.text.decoding import decode
from engine.data.series import Series


def _family(path: Path) -> str:
    """What a file shares with those that continue it in time; empty if it stands alone."""
    if imd.is_named_so(path):
        return "IMD"
    if netcdf.is_netcdf(path):
        return re.sub(r"\d+", "0", str(path))
    # Other digits in the name of a table may be its station's number.
    timeless = files.PERIOD.sub("*", path.name)
    return str(path.with_name(timeless)) if timeless != path.name else ""


def grouped(paths: list[Path]) -> list[Source]:
    families: dict[str | int, list[Path]] = {}
    for index, path in enumerate(paths):
        families.setdefault(_family(path) or index, []).append(path)
    found = []
    for family, members in families.items():
        name = members[0].name or str(members[0])
        if len(members) > 1:
            name = f"{len(members)} IMD grids" if family == "IMD" else f"{min(members).name} to {max(members).name}"
        found.append(Source(name, tuple(members)))
    return found


def series_of(source: Source, reading: Reading) -> list[Series]:
    if not source.paths:
        return formats.read(decode(source.text.encode("utf-8", "replace"), reading), source.name, reading)
    path = source.paths[0]
    if not path.exists():
        pattern = re.sub(r"\*+", "*", path.name)
        matches = sorted(filter(Path.is_file, path.parent.glob(pattern))) if "*" in pattern else []
        if parts := list(filter(netcdf.is_netcdf, matches)):
            return netcdf.read(parts, reading)
        if matches:
            return files.read(matches, reading)
        raise InputError(f"There is no such file in {path.absolute().parent}.")
    if path.is_dir():
        if yearly := [inner for inner in path.iterdir() if imd.is_named_so(inner)]:
            return imd.read(yearly, reading)
        if parts := list(filter(netcdf.is_netcdf, path.iterdir())):
            return netcdf.read(parts, reading)
        families = grouped(sorted(filter(Path.is_file, path.iterdir())))
        if len(records := [family for family in families if len(family.paths) > 1]) == 1:
            if others := [family.name for family in families if family is not records[0]]:
                reading.note("other_files", f"Only {records[0].name} were read. The folder also has {listed(others)}.")
            return files.read(records[0].paths, reading)
        raise InputError("This is a folder, not a file. To join its tables, give a pattern such as rain_*.csv.")
    if netcdf.is_netcdf(path):
        return netcdf.read(source.paths, reading)
    if imd.is_named_so(path):
        return imd.read(source.paths, reading)
    if holds_shapes(path):
        raise InputError("This file holds outlines, not series. Give it as the districts of a data file: --regions.")
    return files.read(source.paths, reading)
