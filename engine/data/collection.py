"""The series that a user has open, each under a name of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import PurePath

import numpy as np

from engine.core.errors import InputError
from engine.data.groups import Group, grouped, panel_entry
from engine.data.outlines import Outline
from engine.data.panel import Panel
from engine.data.series import Series, unused_name

Item = Series | Panel


def _same_values(first: Series, second: Series) -> bool:
    return (
        first.source == second.source
        and first.extent == second.extent
        and first.unit == second.unit
        and first.kind == second.kind
        and first.outline == second.outline
        and np.array_equal(first.values, second.values, equal_nan=True)
    )


@lru_cache(maxsize=16)
def _short_name(source: str) -> str:
    return PurePath(source).stem or "copy"


def _as_added(series: Series, named: Mapping[str, Series]) -> Series:
    """Its twin if it is there already, or else itself under a free name. The keys of `named` are case-folded."""
    other_name = f"{series.name} – {_short_name(series.source)}"
    for name in (series.name, other_name):
        namesake = named.get(name.casefold())
        if namesake and _same_values(namesake, series):
            return namesake
    if series.name.casefold() in named:
        return replace(series, name=unused_name(other_name, named))
    return series


@dataclass(frozen=True)
class Collection:
    """Each change gives a new collection. `outlines` are drawn on every map."""

    series: tuple[Series, ...] = ()
    outlines: tuple[Outline, ...] = ()

    def find(self, name: str) -> Series | None:
        return self._by_name.get(name)

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(self.series)

    def prepare_listing(self) -> None:
        """Work out what a list of the series shows. For large grids, a worker can so spare the window a stall."""
        for group in self.groups:
            _ = group.period, group.is_grid

    def panel_of(self, series: Series) -> Panel | None:
        return next((group.panel for group in self.groups if series in group.series), None)

    @cached_property
    def _by_name(self) -> dict[str, Series]:
        return {member.name: member for member in self.series}

    @cached_property
    def _panels_by_name(self) -> dict[str, Panel]:
        return {panel_entry(group.panel): group.panel for group in self.groups if group.panel}

    @cached_property
    def _all_by_name(self) -> dict[str, Item]:
        return {**self._panels_by_name, **self._by_name}

    def items(self, *, series: bool, panels: bool) -> Mapping[str, Item]:
        """What an input can be, by the name under which it is offered."""
        if series:
            return self._all_by_name if panels else self._by_name
        return self._panels_by_name if panels else {}

    def exchanging(self, new: Mapping[Series, Series]) -> "Collection":
        taken = {series.name.casefold() for series in self.series if series not in new}
        for series in new.values():
            if series.name.casefold() in taken:
                raise InputError(f"There is already a series named {series.name}.")
        return replace(self, series=tuple(new.get(series, series) for series in self.series))

    def adding(self, new: Iterable[Series]) -> tuple["Collection", list[Series]]:
        """The collection with these too, and each of them as it stands there.

        Nothing is overwritten: one that is there already stays, and another with the same name is renamed.
        """
        named = {series.name.casefold(): series for series in self.series}
        added = []
        for series in new:
            member = _as_added(series, named)
            named[member.name.casefold()] = member
            added.append(member)
        return replace(self, series=tuple(named.values())).outlining(series.outline for series in added), added

    def outlining(self, outlines: Iterable[Outline | None]) -> "Collection":
        """The collection with these outlines too."""
        return replace(self, outlines=tuple(dict.fromkeys([*self.outlines, *filter(None, outlines)])))

    def without(self, gone: Iterable[Series]) -> "Collection":
        dropped = set(gone)
        return replace(self, series=tuple(series for series in self.series if series not in dropped))
