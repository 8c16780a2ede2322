"""Series, and the readers that make them from files."""

from engine.data.example import example_series
from engine.data.readers import read_file, read_series
from engine.data.series import Series
from engine.kinds import Period

__all__ = ["Period", "Series", "example_series", "read_file", "read_series"]
