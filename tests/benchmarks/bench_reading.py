import atexit
import shutil
import tempfile
from pathlib import Path

import h5netcdf
import numpy as np
import pandas as pd

from engine.data import read_file
from tests.benchmarks.case import case


def reading(stations, days, form):
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    dates = pd.date_range("1200-01-01" if days > 50_000 else "1900-01-01", periods=days, unit="s").strftime(form)
    values = np.round(np.random.default_rng(0).gamma(0.5, 10, (stations * days, 2)), 2)
    frame = pd.DataFrame(
        {
            "Station": np.repeat([f"S{i}" for i in range(stations)], days),
            "Date": np.tile(dates, stations),
            "Rain": values[:, 0],
            "Flow": values[:, 1],
        }
    )
    frame.to_csv(folder / "f.csv", index=False)
    return (
        lambda: read_file(folder / "f.csv"),
        lambda: pd.read_csv(folder / "f.csv", parse_dates=["Date"], date_format=form),
        lambda own, theirs: np.testing.assert_array_equal(
            np.concatenate([series.values for series in own[::2]]), theirs.Rain
        ),
    )


case("Read 100,000 rows of 4 stations", beside="pandas.read_csv", target=0)(lambda: reading(4, 25_000, "%Y-%m-%d"))
case("Read a million rows of 40 stations", beside="pandas.read_csv", target=0.5)(
    lambda: reading(40, 25_000, "%Y-%m-%d")
)
case("Read a million rows, day first", beside="pandas.read_csv", target=0.5)(lambda: reading(40, 25_000, "%d/%m/%Y"))
case("Read a million rows, each its own date", beside="pandas.read_csv", target=0.5)(
    lambda: reading(1, 10**6, "%Y-%m-%d")
)
case("Read five million rows of 200 stations", beside="pandas.read_csv", target=0.5)(
    lambda: reading(200, 25_000, "%Y-%m-%d")
)


def grid(rows):
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    with h5netcdf.File(folder / "f.nc", "w") as file:
        file.dimensions = {"time": 1440, "lat": rows, "lon": 100}
        for name in ("time", "lat", "lon"):
            file.create_variable(
                name, (name,), data=np.arange(file.dimensions[name].size) / (1 if name == "time" else 4)
            )
        file["time"].attrs["units"] = "months since 1901-01-01"
        file.create_variable(
            "pr", ("time", "lat", "lon"), data=np.random.default_rng(0).random((1440, rows, 100), "f4")
        )

    def peer():
        with h5netcdf.File(folder / "f.nc") as file:
            return np.ascontiguousarray(file["pr"][...].reshape(1440, -1).T, dtype=float)

    return (
        lambda: read_file(folder / "f.nc"),
        peer,
        lambda own, theirs: np.testing.assert_array_equal([s.values for s in own], theirs),
    )


case("Read a grid of 5,000 cells × 120 years", beside="h5netcdf's bare array", target=0)(lambda: grid(50))
case("Read a grid of 30,000 cells × 120 years", beside="h5netcdf's bare array", target=0)(lambda: grid(300))
