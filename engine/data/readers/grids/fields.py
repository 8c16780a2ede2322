"""From a gridded variable to series: every cell, one cell, or the mean of an area."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.core.errors import Question
from engine.core.notices import Notice
from engine.data.geography import Geography
from engine.data.panel import MOST_VALUES, weighted_mean
from engine.data.readers.assembly import MOST_SERIES, series_from
from engine.data.readers.districts.joining import DISTRICT_MARK
from engine.data.readers.districts.matching import placed
from engine.data.readers.districts.overlap import district_means, no_overlap, note_on_left_out
from engine.data.readers.grids.regions import Surface
from engine.data.readers.options import Reading, ReadOptions
from engine.data.readers.vocabulary import LAYER_MARK
from engine.data.series import Series
from engine.numerics.arrays import Array, Dates, Integers, Mask

_VALUES_AT_A_TIME = 1_000_000
_MOST_SCANNED = 20 * MOST_VALUES
# In degrees: a cell this near the edge of an area is inside it.
_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False, kw_only=True)
class Field:
    """A variable over time and cells. `latitudes` and `longitudes` have the cells' shape, and are NaN if unknown.

    `read` takes a slice of time and one for each axis of the cells, and gives the values with time first.
    `layers` has, for each axis that runs over levels or members and not over places, the names along it.
    """

    name: str
    unit: str
    dates: Dates
    calendar: str
    latitudes: Array
    longitudes: Array
    read: Callable[[slice, tuple[slice, ...]], Array]
    label: Callable[[tuple[int, ...]], str]
    layers: tuple[tuple[int, list[str]], ...] = ()


def coordinates_text(latitude: float, longitude: float) -> str:
    """'14.5N 77.5E'."""
    east = (longitude + 180) % 360 - 180
    north_or_south = "N" if latitude >= 0 else "S"
    east_or_west = "E" if east >= 0 else "W"
    return f"{abs(round(latitude, 3)):g}{north_or_south} {abs(round(east, 3)):g}{east_or_west}"


def _compact(coordinates: Array) -> Array:
    """With a length of one along each axis on which they only repeat, which spares a large grid's memory."""
    return coordinates[(*(slice(None if stride else 1) for stride in coordinates.strides), ...)]


def _distances(latitudes: Array, longitudes: Array, latitude: float, longitude: float) -> Array:
    east = ((longitudes - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
    distances = np.asarray(np.hypot(latitudes - latitude, east))
    distances[np.isnan(distances)] = np.inf
    return distances


def _cell_at(latitudes: Array, longitudes: Array, point: tuple[float, ...]) -> Mask:
    """The nearest place, or none if the point is farther from it than its neighbours are."""
    distances = _distances(latitudes, longitudes, *point)
    nearest = int(np.argmin(distances))
    distance = distances.flat[nearest]
    chosen = np.zeros(distances.shape, bool)
    del distances
    centre = [along.flat[nearest] for along in np.broadcast_arrays(latitudes, longitudes)]
    neighbours = _distances(latitudes, longitudes, *centre).ravel()
    neighbours[neighbours == 0] = np.inf
    neighbours.partition(min(3, neighbours.size - 1))
    spacing = neighbours[:4][np.isfinite(neighbours[:4])].max(initial=0) or 1
    chosen.flat[nearest] = distance <= spacing
    return chosen


def _cells_in(latitudes: Array, longitudes: Array, area: tuple[float, ...]) -> Mask:
    south, north, west, east = area
    width = 360 if east - west >= 360 else (east - west) % 360
    within_latitudes = (latitudes >= south - _ROUNDING) & (latitudes <= north + _ROUNDING)
    within_longitudes = (longitudes - west + _ROUNDING) % 360 <= width + 2 * _ROUNDING
    return within_latitudes & within_longitudes


def _chosen(field: Field, options: ReadOptions) -> Mask:
    """The cells that the options ask for, at every level."""
    latitudes = _compact(field.latitudes)
    longitudes = _compact(field.longitudes)
    coordinates = options.cell or options.area
    if not coordinates:
        return np.broadcast_to(True, field.latitudes.shape)
    option = "cell" if options.cell else "area"
    if np.isnan(latitudes).all() or np.isnan(longitudes).all():
        raise Question(f"{field.name} has no latitudes and longitudes.", option)
    select = _cell_at if options.cell else _cells_in
    cells = select(latitudes, longitudes, coordinates)
    if not cells.any():
        raise Question(
            f"No cell of {field.name} is there. Its latitudes run from {np.nanmin(latitudes):g} to "
            f"{np.nanmax(latitudes):g}, and its longitudes from {np.nanmin(longitudes):g} to "
            f"{np.nanmax(longitudes):g}.",
            option,
        )
    return np.broadcast_to(cells, field.latitudes.shape)


def _area_mean(field: Field, values: Array, cells: Integers) -> tuple[Array, Notice]:
    used = ~np.isnan(values).all(axis=0)
    weights = np.nan_to_num(np.cos(np.radians(field.latitudes.flat[cells])), nan=1) * used
    text = (
        f"This is the mean of the {used.sum():,} cells that have values, weighted by the cosine of latitude where that "
        f"is known. A date at which a tenth of the area is missing has no value."
    )
    return weighted_mean(values.T, weights, least_share=0.9), Notice("area_mean", text)


def _too_large(field: Field, cells: int, limit: str) -> Question:
    return Question(
        f"{field.name} has {cells:,} cells of {len(field.dates):,} time steps, past the limit of {limit}. "
        "Choose a smaller area.",
        "area",
    )


def _surface(field: Field) -> Surface | None:
    layers = {axis for axis, _ in field.layers}
    return Surface.of(_compact(field.latitudes), _compact(field.longitudes), field.latitudes.shape, layers)


def chosen_cells(field: Field, reading: Reading) -> Integers:
    """The flat numbers of the cells that the options ask for, if their values are within the limit."""
    chosen = _chosen(field, reading.options)
    if reading.districts and (surface := _surface(field)):
        chosen = chosen & surface.near(reading.districts)
        if not chosen.any():
            raise no_overlap(reading.districts, field.name, _compact(field.latitudes), _compact(field.longitudes))
    count = int(np.count_nonzero(chosen))
    if count * len(field.dates) > MOST_VALUES:
        raise _too_large(field, count, f"{MOST_VALUES:,} values")
    return np.flatnonzero(chosen)


def _indices(field: Field, cells: Integers) -> tuple[Integers, ...]:
    """For each axis of the grid, the cells' indices along it."""
    shape = field.latitudes.shape
    return np.unravel_index(cells, shape) if shape else ()


def read_cells(field: Field, cells: Integers, report: Callable[[float], None]) -> Array:
    """A row for each date and a column for each cell, read in blocks from the smallest box that holds the cells."""
    indices = _indices(field, cells)
    box = tuple(slice(int(along.min()), int(along.max()) + 1) for along in indices)
    box_shape = [side.stop - side.start for side in box]
    box_size = int(np.prod(box_shape))
    cells_in_box = cells
    if indices:
        cells_in_box = np.ravel_multi_index([along - along.min() for along in indices], box_shape)

    steps = len(field.dates)
    if box_size * steps > _MOST_SCANNED:
        raise _too_large(field, len(cells), f"{MOST_VALUES:,} values")
    values = np.empty((steps, len(cells)))
    block_length = max(1, _VALUES_AT_A_TIME // box_size)
    for start in range(0, steps, block_length):
        report(0.5 * start / steps)
        block = slice(start, start + block_length)
        values[block] = field.read(block, box).reshape(-1, box_size)[:, cells_in_box]
    return values


def _degrees(coordinates: Array, cell: int | None) -> float | None:
    if cell is None or np.isnan(coordinates.flat[cell]):
        return None
    return float(coordinates.flat[cell])


def _series(field: Field, name: str, values: Array, reading: Reading, *, cell: int | None, layer: str) -> Series | None:
    """That of one cell, or of an area if `cell` is None."""
    series = series_from(
        name,
        dates=field.dates,
        values=values,
        lines=np.arange(1, len(values) + 1),
        reading=reading,
        row_noun="time step",
    )
    if series is None:
        return None
    variable = f"{field.name}{LAYER_MARK}{layer}" if layer else field.name
    return replace(
        series,
        unit=field.unit,
        variable=variable if field.latitudes.shape else "",
        calendar=field.calendar,
        latitude=_degrees(field.latitudes, cell),
        longitude=_degrees(field.longitudes, cell),
    )


def _layer(field: Field, cell: tuple[int, ...]) -> str:
    """'level 850', or empty."""
    return " ".join(names[cell[axis]] for axis, names in field.layers)


def _by_layer(field: Field, cells: Integers) -> list[tuple[str, Integers]]:
    """Each level or member, with the positions in `cells` of those that belong to it."""
    indices = _indices(field, cells)
    layers = np.zeros(len(cells), np.int64)
    for axis, names in field.layers:
        layers = layers * len(names) + indices[axis]
    order = np.argsort(layers, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(layers[order])) + 1)
    return [(_layer(field, tuple(int(along[columns[0]]) for along in indices)), columns) for columns in groups]


def _district_series(
    field: Field, surface: Surface, districts: Geography, cells: Integers, values: Array, reading: Reading
) -> list[Series]:
    """The mean over each district, for each level or member."""
    if reading.options.cells == "mean":
        raise Question("The cells can give a mean for each district, or one for the area, but not both.", "cells")
    groups = _by_layer(field, cells)
    _check_room(field, len(groups) * len(districts.names), reading)
    shared = surface.overlaps(districts, cells[groups[0][1]], reading.on_progress)
    all_series = []
    for layer, columns in groups:
        means = district_means(districts, shared, values[:, columns] if field.layers else values)
        left_out = note_on_left_out(districts, means, field.name)
        for mean in means:
            if series := _series(field, districts.names[mean.row], mean.values, reading, cell=None, layer=layer):
                notes = (*series.notes, *left_out, *mean.notes)
                marked = replace(series, variable=f"{series.variable}{DISTRICT_MARK}", notes=notes)
                all_series.append(placed(marked, districts, mean.row))
    if not all_series:
        raise no_overlap(districts, field.name, _compact(field.latitudes), _compact(field.longitudes))
    return all_series


def _means(field: Field, cells: Integers, values: Array, reading: Reading) -> list[Series]:
    """The mean over the places, for each level or member."""
    groups = _by_layer(field, cells)
    _check_room(field, len(groups), reading)
    all_series = []
    for layer, columns in groups:
        mean, note = _area_mean(field, values[:, columns] if field.layers else values, cells[columns])
        name = " ".join(filter(None, [field.name, layer, "mean"]))
        if series := _series(field, name, mean, reading, cell=None, layer=layer):
            all_series.append(replace(series, notes=(*series.notes, note)))
    return all_series


def _check_room(field: Field, count: int, reading: Reading) -> None:
    """Whether so many more series are within the limits, with the gaps between their dates filled."""
    if reading.series_made + count > MOST_SERIES:
        raise _too_large(field, count, f"{MOST_SERIES:,} series")
    dates = field.dates[~np.isnat(field.dates)]
    if dates.size and reading.steps_made + count * (int(np.ptp(dates.view(np.int64))) + 1) > MOST_VALUES:
        raise Question(
            f"{field.name} has {count:,} series from {dates.min()} to {dates.max()}, past the limit of "
            f"{MOST_VALUES:,} values. Look for a stray date, or choose a smaller area.",
            "area",
        )


def series_at(
    field: Field, cells: Integers, values: Array, reading: Reading, report: Callable[[float], None]
) -> list[Series]:
    """From a column of values for each of these cells. Those with no values at all, as over the sea, give no series."""
    if reading.districts and (surface := _surface(field)):
        return _district_series(field, surface, reading.districts, cells, values, reading)
    if reading.options.cells == "mean" and field.latitudes.shape:
        return _means(field, cells, values, reading)
    filled = np.flatnonzero(~np.isnan(values).all(axis=0))
    _check_room(field, len(filled), reading)
    indices = _indices(field, cells)
    all_series = []
    for column in filled.tolist():
        report(0.5 + 0.5 * column / len(cells))
        cell = tuple(int(along[column]) for along in indices)
        name = f"{field.name} {field.label(cell)}".strip()
        layer = _layer(field, cell)
        if series := _series(field, name, values[:, column], reading, cell=int(cells[column]), layer=layer):
            all_series.append(series)
    return all_series


def series_of(field: Field, reading: Reading, report: Callable[[float], None]) -> list[Series]:
    reading.concerns("cell", "area", "cells", "duplicates")
    cells = chosen_cells(field, reading)
    return series_at(field, cells, read_cells(field, cells, report), reading, report)
