"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.data import Series
from engine.messages import Notice
from engine.results.figures import Figure
from engine.results.table import Table


@dataclass(frozen=True)
class Section:
    """One page of a result: figures side by side, above the tables that belong with them."""

    title: str
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """`series` are those the analysis made, for use in other analyses."""

    headline: str
    summary: Mapping[str, Any]
    warnings: tuple[Notice, ...]
    sections: tuple[Section, ...]
    series: tuple[Series, ...] = ()

    @property
    def tables(self) -> dict[str, Table]:
        return {table.name: table for section in self.sections for table in section.tables}

    @property
    def figures(self) -> dict[str, Figure]:
        return {figure.name: figure for section in self.sections for figure in section.figures}
