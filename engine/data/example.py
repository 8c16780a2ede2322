"""The example basin that ships with the program. Its values are generated, not measured."""

from dataclasses import replace

from engine.data.readers import read_file
from engine.data.series import Series
from resources import EXAMPLE_FILES


def example_series() -> list[Series]:
    """Rainfall at six stations, two climate indices, and monthly and daily flow of a fictional basin."""
    return [
        replace(series, source=f"the generated example's {path.stem.removeprefix('generated_').replace('_', ' ')}")
        for path in EXAMPLE_FILES
        for series in read_file(path)
    ]
