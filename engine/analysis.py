"""The one shape of an analysis: `run(inputs, settings, progress) -> Result`, and what it tells the interfaces."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from engine.progress import Progress
from engine.results import Result
from engine.settings import Settings


@dataclass(frozen=True)
class SeriesInput:
    """A series that an analysis needs. `example` names the one that "Try the example" picks."""

    label: str
    help: str
    example: str


def series_input(*, label: str, help: str, example: str) -> Any:
    """Declare a field of an analysis's inputs dataclass."""
    return dataclasses.field(metadata={"input": SeriesInput(label, help, example)})


@dataclass(frozen=True)
class Analysis:
    """Enough to build an analysis's tab and its subcommand.

    `example` holds the settings, as typed, that suit the example.
    """

    command: str
    title: str
    purpose: str
    needs: str
    inputs: type[Any]
    settings: type[Settings]
    run: Callable[[Any, Any, Progress], Result]
    main_table: str
    example: Mapping[str, str] = dataclasses.field(default_factory=dict)

    def describe_inputs(self) -> dict[str, SeriesInput]:
        return {field.name: field.metadata["input"] for field in dataclasses.fields(self.inputs)}
