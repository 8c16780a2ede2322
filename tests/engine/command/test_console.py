import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from engine.command import console, execute
from engine.core.log import log_path
from engine.data import Series
from engine.forms.catalogue import ANALYSES
from tasks import ROOT
from tests.support import rain, write_series

QUICK_DROUGHT = "--candidates paper --resamples 100"


@pytest.fixture
def file(tmp_path):
    return write_series(tmp_path / "rain.csv", rain(name="Kandy"), rain(seed=1, name="=අනුරාධපුර"))


def test_inspect(tmp_path, capsys):
    path = write_series(tmp_path / "f.csv", Series("Flow", [1, np.nan, 2, 6], "1850-12-30"))
    assert execute(["inspect", str(path), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "series.csv").read_text().splitlines() == [
        "name,step,start,end,count,missing,mean,unit,kind,latitude,longitude",
        "Flow,daily,1850-12-30,1851-01-02,3,1,3,,,,",
    ]
    assert "1851-01-02" in capsys.readouterr().out


def test_drought_writes_its_contract(file, tmp_path, capsys):
    options = f"--scale 2 --period 1961:2000 --seed 3 {QUICK_DROUGHT}".split()
    assert execute(["drought", f"{file}::KANDY", *options, "--out", str(tmp_path)]) == 0
    contract = {
        "spi": ["date", "spi"],
        "events": ["start", "end", "duration", "severity", "t_or", "t_and"],
        "return_periods": ["years", "duration", "severity", "t_or", "t_and"],
    }
    tables = {name: pd.read_csv(tmp_path / f"{name}.csv") for name in contract}
    for name, columns in contract.items():
        assert list(tables[name].columns[: len(columns)]) == columns
    assert (tables["spi"].date[0], len(tables["spi"]), tables["spi"].spi.isna().sum()) == ("1961-01", 480, 1)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert summary["mean_interarrival_months"] == 479 / len(tables["events"])
    printed = capsys.readouterr()
    assert printed.out.startswith(summary["headline"])
    assert "t_and" in printed.out
    told = [f"{'Note' if warning.get('note') else 'Warning'}: {warning['text']}" for warning in summary["warnings"]]
    assert sorted(printed.err.splitlines()) == sorted(told) != []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("drought FILE", "holds 2 series"),
        ("drought FILE::Kandy --scale 49", "from 1 to 48"),
        ("drought FILE::Kandy --period 1951:1955", "too short"),
        (f"drought FILE::Kandy {QUICK_DROUGHT} --out FILE", "Cannot make the folder"),
        ("drought FILE::Kandy --scal 3", "unrecognized"),
        ("inspect FILE --period 1800:1801", "no values in 1800"),
        ("inspect FILE.absent", "no such file"),
        ("flood FILE", "invalid choice"),
    ],
)
def test_bad_input_exits_with_two_and_one_message(file, capsys, words, message):
    assert execute([word.replace("FILE", str(file)) for word in words.split()]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err


def test_a_fault_goes_to_the_log(file, capsys, monkeypatch):
    monkeypatch.setattr(console, "read_selection", lambda *_: 1 / 0)
    assert execute(["inspect", str(file)]) == 1
    message = capsys.readouterr().err
    assert "Traceback" not in message
    assert str(log_path()) in message
    assert "Traceback" in log_path().read_text()


@pytest.mark.parametrize("command", ["inspect", *(analysis.command for analysis in ANALYSES)])
def test_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        execute([command, "--help"])
    assert "--seed" in capsys.readouterr().out


def python(*words, **environment):
    return subprocess.run(
        [sys.executable, *words], cwd=ROOT, env=os.environ | environment, capture_output=True, check=True
    ).stdout


def test_a_console_without_the_letters_of_a_name(file):
    assert b"Kandy" in python("main.py", "inspect", file, PYTHONIOENCODING="cp437")


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("gui.application", "scipy pandas engine.data.readers.tables engine.data.readers.grids"),
        ("engine.command", "PySide6"),
    ],
)
def test_slow_imports_stay_off_the_start_up_path(module, unwanted):
    loaded = python("-c", f"import sys, {module}; print(*sys.modules)").decode().split()
    assert module in loaded
    assert not set(unwanted.split()) & set(loaded)


@pytest.mark.parametrize(
    ("words", "columns", "keys"),
    [
        ("marginal FILE::Kandy --sample total", "family method loglik aic bic ks ks_p selected", "family"),
        (
            "copula FILE::Kandy FILE::=අනුරාධපුර --months 7",
            "family rotation parameters loglik aic bic kendall_sse cvm cvm_p selected",
            "family tau",
        ),
    ],
)
def test_fits_are_written_as_promised(file, tmp_path, words, columns, keys):
    assert (
        execute(
            [*(word.replace("FILE", str(file)) for word in words.split()), "--resamples", "100", "--out", str(tmp_path)]
        )
        == 0
    )
    fits, summary = (
        pd.read_csv(tmp_path / "fits.csv"),
        json.loads((tmp_path / "summary.json").read_text(encoding="utf-8")),
    )
    assert set(columns.split()) <= set(fits.columns)
    assert set(keys.split()) <= set(summary)
    assert fits.family[fits.selected].tolist() == [summary["family"]]
    assert "'" not in "".join(fits.parameters.dropna())


def test_read_options_for_every_file_or_for_one(tmp_path, capsys):
    (tmp_path / "f.csv").write_text("date;x\n01/02/2000;1.234\n01/03/2000;7\n01/04/2000;-5\n01/05/2000;8\n")
    assert execute(["inspect", f"{tmp_path}/f.csv"]) == 2
    assert "See --date-order" in capsys.readouterr().err
    words = [
        f"{tmp_path}/f.csv::X::decimal=comma",
        "--date-order",
        "dmy",
        "--missing",
        "-5,-99",
        "--out",
        str(tmp_path),
    ]
    assert execute(["inspect", *words]) == 0
    assert pd.read_csv(tmp_path / "series.csv").loc[0, ["step", "count", "mean"]].tolist() == [
        "monthly",
        3,
        pytest.approx(1249 / 3),
    ]
