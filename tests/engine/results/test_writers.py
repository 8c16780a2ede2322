import csv
import json
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, Notice
from engine.results import Column, Result, Section, Table, write_csv, write_result
from engine.results.writers import clipboard_text

TABLE = Table(
    "t",
    "T",
    (
        Column("date", "Date", np.array(["1850-01", "1850-02"], "datetime64[M]")),
        Column("x", "X", [-0.1 - 0.2, np.nan]),
        Column("name", "=Name", ["=1+1", 'අනු, "a"']),
        Column("flag", "Flag", [True, False]),
    ),
)


def test_csv_is_exact_and_holds_no_formula(tmp_path):
    write_csv(TABLE, tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [
            ["date", "x", "name", "flag"],
            ["1850-01", "-0.30000000000000004", "'=1+1", "True"],
            ["1850-02", "", 'අනු, "a"', "False"],
        ]
    assert TABLE.to_pandas().x[0] == -0.1 - 0.2


def test_the_clipboard_uses_the_computers_decimal_mark():
    text = clipboard_text(TABLE.columns[1:3], [0], header=True, decimal_mark=",")
    assert text == "X\t'=Name\n-0,30000000000000004\t'=1+1\n"


def test_the_summary_is_strict_json(tmp_path):
    summary = {"a": np.float64("nan"), "b": {"c": np.array(2.5)}, "n": np.int64(3)}
    write_result(
        Result(headline="H", summary=summary, warnings=(Notice("w", "W"),), sections=(Section("S", (), (TABLE,)),)),
        tmp_path / "new",
    )
    assert json.loads((tmp_path / "new/summary.json").read_text()) == {
        "headline": "H",
        "a": None,
        "b": {"c": 2.5},
        "n": 3,
        "warnings": [{"code": "w", "text": "W"}],
    }


def test_a_locked_file_stays_whole(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (tmp_path / "t.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=r"t\.csv.*open in another program"):
        write_csv(TABLE, tmp_path / "t.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
