"""Providers' own formats. Every value here is generated."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.core.errors import Question
from engine.data import read_file, read_series
from engine.data.lists import annual_list_start
from engine.data.readers import attempt
from engine.data.readers.options import ReadOptions
from engine.data.readers.source import Source
from tests.support import CASES, MONTHS, codes

IMPORT = CASES / "import"
NAN = np.nan
CPT = "xmlns:cpt=http://iri.columbia.edu/CPT/v10/\ncpt:nfields=1\n"
PEAKS = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\tyear_last_pk\n5s\t15s\t10d\t8s\t33s\t8s\t4s\n"
SEASONS = "DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ"


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        path = tmp_path / "gauge.txt"
        path.write_text(text, encoding="utf-8")
        return path

    return saved


@pytest.fixture
def read(saved):
    return lambda text, **options: read_file(saved(text), ReadOptions(**options))


def check(series, start, values):
    assert str(series.start) == start
    np.testing.assert_allclose(series.values, values)


def present(series):
    kept = ~np.isnan(series.values)
    return dict(zip(series.dates[kept].astype(str).tolist(), series.values[kept].tolist(), strict=True))


def note(series, code):
    return next(notice.text for notice in series.notes if notice.code == code)


@pytest.mark.parametrize(
    ("name", "in_file", "extent", "count", "mean", "unit"),
    [
        ("am_heading_drops_flow.AM::flow", 2, "daily, 1986-04-09 to 2010-02-27", 25, 73.577, "m³/s"),
        ("am_heading_drops_flow.AM::stage", 2, "daily, 1986-04-09 to 2010-02-27", 25, 1.65256, "m"),
        ("am_heading_drops_flow.AM::Column 2", 2, "daily, 1986-04-09 to 2010-02-27", 25, 73.577, "m³/s"),
        ("swat_summary_rows.rch::2 AREAkm2", 6, "annual, 2001 to 2012", 12, 40, ""),
        ("cpt_station.tsv::880101", 15, "monthly, 1991-07 to 2002-07", 12, 114.3333, "mm"),
        ("cpt_grid.tsv::prcp 1.25S 30.25E", 42, "annual, 1991 to 2002", 12, 250.025, "mm"),
        ("peaks_read_as_daily.rdb::peak_va", 1, "daily, 1931-04-26 to 2000-04-11", 35, 5953.714, "ft³/s"),
        ("swat_gauges.pcp::Gauge 2", 2, "daily, 2001-11-01 to 2002-02-28", 120, 2.708333, "mm"),
        ("swat_summary_rows.rch::reach 1 FLOW_OUTcms", 6, "annual, 2001 to 2012", 12, 4.507, "m³/s"),
        ("two_sites.rdb::09999999", 2, "daily, 2020-01-01 to 2020-02-29", 60, 129.5, "ft³/s"),
        ("two_sites.rdb::222_00060_00003", 2, "daily, 2020-01-01 to 2020-02-29", 60, 129.5, "ft³/s"),
        ("provisional.rdb::Discharge", 1, "daily, 2020-01-01 to 2020-02-29", 60, 129.5, "ft³/s"),
    ],
)
def test_cases(name, in_file, extent, count, mean, unit):
    series = read_series(str(IMPORT / name))
    assert (series.extent, series.count, series.unit) == (extent, count, unit)
    assert np.nanmean(series.values) == pytest.approx(mean, rel=2e-5)
    assert len(read_file(IMPORT / name.partition("::")[0])) == in_file


def cpt_stations(rows, headings="A\tB"):
    tags = f"cpt:field=prcp, cpt:nrow={len(rows)}, cpt:ncol=2, cpt:row=T, cpt:col=index, cpt:missing=-1."
    return "\n".join([CPT + tags, f"\t{headings}", *rows])


def test_cpt_stations_have_their_places():
    first = read_file(IMPORT / "cpt_station.tsv")[0]
    assert (first.latitude, first.longitude) == (-3.37, 30.27)


@pytest.mark.parametrize(
    ("periods", "start"),
    [
        (("1990-12/1991-02", "1991-12/1992-02"), "1990"),
        (("1990-12/02", "1991-12/02"), "1990"),
        (("1990-06-15/09-15", "1991-06-15/09-15"), "1990"),
        (("1990-11/1991-01", "1990-12/1991-02"), "1990-12"),
        (("1990-01-01/31", "1990-02-01/28"), "1990-01"),
        (("1990-01-31T00:00", "1990-02-01T00:00"), "1990-01-31"),
        (("1990-9", "1990-10"), "1990-09"),
        (("1990", "1991"), "1990"),
    ],
)
def test_cpt_periods(read, periods, start):
    first, second = read(cpt_stations([f"{periods[0]}\t1\t-1", f"{periods[1]}\t2\t3"], "Upper Vale\tB"))
    check(first, start, [1, 2])
    assert (first.name, second.count) == ("Upper Vale", 1)


def test_cpt_members_are_series_of_their_own(read):
    text = CPT + "cpt:field=sst, cpt:nrow=1, cpt:ncol=2, cpt:row=Y, cpt:col=X, cpt:units=Celsius_scale\n"
    for month in (1, 2):
        for member in (1, 2):
            text += f"cpt:T=1990-0{month}, cpt:M={member}\n\t10\t350\n5\t{10 * member + month}\t0\n"
    by_name = {series.name: series for series in read(text)}
    assert list(by_name) == ["sst M1 5N 10E", "sst M1 5N 10W", "sst M2 5N 10E", "sst M2 5N 10W"]
    check(by_name["sst M2 5N 10E"], "1990-01", [21, 22])
    assert by_name["sst M2 5N 10E"].unit == "°C"
    check(read(text, cells="mean")[0], "1990-01", [5.5, 6])


def test_cpt_faults_are_named(read):
    with pytest.raises(InputError, match="cut short"):
        read((IMPORT / "cpt_grid.tsv").read_text().rstrip().rpartition("\n")[0])
    with pytest.raises(InputError, match="Line 6 has 1 values where 2"):
        read(cpt_stations(["1990-01\t1\t2", "1990-02\t1"]))
    with pytest.raises(InputError, match="not days, months or seasons"):
        read(cpt_stations(["1990-01-01/10\t1\t2", "1990-01-11/20\t1\t2"]))


def cdt(label, rows):
    return "\n".join(["ID,Arvo,Name", "LON,37.1,38", "LAT,8.2,9", *([f"{label},1500,-99"] if label else []), *rows])


def test_cdt_dekads_become_months():
    series = read_series(f"{IMPORT / 'cdt_dekadal.csv'}::Arvo")
    assert (series.extent, series.latitude, series.longitude) == ("monthly, 1991-01 to 2002-12", 8.2, 37.1)
    np.testing.assert_allclose(series.values[[0, -1]], [25.6 + 44.2 + 57.9, 64.6 + 38.4 + 16.3])


@pytest.mark.parametrize("label", ["DEKADAL/ELEV", "ELEV", ""])
def test_a_month_needs_all_its_dekads(read, label):
    stamps = [f"19910{month}{dekad}" for month in (1, 2, 3) for dekad in (1, 2, 3)]
    text = cdt(label, [f"{stamp},{stamp[-1]},{-99 if stamp == '1991022' else 1}" for stamp in stamps])
    whole, gappy = read(text)
    check(whole, "1991-01", [6, 6, 6])
    check(read(f"Rain by dekad\n\n{text}")[0], "1991-01", [6, 6, 6])
    check(gappy, "1991-01", [3, NAN, 3])
    assert "affects 1 month" in note(gappy, "dekads_to_monthly")
    for options in ({"kind": "rate"}, {"unit": "°C"}):
        check(read(text, **options)[0], "1991-01", [63 / 31, 54 / 28, 63 / 31])


def test_cdt_days_months_and_pentads(read):
    check(read(cdt("DAILY/ELEV", ["19911231,1,2", "19920101,-99,2", "19920102,T,2"]))[0], "1991-12-31", [1, NAN, 0])
    check(read(cdt("MONTHLY/ELEV", ["199112,1,2", "199201,3,4"]))[1], "1991-12", [2, 4])
    check(read(cdt("", [f"199102{pentad},{pentad},0" for pentad in range(1, 7)]))[0], "1991-02", [21])
    with pytest.raises(InputError, match="number of a dekad"):
        read(cdt("DEKADAL/ELEV", ["19910101,1,2", "19910102,1,2"]))
    with pytest.raises(InputError, match="Line 6 gives a dekad for the second time"):
        read(cdt("DEKADAL/ELEV", ["1991011,1,2", "1991011,3,2"]))


def annual_maxima(rejected, rows):
    top = "[STATION NUMBER]\n99902\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n"
    return f"{top}[AM Rejected]\n{rejected}\n[END]\n[AM Values]\n" + "\n".join(rows) + "\n[END]\n"


def test_rejected_water_years_are_named_for_their_start(read):
    rows = [
        "12 Jan 1970, 1, .9",
        "01 Dec 1970, 2, 1",
        "02 Feb 1972, 3, 1",
        "1973-03-04 09:15:00Z,4,-9999",
        "5 May 1974,5",
    ]
    flow, stage = read(annual_maxima("1970,1971", rows))
    assert present(flow) == {"1970-01-12": 1, "1973-03-04": 4, "1974-05-05": 5}
    assert present(stage) == {"1970-01-12": 0.9}
    assert "1970 and 1971" in note(flow, "rejected_years")


def test_a_peak_early_on_1_october_belongs_to_the_year_before(read):
    (flow,) = read(annual_maxima("1985,1985", ["01 Jan 1984, 1", "01 Oct 1985, 2", "05 Mar 1986, 3"]))
    assert list(present(flow).values()) == [1, 2]


NRFA = (
    "file,timestamp,2020-01-01T09:00:00\nstation,id,99903\nstation,name,Arle at Weir\ndataType,id,gdf\n"
    "dataType,parameter,Flow\ndataType,units,m3/s\ndata,first,1961-01-01\ndata,last,1961-01-04\n"
    "1961-01-01,1.5\n1961-01-02,,M\n1961-01-03,2.5,E\n1961-01-04,3\n"
)


def test_nrfa_daily_flows(read):
    (flow,) = read(NRFA)
    check(flow, "1961-01-01", [1.5, NAN, 2.5, 3])
    assert (flow.name, flow.unit) == ("Arle at Weir", "m³/s")
    assert "1 marked “E”" in note(flow, "quality_marks")


def test_peaks_over_a_threshold_are_not_taken_for_annual_maxima(read):
    text = "[STATION NUMBER]\n99902\n[END]\n[POT Details]\nThreshold,20\n[End]\n[POT Values]\n"
    text += "12 Jan 1970,21,1\n19 Feb 1970,35,1.5\n03 Mar 1971,27,1.2\n[END]\n"
    with pytest.raises(InputError, match=r"no \[AM Values\]"):
        read(text)


def test_a_historic_peak_is_no_gauged_year():
    series = read_series(str(IMPORT / "peaks_historic.rdb"))
    assert (str(series.start), series.count, annual_list_start(series)) == ("1950-03-12", 71, 10)
    assert "--historical 9000 --historical-period 1884:1949" in note(series, "historic_peaks")


def test_a_peak_of_unknown_month_keeps_its_water_year():
    series = read_series(str(IMPORT / "peaks_month_00.rdb"))
    assert (series.count, annual_list_start(series)) == (72, 10)
    assert "1949" in note(series, "unknown_days")


def test_peak_codes(saved):
    rows = ["1900-05-00\t\t7,Bd\t9.5\t1850", "1950-03-01\t10\t2,6\t1", "1950-11-01\t20\t6", "1952-03-01\t900\t3"]
    rows += ["1953-03-01\t30\tO", "1954-03-01\t40\t1C\t2"]
    path = saved(PEAKS + "\n".join(f"USGS\t0101\t{row}" for row in rows))
    flow, stage = read_file(path)
    assert list(present(flow).values()) == [10, 20, 40]
    assert list(present(stage).values()) == [1, 2]
    assert "2 peaks affected by regulation or diversion (code 6: 1950 and 1951)" in note(flow, "regulated_peaks")
    assert "code C: 1954" in note(flow, "regulated_peaks")
    assert re.search("code 3: 1952.*code O: 1953", note(flow, "peaks_left_out"))
    assert re.search("code 1: 1954.*code 2: 1950", note(flow, "quality_marks"))
    assert "a stage alone in 1900" in note(flow, "historic_peaks")
    assert read_series(f"{path}::gage_ht").name == "0101 Gage height"
    assert read_series(f"{path}::year_last_pk").values.tolist() == [1850]


def test_each_site_has_its_own_peaks_and_codes(read):
    first, second = read(PEAKS + "USGS\t01\t1950-03-01\t1\t6\nUSGS\t02\t1950-03-01\t2\nUSGS\t02\t1951-03-01\t3\n")
    assert first.variable == second.variable == "peak_va"
    assert (first.name, first.count, second.name, second.count) == ("01 Peak discharge", 1, "02 Peak discharge", 2)
    assert ("regulated_peaks" in codes(first.notes), "regulated_peaks" in codes(second.notes)) == (True, False)


def test_provisional_values_are_told_of(read):
    assert "60 provisional values" in note(read_file(IMPORT / "provisional.rdb")[0], "provisional")
    text = "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
    cells = ["5\tA", "Ice\tP", "7\tP"]
    (flow,) = read(text + "".join(f"USGS\t01\t2020-01-0{day}\t{cell}\n" for day, cell in enumerate(cells, 1)))
    check(flow, "2020-01-01", [5, NAN, 7])
    assert "1 provisional value " in note(flow, "provisional")


def test_a_given_layout_reads_a_plain_table_and_says_so():
    (series,) = read_file(IMPORT / "peaks_historic.rdb", ReadOptions(layout="dates"))
    assert series.count == 72
    assert "plain_table" in codes(series.notes)


def test_swat_temperature_is_not_rain(read):
    top = "Station  hill,\nLati         12.5\nLong         40.1\nElev          900\n"
    highest, lowest = read(top + "2000366021.5-10.5\n2001  1022.0-09.0\n")
    check(highest, "2000-12-31", [21.5, 22])
    check(lowest, "2000-12-31", [-10.5, -9])
    assert (lowest.name, lowest.unit, lowest.latitude) == ("hill minimum", "°C", 12.5)


def test_swat_rain_by_the_hour_is_refused(read):
    with pytest.raises(InputError, match="time of day"):
        read("Rain\nLati    12.5\nLong    40.1\nElev     900\n200100100:00000.5\n")


def reaches(stamps, heading="  MON"):
    top = f"1\n SWAT\n\n       RCH      GIS {heading}     AREAkm2 FLOW_OUTcmsSEDCONCmg/kg     TOT Nkg\n"
    return top + "".join(
        f"REACH {reach:4}        0 {stamp:>5}  0.2000E+02{row * reach:12.4E}  0.1000E+01  0.1000-100\n"
        for row, stamp in enumerate(stamps, 1)
        for reach in (1, 2)
    )


def test_swat_months_take_their_year_from_the_row_after_them(read):
    text = reaches([11, 12, 2001, 1, 2, 2002, "2.0"])
    assert [series.variable for series in read(text)[:3]] == ["FLOW_OUTcms", "SEDCONCmg/kg", "TOT Nkg"]
    check(read(text, variable="flow_outcms")[1], "2001-11", [2, 4, 8, 10])


def test_swat_days(read):
    text = reaches([365, 366, 1])
    for options in ({}, {"first_year": 2001}):
        with pytest.raises(Question) as question:
            read(text, **options)
        assert question.value.option == "first_year"
    check(read(text, first_year=2000)[0], "2000-12-30", [1, 2, 3])
    check(read(reaches(["12 31 2000", " 1  1 2001"], "MO DA   YR"))[0], "2000-12-31", [1, 2])


def iitm(title, first):
    headings = "YEAR" + "".join(f"{word.upper():>6}" for word in [*MONTHS, "JF", "MAM", "JJAS", "OND", "ANN"])
    rows = [f"{label}" + "".join(f"{first + column:6}" for column in range(17)) for label in (1871, 1872, "MEAN")]
    return "\n".join([title, " Monthly,Seasonal and Annual rainfall (in 10th of mm)", "-" * 99, headings, *rows, ""])


IITM = iitm("  2  ALL-INDIA  RAINFALL  (1871-1872)", 0) + iitm("  2  3.HILL & PLAIN  SUBDIVISION  Area 9 SQ.KM", 100)


def test_iitm_regions(saved):
    path = saved(IITM)
    india, plain = read_file(path)
    assert (india.name, plain.name, plain.unit) == ("All-India", "Hill & Plain", "0.1 mm")
    check(plain, "1871-01", [*range(100, 112)] * 2)
    check(read_series(f"{path}::Hill & Plain JJAS"), "1871", [114, 114])


def test_iitm_blank_months_keep_their_places(read):
    text = iitm("NORTH INDIA RAINFALL", 1).replace("1872     1     2", "1872" + " " * 12)
    check(read(text)[0], "1871-01", [*range(1, 13), NAN, NAN, *range(3, 13)])


def test_running_seasons_stand_at_their_middle_months(read):
    path = IMPORT / "running_seasons.txt"
    anomaly = read_series(f"{path}::ANOM")
    assert (anomaly.extent, len(read_file(path))) == ("monthly, 1991-01 to 2000-12", 2)
    assert anomaly.values[[0, 11, 12]].tolist() == [-0.27, 0.46, 1.64]
    assert read_series(f"{path}::DJF ANOM").values[:2].tolist() == [-0.27, 1.64]
    (wide,) = read(f"Year {SEASONS}\n1990 {' '.join(map(str, range(12)))}\nYear {SEASONS}\n1991 12 13\n")
    check(wide, "1990-01", range(14))


def test_tables_that_only_resemble_a_format_are_read_as_tables(read):
    rows = [f"{season},{year},{year - 1990}" for year in (1990, 1991, 1992) for season in ("DJF", "MAM", "JJA", "SON")]
    assert [series.extent for series in read("\n".join(["Season,Year,Total", *rows]))] == ["annual, 1990 to 1992"] * 4
    (series,) = read("Station: Weir\nLongitude: 37.1\nLatitude: 8.2\ndate,rain\n19910101,1\n19910102,2\n")
    check(series, "1991-01-01", [1, 2])
    assert series.name == "Weir rain"


SAMPLES = [
    NRFA,
    IITM,
    reaches([11, 12, 2001, "1.0"]),
    annual_maxima("1970,1970", ["12 Jan 1970, 1, .9", "01 Dec 1970, 2, 1"]),
    *(
        "\n".join((IMPORT / name).read_text().split("\n")[:13])
        for name in (
            *("cpt_grid.tsv", "cpt_station.tsv", "cdt_dekadal.csv", "peaks_historic.rdb"),
            *("provisional.rdb", "running_seasons.txt", "swat_gauges.pcp"),
        )
    ),
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    text=st.sampled_from(SAMPLES),
    place=st.integers(0, 10**6),
    lost=st.sampled_from([0, 1, 4, 30, 10**6]),
    put=st.sampled_from(["", "\n", "\t", ",", " ", "x", "9", "-", '"', "."]),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, place, lost, put):
    place %= len(text)
    reading = attempt(Source("damaged", text=text[:place] + put + text[place + lost :]), ReadOptions())
    assert bool(reading.series) != bool(reading.error)
