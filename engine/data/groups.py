"""The open series as they are listed: under the source that each came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.core.wording import counted
from engine.data.panel import Panel, panels
from engine.data.series import Series

_NO_SOURCE = "Other series"


def panel_entry(panel: Panel) -> str:
    """The name by which a whole panel is chosen."""
    return f"All of {panel.name}"


@dataclass(frozen=True, eq=False)
class Group:
    """The series of a `panel`, or else those of one source that are in no panel."""

    name: str
    series: tuple[Series, ...]
    panel: Panel | None = None

    @cached_property
    def is_grid(self) -> bool:
        return self.panel is not None and self.panel.geography.kind == "cells"

    @cached_property
    def _search_texts(self) -> list[str]:
        return [" ".join((self.name, member.label, *member.aliases)).casefold() for member in self.series]

    @cached_property
    def period(self) -> tuple[str, str]:
        """The earliest start and the latest end, which are empty if no series has dates."""
        # Dates are slow to compare, and the cells of a grid all have the same ones.
        by_span = {(member.step, member.start.item(), len(member.values)): member for member in self.series}
        dated = [member for member in by_span.values() if member.step != "undated"]
        if not dated:
            return "", ""
        return str(min(member.start for member in dated)), str(max(member.end for member in dated))

    def size(self, count: int) -> str:
        """'319 cells', or '4 of 36 series' where only `count` of them are listed."""
        whole = counted(len(self.series), "cell") if self.is_grid else f"{len(self.series):,} series"
        return whole if count == len(self.series) else f"{count:,} of {whole}"

    def matching(self, search: str) -> list[Series]:
        """Those that have every word of the search in their name, unit or source."""
        rows: Sequence[int] = range(len(self.series))
        for word in search.casefold().split():
            rows = [row for row in rows if word in self._search_texts[row]]
        return [self.series[row] for row in rows]


def grouped(all_series: Sequence[Series]) -> list[Group]:
    """In the order in which the sources were opened."""
    members: dict[tuple[str, Panel | None], list[Series]] = {}
    for panel in panels(all_series):
        key = (panel.name, panel) if len(panel.series) > 1 else (panel.series[0].source, None)
        members.setdefault(key, []).extend(panel.series)
    return [Group(name or _NO_SOURCE, tuple(series), panel) for (name, panel), series in members.items()]
