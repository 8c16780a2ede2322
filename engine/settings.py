"""Settings: one frozen dataclass per analysis, from which the form and the command line are both built."""

import dataclasses
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from engine.messages import InputError, quoted

T = TypeVar("T")

AUTOMATIC = "auto"


class Period(NamedTuple):
    """Whole calendar years, both ends included."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.first}:{self.last}"


class Kind(ABC):
    """The values that a setting accepts, and how they are typed. Both methods raise ValueError."""

    when_empty: ClassVar[str] = ""

    @property
    @abstractmethod
    def rule(self) -> str:
        """Completes 'It must be …'."""

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value in its standard form."""

    @abstractmethod
    def parse(self, text: str) -> Any:
        """The value that was typed, not yet checked."""

    def format(self, value: Any) -> str:
        return "" if value is None else str(value)


@dataclass(frozen=True)
class Whole(Kind):
    low: int
    high: int

    @property
    def rule(self) -> str:
        return f"a whole number from {self.low:,} to {self.high:,}"

    def check(self, value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral) or not self.low <= int(value) <= self.high:
            raise ValueError
        return int(value)

    def parse(self, text: str) -> int:
        return int(text)


@dataclass(frozen=True)
class Choice(Kind):
    """One of `options`, which maps each key to its label."""

    options: Mapping[str, str]

    @property
    def rule(self) -> str:
        return "one of " + ", ".join(self.options)

    def check(self, value: Any) -> str:
        if value not in self.options:
            raise ValueError
        return str(value)

    def parse(self, text: str) -> str:
        return text.strip().lower()


@dataclass(frozen=True)
class Years(Kind):
    """A period, or None for the whole record."""

    rule = "a first and a last year, in that order, such as 1958:1985"
    when_empty = "All years"

    def check(self, value: Any) -> Period | None:
        if value is None:
            return None
        first, last = map(Whole(1, 9999).check, value)
        if first > last:
            raise ValueError
        return Period(first, last)

    def parse(self, text: str) -> tuple[int, ...] | None:
        return tuple(int(year) for year in re.split(r"[:–-]", text)) if text.strip() else None


@dataclass(frozen=True)
class ReturnPeriods(Kind):
    """Up to 20 return periods in years, kept in rising order."""

    rule = "up to 20 numbers of years, above 0 and at most 100000, such as 2.5, 10, 100"

    def check(self, value: Any) -> tuple[float, ...]:
        if not all(isinstance(years, Real) for years in value):
            raise ValueError
        periods = sorted({float(years) for years in value})
        if not 1 <= len(periods) <= 20 or not all(math.isfinite(t) and 0 < t <= 1e5 for t in periods):
            raise ValueError
        return tuple(periods)

    def parse(self, text: str) -> list[float]:
        return [float(word) for word in re.split(r"[,;\s]+", text) if word]

    def format(self, value: tuple[float, ...]) -> str:
        return ", ".join(f"{years:g}" for years in value)


@dataclass(frozen=True)
class Setting:
    """All that the form and the command line know about one field."""

    default: Any
    kind: Kind
    label: str
    help: str
    advanced: bool

    def check(self, value: Any) -> Any:
        try:
            return self.kind.check(value)
        except (ValueError, TypeError):
            raise self._refusal(str(value)) from None

    def parse(self, text: str) -> Any:
        try:
            return self.kind.check(self.kind.parse(text))
        except (ValueError, TypeError):
            raise self._refusal(text) from None

    def _refusal(self, received: str) -> InputError:
        return InputError(f"{self.label} must be {self.kind.rule}, not {quoted(received)}.")


def setting(default: T, kind: Kind, *, label: str, help: str, advanced: bool = True) -> T:
    """Declare a field of a Settings class."""
    return dataclasses.field(default=default, metadata={"setting": Setting(default, kind, label, help, advanced)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What every analysis takes. Making one checks every field, and raises InputError."""

    period: Period | None = setting(
        None, Years(), label="Period", help="Use only these years, such as 1958:1985. Empty means all of them."
    )
    seed: int = setting(
        1,
        Whole(0, 2**31 - 1),
        label="Random seed",
        help="Starts the random numbers. The same data, settings and seed give the same result.",
    )

    def __post_init__(self) -> None:
        for name, described in self.describe().items():
            object.__setattr__(self, name, described.check(getattr(self, name)))

    @classmethod
    def describe(cls) -> dict[str, Setting]:
        """Each field's description: the analysis's own first, then the common ones."""
        common = {field.name for field in dataclasses.fields(Settings)}
        fields = sorted(dataclasses.fields(cls), key=lambda field: field.name in common)
        return {field.name: field.metadata["setting"] for field in fields}

    @classmethod
    def from_text(cls, texts: Mapping[str, str]) -> Self:
        """Settings from what a user typed; fields that are left out keep their defaults."""
        described = cls.describe()
        return cls(**{name: described[name].parse(text) for name, text in texts.items()})
