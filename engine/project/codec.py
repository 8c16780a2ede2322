"""Values as JSON, with their arrays in one block of bytes beside it."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data import Series
from engine.project.records import KINDS, NAMES, fields_of, fits
from engine.results.figures import Tone

_PLAIN_TYPES = re.compile(r"[<|]([fiu][1248]|b1|U\d{1,6}|M8(\[[YMD]\])?)")


class Encoder:
    """Each series is kept once, in `series`, however often it is used."""

    def __init__(self) -> None:
        self.series: list[Any] = []
        self.arrays: list[NDArray[Any]] = []
        self.size = 0
        self._places: dict[Series, int] = {}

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
                if value not in self._places:
                    self._places[value] = len(self.series)
                    self.series.append(self._record(value))
                return {"series": self._places[value]}
        return self._record(value)

    def _record(self, value: Any) -> Any:
        kind: type = type(value)
        return {"kind": NAMES[kind], "fields": {name: self(getattr(value, name)) for name in fields_of(kind)}}

    def _array(self, array: NDArray[Any]) -> Any:
        array = array.astype(array.dtype.newbyteorder("<"), copy=False)
        if not _PLAIN_TYPES.fullmatch(array.dtype.str):
            raise TypeError(f"An array of {array.dtype} cannot be saved.")
        self.arrays.append(array)
        self.size += array.nbytes
        return {"array": array.dtype.str, "shape": array.shape, "offset": self.size - array.nbytes}


class Decoder:
    """Raises ValueError, TypeError or LookupError for what is not well formed."""

    def __init__(self, series: list[Any], block: bytes) -> None:
        self._block, self._unread = block, len(block)
        self._series: list[Any] = []
        self._series = [self(record) for record in series]

    def __call__(self, value: Any) -> Any:
        match value:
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
            case {"series": int(place)}:
                return self._series[place]
            case {"kind": str(name), "fields": dict(given)}:
                fields, annotations = {key: self(item) for key, item in given.items()}, fields_of(KINDS[name])
                if all(fits(item, annotations[key]) for key, item in fields.items()):
                    return KINDS[name](**fields)
            case None | str() | int() | float():
                return value
        raise ValueError("A value is not of the kind that belongs there.")

    def _array(self, dtype: str, shape: list[int], offset: int) -> NDArray[Any]:
        # Arrays that shared their bytes could fill the memory from a small file.
        self._unread -= max(math.prod(shape), 0) * np.dtype(dtype).itemsize
        if self._unread < 0 or min(shape, default=0) < 0:
            raise ValueError("The arrays are larger than their block.")
        return np.frombuffer(self._block, dtype, math.prod(shape), offset).reshape(shape).copy()
