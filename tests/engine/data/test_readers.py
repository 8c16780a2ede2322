import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.data import read_file, read_series
from tests.support import MONTHS, codes

NAN = np.nan
TWELVE = ",".join(str(month) for month in range(1, 13))
WIDE = "Year," + ",".join(MONTHS)


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        path = tmp_path / "gauge.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_file(path)

    return read


def check(series, start, values):
    assert str(series.start) == start
    np.testing.assert_array_equal(series.values, values)


@pytest.mark.parametrize(
    "text",
    [
        "date,rain\n1850-11,1.5\n1850-12,\n1851-01,0\n1851-02,1200.25",
        "date,rain\n1850-11-01,1.5\n1851-01-01,0\n1851-02-01,1200.25",
        "date,rain\n1851-02-28,1200.25\n1851-01-31,0\n1850-11-30,1.5",
        "date,rain\n1850-11-01T00:00:00Z,1.5\n1851-01-01T00:00:00Z,0\n1851-02-01T00:00:00Z,1200.25",
        "date,rain\n30/11/1850,1.5\n31/01/1851,0\n28/02/1851,1200.25",
        "date,rain\n11/30/1850,1.5\n1/31/1851,0\n2/28/1851,1200.25",
        "date,rain\n185011,1.5\n185012,-9999\n185101,0\n185102,1200.25",
        "date,rain\nNov 1850,1.5\nDec 1850,NA\nJan 1851,T\nFeb 1851,1200.25*",
        "date,rain\n1850.8333,1.5\n1851.0,0\n1851.0833,1200.25",
        'date,rain\n11/1850,1.5\n01/1851,0\n02/1851,"1,200.25"',
        "Year,Month,rain\n1850,11,1.5\n1851,1,0\n1851,2,1200.25",
        "rain,Month,Year\n1.5,November,1850\n0,January,1851\n1200.25,February,1851",
        "Año;Mes;rain\n1850;11;1,5\n1850;12;-9999,0\n1851;1;0\n1851;2;1.200,25",
        "sep=;\nYear;Month;rain\n1850;11;1,5\n1851;1;0\n1851;2;1 200,25",
        "Gauge 12, from "
        "1850\n\nYear\tMonth\train\n\t\t(mm)\n1850\t11\t1.5\n1851\t1\t0\n1851\t2\t1200.25\nTotal\t\t1201.75",
        "# year month rain\n1850 11    1.5\n1850 12  -99.9\n1851  1    0\n1851  2 1200.25",
        ",date,rain\n0,1850-11,1.5\n1,1851-01,0\n2,1851-02,1200.25",
        "From,1850\nTo,1851\nYear,Month,rain\n1850,11,1.5\n1851,1,0\n1851,2,1200.25",
        "date,rain,flag\n1850-11,1.5,A\n1851-01,0,A\n1851-02,1200.25,P",
        "date,rain\n１８５０-１１,１.５\n1851-01,0\n1851-02,1200.25",
    ],
)
def test_ways_of_writing_one_monthly_series(read, text):
    (series,) = read(text)
    check(series, "1850-11", [1.5, NAN, 0, 1200.25])
    assert series.name == "rain"


@pytest.mark.parametrize(
    "text",
    [
        "date,flow\n2000-02-28,1\n2000-02-29,2\n2000-03-02,4",
        "date,flow\n28-Feb-2000,1\n29-Feb-2000,2\n02-Mar-2000,4",
        "date,flow\n28/02/00,1\n29/02/00,2\n02/03/00,4",
        "date,flow\n20000228,1\n20000229,2\n20000302,4",
        "date,flow\n36584,1\n36585,2\n36587,4",
        "year,month,day,flow\n2000,2,28,1\n2000,2,29,2\n2000,2,30,\n2000,3,2,4",
        "year,doy,flow\n2000,59,1\n2000,60,2\n2000,62,4",
        "2000 2 28 1\n2000 2 29 2\n2000 3 2 4",
    ],
)
def test_ways_of_writing_one_daily_series(read, text):
    (series,) = read(text)
    check(series, "2000-02-28", [1, 2, NAN, 4])


@pytest.mark.parametrize(
    "header",
    [
        f"{WIDE},ANNUAL",
        f"Year,{TWELVE},Total",
        "Year,J,F,M,A,M,J,J,A,S,O,N,D,Jan-Feb",
        "Año,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic,Anual",
        "," + ",".join(f"{month} (mm)" for month in MONTHS) + ",Year",
        "",
    ],
)
def test_year_by_twelve_months(read, header):
    (series,) = read(f"{header}\n1990,{TWELVE},78\n1992,{TWELVE},78")
    check(series, "1990-01", [*range(1, 13), *[NAN] * 12, *range(1, 13)])
    assert series.name == "gauge"


def test_months_are_found_by_name_in_any_order(read):
    names = sorted(MONTHS)
    (series,) = read(f"Year,{','.join(names)}\n1990,{','.join(str(MONTHS.index(name) + 1) for name in names)}")
    check(series, "1990-01", range(1, 13))


def test_water_years_that_name_both_years(read):
    (series,) = read(f"Year,{','.join(MONTHS[9:] + MONTHS[:9])}\n1999-00,{TWELVE}\n2000-01,{TWELVE}")
    check(series, "1999-10", [*range(1, 13)] * 2)


def test_a_misspelt_month_is_reported(read):
    (series,) = read(f"{WIDE.replace('Feb', 'Fbe')}\n1990,{TWELVE}")
    assert "February" in series.notes[0].text
    assert np.isnan(series.values[1])


def test_firsts_of_the_month_are_not_twelve_days_of_january(read):
    days = [f"01/{month:02}/2000" for month in range(1, 13)] + ["01/01/2001"]
    (series,) = read("date,rain\n" + "\n".join(f"{day},{value}" for value, day in enumerate(days)))
    check(series, "2000-01", range(13))


def test_two_digit_years_keep_their_sequence_over_a_century(read):
    rows = [f"{month}-{year % 100:02},{year}" for year in range(1901, 2016) for month in MONTHS]
    (series,) = read("date,value\n" + "\n".join(rows))
    check(series, "1901-01", np.repeat(range(1901, 2016), 12))
    assert "short_years" in codes(series.notes)


@pytest.mark.parametrize("heading", ["Station", "Messstelle"])
@pytest.mark.parametrize("second_year", [1990, 1995])
def test_stacked_stations_stay_apart_whether_or_not_they_overlap(read, heading, second_year):
    rows = [
        f"{name},{year},{month},{month + add}"
        for name, year, add in (("North", 1990, 0), ("South", second_year, 50))
        for month in (1, 2, 3)
    ]
    north, south = read(f"{heading},Year,Month,Rain\n" + "\n".join(rows))
    assert (north.name, south.name) == ("North", "South")
    check(south, f"{second_year}-01", [51, 52, 53])


def test_station_numbers_that_look_like_years(read):
    first, second = read(f"Station,{WIDE}\n1001,1990,{TWELVE}\n1001,1991,{TWELVE}\n2002,1990,{TWELVE}")
    assert (first.name, first.count, second.name, second.count) == ("1001", 24, "2002", 12)


def test_a_slip_in_a_name_is_reported(read):
    found = read(f"Station,{WIDE}\nKandy,1990,{TWELVE}\nKANDY ,1991,{TWELVE}\nKandy.,1992,{TWELVE}")
    assert [series.count for series in found] == [24, 12]
    assert "similar_names" in codes(found[0].notes)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Müller", code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")]
    + [("Москва", "cp1251"), ("අනුරාධපුර", "utf-8")],
)
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, name, encoding, end):
    (series,) = read(f"date,{name} (mm){end}2000-01,1{end}2000-02,2{end}", encoding)
    assert (series.name, series.unit, series.count) == (f"{name} (mm)", "mm", 2)


@pytest.mark.parametrize(
    ("values", "expected", "code"),
    [
        ("5 -99.9 7", [5, NAN, 7], "missing_code"),
        ("5 9999 7", [5, NAN, 7], "missing_code"),
        ("500 999 700", [500, 999, 700], "possible_code"),
        ("-120 -99 7", [-120, -99, 7], None),
    ],
)
def test_codes_for_missing_values(read, values, expected, code):
    (series,) = read("date,x\n" + "\n".join(f"2000-0{month},{value}" for month, value in enumerate(values.split(), 1)))
    check(series, "2000-01", expected)
    assert codes(series.notes) == {code} - {None}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,rain\n", "No rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02\x03\x04\x05\x06\x07\x08\x09\x10\x11", "binary"),
        ("date,rain\n2000-01,1\n2000-02,1O\n2000-03,3", "Line 3, column “rain”: “1O” is not a number"),
        ("date,rain\n2000-01,abc\n2000-02,1\n2000-03,3", "Line 2, column “rain”: “abc”"),
        ("date,rain\n2000-01,1\n2000-02,1e999", "Line 3.*not a number"),
        ("date,rain\n2000-01,1\n2000-13,2\n2000-03,3", "Line 3.*“2000-13”"),
        ("date,rain\n2O00-01,1\n2000-02,2\n2000-03,3", "Line 2: “2O00-01” is not a date"),
        ("date,rain\n2000-01,1\n2000-02,2\n2O00-03,3", "Line 4: “2O00-03” is not a date"),
        ("date,rain\n2000-01,1\n,2\n2000-03,3", "Line 3"),
        (
            "date,rain\n01/01/2000,1\n01/02/2000,2\n01/03/2000,3",
            "could be 2000-01 or 2000-01-01|could be 2000-02 or 2000-01-02",
        ),
        ("date,rain\n13/01/2000,1\n01/14/2000,2\n15/01/2000,3", "Line 3.*order"),
        ("date;rain\n2000-01;1.234\n2000-02;987", "could be 1234"),
        ("date;rain\n2000-01;1.5\n2000-02;2,5", "different decimal marks"),
        ("date,rain\n2000-01,1,5\n2000-02,2,5", "Line 2 has 3 cells"),
        ("date,rain\n2000-01,1 mm\n2000-02,2 in", "is not in"),
        ('date,rain\n2000-01,"1\n2000-02,2', "Line 2 opens a quotation mark"),
        (f"1990 {TWELVE}\n1991 1.5 22.5 3\n1992 {TWELVE}".replace(",", " "), "Line 2 has 4 cells"),
        (f"Year,{','.join(MONTHS[9:] + MONTHS[:9])}\n1990,{TWELVE}", "year in which one begins"),
        ("date,rain\n2000-01,-9999\n2000-02,-9999", "Every value is missing"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"^gauge.csv: .*({message})"):
        read(content)


def test_choosing_a_series(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("date,Kandy (mm),Galle (mm)\n2000-01,1,2\n2000-02,3,4\n")
    assert read_series(f"{path}::GALLE").values.tolist() == [2, 4]
    assert read_series(f"{path}::kandy (MM)").values.tolist() == [1, 3]
    for ending, message in (
        ("", "holds 2 series.*Kandy"),
        ("::Jaffna", "no series named “Jaffna”.*Galle"),
        ("x", "no such file"),
    ):
        with pytest.raises(InputError, match=message):
            read_series(f"{path}{ending}")
    with pytest.raises(InputError, match="folder"):
        read_file(tmp_path)


@given(
    layout=st.sampled_from(["date", "parts", "wide"]),
    separator=st.sampled_from([",", ";", "\t", "|", "  "]),
    comma=st.booleans(),
    stations=st.integers(0, 3),
    year=st.integers(1700, 2300),
    seed=st.integers(0, 1000),
)
def test_any_table_reads_back_equal(tmp_path, layout, separator, comma, stations, year, seed):
    rng = np.random.default_rng(seed)
    values = np.round(rng.gamma(1, 10.0 ** rng.integers(0, 5), (max(stations, 1), 3, 12)), 2)
    values[:, 1][rng.random(values[:, 1].shape) < 0.2] = NAN

    def cell(value):
        return "NA" if np.isnan(value) else f"{value:.2f}".replace(".", "," if comma and separator != "," else ".")

    rows = [
        ["Site"] * bool(stations)
        + {"date": ["Date", "Rain"], "parts": ["Year", "Month", "Rain"], "wide": ["Year", *MONTHS]}[layout]
    ]
    for station, offset in np.ndindex(values.shape[:2]):
        name, own, cells = ([f"Site{station}"] * bool(stations), year + offset, [*map(cell, values[station, offset])])
        if layout == "wide":
            rows.append([*name, str(own), *cells])
        else:
            times = [[f"{own}-{month:02}"] if layout == "date" else [str(own), str(month)] for month in range(1, 13)]
            rows += [[*name, *time, text] for time, text in zip(times, cells, strict=True)]
    path = tmp_path / "table.txt"
    path.write_text("\n".join(separator.join(row) for row in rows))
    for series, expected in zip(read_file(path), values, strict=True):
        check(series, f"{year}-01", expected.ravel())


@given(
    st.lists(st.tuples(st.integers(0, 200), st.binary(max_size=3), st.integers(0, 12)), min_size=1, max_size=4),
    st.booleans(),
)
def test_a_mangled_file_is_read_or_refused(tmp_path, edits, wide):
    content = bytearray(
        f"Site,{WIDE}\nA,1990,{TWELVE}\nA,1991,{TWELVE}\nB,1990,{TWELVE}".encode()
        if wide
        else ("date;rain\n" + "".join(f"{day}/01/2000;{day},5\n" for day in range(8, 22))).encode()
    )
    for place, new, length in edits:
        content[place : place + length] = new
    (tmp_path / "f.csv").write_bytes(content)
    try:
        found = read_file(tmp_path / "f.csv")
    except InputError as error:
        found = str(error)
    assert found.startswith("f.csv: ") if isinstance(found, str) else all(series.count for series in found)


def test_the_real_subdivisions(shared):
    import pandas as pd

    path = shared / "data/rain/india_subdivisions.csv"
    table = pd.read_csv(path)
    found = read_file(path)
    assert [series.name for series in found] == list(table.SUBDIVISION.unique())
    for series in found:
        expected = table[series.name == table.SUBDIVISION].iloc[:, 2:14].to_numpy().ravel()
        np.testing.assert_array_equal(series.values[~np.isnan(series.values)], expected[~np.isnan(expected)])
