"""Values as JSON, with their arrays in one block of bytes beside it."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.core.precedence import give_way
from engine.data import Series
from engine.data.outlines import Outline
from engine.project.schema.kinds import BY_CLASS, BY_NAME
from engine.project.schema.stored import StoredKind, conforms
from engine.results.figures import Tone

_PLAIN_TYPES = re.compile(r"[<|]([fiu][1248]|b1|U\d{1,6}|M8(\[[YMD]\])?)")

# What decoding raises for a value that is malformed, or of a kind that this version does not know.
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class Encoder:
    """Each series is kept once, in `series`, however often it is used; and each outline once, in `outlines`."""

    def __init__(self) -> None:
        self.series: list[Any] = []
        self.outlines: list[Any] = []
        self.arrays: list[NDArray[Any]] = []
        self.size = 0
        self._numbers: dict[Series | Outline, int] = {}

    def __call__(self, value: Any) -> Any:
        match value:
            case Tone():
                return {"tone": value.value}
            case np.datetime64():
                return {"date": str(value)}
            case np.generic():
                return self(value.item())
            case float() if not math.isfinite(value):
                return {"number": str(value)}
            case None | str() | int() | float():
                return value
            case np.ndarray():
                return self._array(value)
            case tuple() | list():
                return [self(item) for item in value]
            case Mapping():
                return {"map": {key: self(item) for key, item in value.items()}}
            case Series():
                return {"series": self._number_in(self.series, value)}
            case Outline():
                return {"outline": self._number_in(self.outlines, value)}
        return self._object(value)

    def _number_in(self, kept: list[Any], value: Series | Outline) -> int:
        if value not in self._numbers:
            self._numbers[value] = len(kept)
            kept.append(self._object(value))
        return self._numbers[value]

    def _object(self, value: Any) -> Any:
        if type(value) not in BY_CLASS:
            raise TypeError(f"{type(value).__name__} cannot be saved, since the project schema does not list it.")
        give_way()
        kind = BY_CLASS[type(value)]
        return {"kind": kind.name, "fields": {name: self(getattr(value, kind.attribute(name))) for name in kind.fields}}

    def _array(self, array: NDArray[Any]) -> Any:
        array = array.astype(array.dtype.newbyteorder("<"), copy=False)
        if not _PLAIN_TYPES.fullmatch(array.dtype.str):
            raise TypeError(f"An array of {array.dtype} cannot be saved.")
        offset = self.size
        self.arrays.append(array)
        self.size += array.nbytes
        return {"array": array.dtype.str, "shape": array.shape, "offset": offset}


class Decoder:
    """Raises one of UNREADABLE for what it cannot make. Fields that it can do without are named in `passed_over`.

    `series` and `outlines` are those that values refer to by number, with None for any that could not be read.
    """

    def __init__(self, block: bytes) -> None:
        self.series: list[Series | None] = []
        self.outlines: list[Outline | None] = []
        self.passed_over: list[str] = []
        self._block = block
        self._unread = len(block)

    def expecting(self, declared: Any, stored: Any) -> Any:
        """The value, which must be of this type. A failure leaves the decoder as it was."""
        unread = self._unread
        passed_over = len(self.passed_over)
        try:
            value = self(stored)
            if not conforms(value, declared):
                raise TypeError(f"A {type(value).__name__} does not belong there.")
        except UNREADABLE:
            self._unread = unread
            del self.passed_over[passed_over:]
            raise
        return value

    def __call__(self, value: Any) -> Any:
        match value:
            case None | str() | int() | float():
                return value
            case list():
                return tuple(map(self, value))
            case {"tone": str(tone)}:
                return Tone(tone)
            case {"date": str(date)}:
                return np.datetime64(date)
            case {"number": str(number)}:
                return float(number)
            case {"array": str(dtype), "shape": list(shape), "offset": int(offset)} if _PLAIN_TYPES.fullmatch(dtype):
                return self._array(dtype, shape, offset)
            case {"map": dict(items)}:
                return {key: self(item) for key, item in items.items()}
            case {"series": int(number)} if number >= 0 and self.series[number] is not None:
                return self.series[number]
            case {"outline": int(number)} if number >= 0:
                return self.outlines[number]
            case {"kind": str(name), "fields": dict(fields)}:
                return self._object(BY_NAME[name], fields)
        raise ValueError("A value is of no known form.")

    def _object(self, kind: StoredKind, fields: Mapping[str, Any]) -> Any:
        give_way()
        arguments = {}
        for name, stored in fields.items():
            try:
                arguments[kind.attribute(name)] = self.expecting(kind.fields[name], stored)
            except UNREADABLE:
                if name in kind.fields and name not in kind.expendable:
                    raise
                self.passed_over.append(f"{kind.name}.{name}")
        return kind.made_as(**arguments)

    def _array(self, dtype: str, shape: list[int], offset: int) -> NDArray[Any]:
        # Arrays that shared their bytes could fill the memory from a small file.
        self._unread -= max(math.prod(shape), 0) * np.dtype(dtype).itemsize
        if self._unread < 0 or min(shape, default=0) < 0:
            raise ValueError("The arrays are larger than their block.")
        return np.frombuffer(self._block, dtype, math.prod(shape), offset).reshape(shape).copy()
