"""What is read in one go."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Source:
    """A file, several files that make one record, or pasted text."""

    name: str
    paths: tuple[Path, ...] = ()
    text: str = ""
