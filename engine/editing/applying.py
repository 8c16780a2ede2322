"""Makes an edit to some of the open series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.data import Series
from engine.data.collection import Collection
from engine.editing.edits import Edit
from engine.editing.following import derive, exchanged, replacements
from engine.forms.settings import Form


@dataclass(frozen=True)
class Edited:
    """`series` are those that were changed or added, and `renamed` maps old names to new ones."""

    collection: Collection
    series: Sequence[Series]
    renamed: Mapping[str, str]


def _named(collection: Collection, name: str) -> Series:
    if series := collection.find(name):
        return series
    raise InputError(f"{name} is no longer open.")


def replaced(collection: Collection, old: Sequence[Series], new: Sequence[Series]) -> Edited:
    changes = {before: after for before, after in zip(old, new, strict=True) if after is not before}
    renamed = {before.name: after.name for before, after in changes.items() if before.name != after.name}
    return Edited(exchanged(collection, changes), list(changes.values()), renamed)


def edited(collection: Collection, names: Sequence[str], edit: Edit, form: Form, progress: Progress) -> Edited:
    selected = [_named(collection, name) for name in names]
    on_progress = progress.stage(edit.title, 0, 1)
    if not edit.replaces:
        outcome = Edited(*collection.adding(derive(edit, form, selected, on_progress)), renamed={})
    else:
        outcome = replaced(collection, selected, replacements(edit, form, selected, collection, on_progress))
    outcome.collection.prepare_listing()
    return outcome
