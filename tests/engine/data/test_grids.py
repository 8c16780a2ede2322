import itertools

import h5netcdf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import netcdf_file

from engine import InputError
from engine.data import ReadOptions, annual, monthly, read_file, read_panel, read_series

LATITUDES, LONGITUDES = np.array([60.0, 0.0]), np.array([350.0, 0.0, 10.0])
MIDDLES = np.arange(24) + 0.5
VALUES = np.arange(24 * 2 * 3).reshape(24, 2, 3) * 0.5


def write(path, variables, *, classic=False):
    """`variables` maps each name to its dimensions, values and attributes."""
    sizes = {
        name: size
        for dimensions, values, _ in variables.values()
        for name, size in zip(dimensions, np.shape(values), strict=True)
    }
    with netcdf_file(path, "w") if classic else h5netcdf.File(path, "w") as file:
        for name, size in sizes.items():
            file.createDimension(name, size) if classic else file.dimensions.__setitem__(name, size)
        for name, (dimensions, values, attributes) in variables.items():
            made = (
                file.createVariable(name, values.dtype, dimensions)
                if classic
                else file.create_variable(name, dimensions, values.dtype)
            )
            made[:] = values
            for key, value in attributes.items():
                setattr(made, key, value) if classic else made.attrs.__setitem__(key, value)
    return path


def grid(
    order=(0, 1, 2), units="months since 1850-01-01", times=MIDDLES, calendar="standard", values=VALUES, **attributes
):
    return {
        "t": (("t",), times, {"units": units, "calendar": calendar}),
        "y": (("y",), LATITUDES, {"units": "degrees_north"}),
        "x": (("x",), LONGITUDES, {"units": "degrees_east"}),
        "pr": (tuple("tyx"[axis] for axis in order), values.transpose(order), {"units": "mm", **attributes}),
    }


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("classic", [False, True])
def test_packed_values_in_any_order_of_dimensions(tmp_path, order, classic):
    packed = (VALUES * 2 - 20).astype(np.int16)
    packed[5, 0, 0] = -32000
    path = write(
        tmp_path / "Müller.nc",
        grid(order, values=packed, scale_factor=0.5, add_offset=10.0, missing_value=np.int16(-32000)),
        classic=classic,
    )
    expected = VALUES.copy()
    expected[5, 0, 0] = np.nan
    for series in read_file(path):
        row, column = list(LATITUDES).index(series.latitude), list(LONGITUDES).index(series.longitude)
        np.testing.assert_array_equal(series.values, expected[:, row, column])
        assert (series.extent, series.kind) == ("monthly, 1850-01 to 1851-12", "total")


def test_a_cell_an_area_and_its_mean(tmp_path):
    path = write(tmp_path / "f.nc", grid())
    assert read_series(f"{path}::cell=2,-9").name == "pr 0N 10W"
    assert read_panel(f"{path}::area=-5,65,-15,5").places.tolist() == [[60, 60, 0, 0], [350, 0, 350, 0]]
    mean = read_series(f"{path}::cells=mean")
    np.testing.assert_allclose(mean.values, (0.5 * VALUES[:, 0].mean(axis=1) + VALUES[:, 1].mean(axis=1)) / 1.5)
    for option in ("cell=-80,180", "area=10,20,0,5"):
        with pytest.raises(InputError, match="No cell of pr is there"):
            read_series(f"{path}::{option}")


@pytest.mark.parametrize(
    ("calendar", "lengths"), [("360_day", [30] * 12), ("noleap", [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])]
)
def test_a_models_calendar_keeps_its_own_months(tmp_path, calendar, lengths):
    months = np.repeat(np.arange(24.0), lengths * 2)
    variables = grid(
        units="days since 1999-01-01",
        times=np.arange(len(months)) + 0.5,
        calendar=calendar,
        values=months[:, None, None] * np.ones((2, 3)),
    )
    series = read_file(write(tmp_path / "f.nc", variables))[0]
    assert (series.step, series.count, series.missing) == ("daily", len(months), 0)
    np.testing.assert_array_equal(monthly(series).values, np.arange(24) * (lengths * 2))
    assert annual(series, "total").values.sum() == months.sum()


def test_months_stamped_at_their_end_follow_their_bounds(tmp_path):
    edges = np.arange(25) * 30.0
    variables = grid(units="days since 2000-01-01", times=edges[1:], calendar="360_day")
    variables["t"][2]["bounds"] = "edges"
    variables["edges"] = (("t", "two"), np.column_stack([edges[:-1], edges[1:]]), {})
    assert {series.extent for series in read_file(write(tmp_path / "f.nc", variables))} == {
        "monthly, 2000-01 to 2001-12"
    }


def test_stations_with_names(tmp_path):
    names = np.array([list("Kandy"), list("Galle")], "S1")
    variables = {
        "t": grid()["t"],
        "station_name": (("s", "n"), names, {}),
        "lat": (("s",), LATITUDES, {}),
        "q": (("s", "t"), VALUES[:, :, 0].T, {"units": "m3 s-1"}),
    }
    found = read_file(write(tmp_path / "f.nc", variables, classic=True))
    assert [(series.name, series.latitude, series.unit) for series in found] == [
        ("q Kandy", 60, "m³/s"),
        ("q Galle", 0, "m³/s"),
    ]


def test_a_small_file_that_declares_a_huge_grid(tmp_path):
    path = write(tmp_path / "f.nc", {"t": (("t",), np.arange(1000.0), {"units": "days since 2000-01-01"})})
    with h5netcdf.File(path, "a") as file:
        file.dimensions["y"] = file.dimensions["x"] = 2000
        file.create_variable("pr", ("t", "y", "x"), "f4", chunks=(1, 100, 100), compression="gzip")
    with pytest.raises(InputError, match="past the limit"):
        read_file(path)


@given(st.booleans(), st.floats(0, 0.99))
def test_a_file_that_is_cut_short_is_refused(tmp_path, classic, share):
    content = write(tmp_path / "f.nc", grid(), classic=classic).read_bytes()
    (tmp_path / "cut.nc").write_bytes(content[: 4 + int(share * (len(content) - 20))])
    with pytest.raises(InputError, match=r"^cut\.nc"):
        read_file(tmp_path / "cut.nc")


def test_imd_grids(tmp_path):
    for year, days in ((1999, 365), (2000, 366)):
        values = np.full((days, 129, 135), -999, "<f4")
        values[:, 32, 44] = np.arange(days)
        values.tofile(tmp_path / f"ind{year}_rfp25.grd")
    (daily,) = read_file(tmp_path / "ind2000_rfp25.grd")
    assert (daily.name, daily.extent, daily.values[-1]) == ("rain 14.5N 77.5E", "daily, 2000-01-01 to 2000-12-31", 365)
    (joined,) = read_file(tmp_path)
    assert (joined.extent, joined.values[13]) == ("monthly, 1999-01 to 2000-12", sum(range(31, 60)))
    with pytest.raises(InputError, match="366 days, which 2001 does not"):
        read_file(tmp_path / "ind2000_rfp25.grd", ReadOptions(first_year=2001))
