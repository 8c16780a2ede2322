"""Derives series, and keeps them in step with those that they were made from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.core.errors import InputError
from engine.core.progress import reporting
from engine.core.wording import listed
from engine.data import Panel, Series
from engine.data.amendments import amended, current, logged, marked, unamended, values_at
from engine.data.collection import Collection
from engine.data.geography import Geography
from engine.data.provenance import Amendment, Derived, FromAnalysis, FromGrid
from engine.data.readers.districts.joining import districts_of_grid
from engine.editing.edits import EDITS, Edit
from engine.forms.settings import Form


def _inherited(edit: Edit, form: Form, parents: Sequence[Series], child: Series) -> Iterator[Amendment]:
    for parent in parents:
        for amendment in current(parent):
            when = np.unique(edit.times_after(amendment.when, form))
            when = when[~np.isnan(values_at(child, when))]
            yield Amendment(amendment.mark, when, np.full(len(when), np.nan), inherited=True)


def _made(edit: Edit, form: Form, parents: Sequence[Series]) -> Series:
    (child,) = edit.apply(parents, form)
    origin = Derived(edit.key, form.changed_texts(), tuple(parent.name for parent in parents), child.unit, child.kind)
    child = replace(child, origin=origin, history=())
    return marked(child, _inherited(edit, form, parents, child))


def derive(
    edit: Edit, form: Form, selected: Sequence[Series], report: Callable[[float], None] = lambda _: None
) -> list[Series]:
    """The new series of an edit that makes some. Each knows how it was made."""
    families = [selected] if edit.combines else [[series] for series in selected]
    return [
        logged(_made(edit, form, parents), f"{edit.title}: made from {listed(parent.name for parent in parents)}.")
        for parents in reporting(families, report)
    ]


def replacements(
    edit: Edit,
    form: Form,
    selected: Sequence[Series],
    collection: Collection,
    report: Callable[[float], None] = lambda _: None,
) -> list[Series]:
    """What an edit that replaces makes of each selected series."""
    if edit.takes_neighbours:
        return edit.apply(selected, form, collection.series, report)
    return edit.apply(selected, form)


def carried_over(old: Series, new: Series, *, unit: str, kind: str) -> Series:
    """`new`, with the name and history of `old`, and with its unit or kind where the user set another than these."""
    return replace(
        new,
        name=old.name,
        source=old.source,
        variable=old.variable,
        history=old.history,
        unit=new.unit if old.unit == unit else old.unit,
        kind=new.kind if old.kind == kind else old.kind,
    )


def _made_again(old: Series, origin: Derived, parents: Sequence[Series]) -> Series:
    edit = next((edit for edit in EDITS if edit.key == origin.edit), None)
    if edit is None:
        raise InputError(f"{old.name} was made by a newer HydroCopula, and cannot be made again here. Remove it first.")
    try:
        new = _made(edit, edit.form.from_text(origin.settings), parents)
    except InputError as error:
        raise InputError(f"{old.name} is derived, and could not be made again: {error}") from error
    return _renewed(old, new, origin, listed(parent.name for parent in parents))


def _renewed(old: Series, new: Series, origin: Derived | FromGrid, cause: str) -> Series:
    """`new`, with all that the user had set in `old`."""
    new = carried_over(old, new, unit=origin.unit, kind=origin.kind)
    new = marked(new, new.amendments)
    for amendment in current(old):
        if not amendment.inherited:
            new = amended(new, amendment.when, values_at(old, amendment.when), amendment.mark)
    if new.fingerprint == old.fingerprint:
        return new
    return logged(new, f"Made again after a change to {cause}.")


def _moved_by(amendments: Sequence[Amendment], mean: Series, mean_as_read: Series) -> Iterator[Amendment]:
    """The marks of a district's mean, at the times at which amendments to cells have moved it."""
    for amendment in amendments:
        before = values_at(mean_as_read, amendment.when)
        when = amendment.when[~np.isclose(before, values_at(mean, amendment.when), rtol=1e-12, equal_nan=True)]
        yield Amendment(amendment.mark, when, np.full(len(when), np.nan), inherited=True)


def averaged(cells: Panel, districts: Geography, report: Callable[[float], None] = lambda _: None) -> list[Series]:
    """A series for each district, which follows these open cells."""
    first = cells.series[0]
    origin = FromGrid(first.source, first.variable, first.unit, first.kind)
    means = districts_of_grid(cells, districts, report)
    if amendments := [amendment for cell in cells.series for amendment in current(cell)]:
        cells_as_read = replace(cells, series=tuple(map(unamended, cells.series)))
        as_read = {mean.outline: mean for mean in districts_of_grid(cells_as_read, districts, report)}
        means = [marked(mean, _moved_by(amendments, mean, as_read.get(mean.outline, mean))) for mean in means]
    return [logged(replace(mean, origin=origin), f"Averaged over its district from {cells.name}.") for mean in means]


def _is_cell_of(district: Series, other: Series) -> bool:
    origin = district.origin
    if not isinstance(origin, FromGrid):
        return False
    return (other.source, other.variable, other.step) == (origin.source, origin.variable, district.step)


def _districts_again(collection: Collection, changed: set[str]) -> dict[Series, Series]:
    """Those whose grids have a changed cell, each with its new self."""
    followers: dict[tuple[FromGrid, str], list[Series]] = {}
    for series in collection.series:
        if isinstance(series.origin, FromGrid) and series.outline:
            followers.setdefault((series.origin, series.step), []).append(series)
    renewed = {}
    for (origin, _), districts in followers.items():
        cells = [series for series in collection.series if _is_cell_of(districts[0], series)]
        if not any(cell.name in changed for cell in cells):
            continue
        grid = Panel(origin.source, tuple(cells))
        made = averaged(grid, Geography.of(districts)) if grid.geography.grid else []
        by_outline = {series.outline: series for series in made}
        for old in districts:
            if old.outline not in by_outline:
                raise InputError(f"{old.name} could not be averaged again from {grid.name}. Remove it first.")
            renewed[old] = _renewed(old, by_outline[old.outline], origin, grid.name)
    return renewed


def exchanged(collection: Collection, new: Mapping[Series, Series]) -> Collection:
    """The collection with each of these series in the place of its old self, and with derived ones made again."""
    new = {before: after for before, after in new.items() if after is not before}
    new_names = {before.name: after.name for before, after in new.items()}
    changed = {after.name for before, after in new.items() if after.fingerprint != before.fingerprint}
    # A derived series stands after those that it was made from.
    members: dict[str, Series] = {}
    collection = collection.exchanging(new)
    districts = _districts_again(collection, changed)
    changed.update(district.name for district in districts)
    for series in collection.exchanging(districts).series:
        origin = series.origin
        if isinstance(origin, Derived):
            origin = replace(origin, parents=tuple(new_names.get(name, name) for name in origin.parents))
            if changed.intersection(origin.parents) and all(name in members for name in origin.parents):
                series = _made_again(series, origin, [members[name] for name in origin.parents])
                changed.add(series.name)
        members[series.name] = series
    return replace(collection, series=tuple(members.values()))


def with_study_renamed(collection: Collection, command: str, old: str, new: str) -> Collection:
    """So that the series which a study computed go on following it."""
    renamed = {}
    for series in collection.series:
        origin = series.origin
        if isinstance(origin, FromAnalysis) and (origin.command, origin.study) == (command, old):
            renamed[series] = replace(series, origin=replace(origin, study=new))
    return collection.exchanging(renamed)


def without(collection: Collection, gone: Sequence[Series]) -> Collection:
    """What was derived from a series that is gone keeps its values, and follows nothing any more."""
    names = {series.name for series in gone}
    kept = []
    for series in collection.without(gone).series:
        if isinstance(series.origin, Derived) and (lost := names.intersection(series.origin.parents)):
            series = logged(
                replace(series, origin=None), f"No longer follows {listed(sorted(lost))}, which was removed."
            )
        if isinstance(series.origin, FromGrid) and any(_is_cell_of(series, cell) for cell in gone):
            series = logged(replace(series, origin=None), "No longer follows its grid, of which cells were removed.")
        kept.append(series)
    return replace(collection, series=tuple(kept))
