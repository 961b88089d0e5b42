import csv
import json
import os
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dpci_port._atomic import atomic_output
from dpci_port._files.output import write_table

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "-1e", "=1\n2"]
HARMLESS = ["007", "-0.50", "-1e-3", "-inf", 'a "b", c', "x\ry", "é;=1", "12345678901234567890"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text("input")
    return path


def test_a_failed_write_leaves_the_old_file_and_no_other(source):
    def fail_halfway():
        with atomic_output(source) as file:
            file.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_halfway()
    assert source.read_text() == "input"
    assert list(source.parent.iterdir()) == [source]


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_never_over_the_input(source, link):
    link(source, source.with_name("link.csv"))
    for path in (source, source.with_name("link.csv")):
        with pytest.raises(ValueError, match="is the input"):
            write_table(pd.DataFrame({"a": [1]}), path, [None, source])
    assert source.read_text() == "input"


def test_never_over_a_redirected_standard_input(source, monkeypatch):
    with source.open() as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        with pytest.raises(ValueError, match="is the input"):
            write_table(pd.DataFrame({"a": [1]}), source, ["-"])


@posix
def test_a_link_and_the_files_mode_survive(source):
    link = source.with_name("link.csv")
    link.symlink_to(source)
    source.chmod(0o640)
    with atomic_output(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (source.read_text(), source.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.mark.parametrize(
    ("name", "message"),
    [(".", "is a folder"), ("no/out.csv", "does not exist"), ("a.doc", ".xlsx")],
)
def test_bad_paths(tmp_path, name, message):
    with pytest.raises(ValueError, match=message):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / name)


@pytest.mark.parametrize(("suffix", "separator"), [(".csv", ","), (".TSV", "\t")])
@pytest.mark.parametrize("text", FORMULAS + HARMLESS)
def test_delimited_text_holds_no_formula(tmp_path, suffix, separator, text):
    path = tmp_path / f"out{suffix}"
    write_table(pd.DataFrame({text: [text, None], "d": [-0.1 - 0.2, np.nan]}), path)
    safe = f"'{text}" if text in FORMULAS else text
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter=separator))
    assert rows == [[safe, "d"], [safe, "-0.30000000000000004"], ["", ""]]


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers(tmp_path):
    texts = ["=1+1", "{=A1}", "007", "12345678901234567890", "https://example.org"]
    write_table(pd.DataFrame({"=a": [*texts, "-0.50", -1.5, np.inf]}), tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    assert [cell.value for cell in cells] == ["=a", *texts, -0.5, -1.5, "inf"]
    assert "".join(cell.data_type for cell in cells) == "ssssssnns"


def test_json_is_strict_across_blocks(tmp_path):
    n = pd.array([3, None] * 10_001, dtype="Int64")
    table = pd.DataFrame({"id": "007", "n": n, "upper": [0.1, np.inf] * 10_001})
    write_table(table, tmp_path / "out.json")
    pair = [{"id": "007", "n": 3, "upper": 0.1}, {"id": "007", "n": None, "upper": None}]
    assert json.loads((tmp_path / "out.json").read_text()) == pair * 10_001


def test_json_refuses_to_lose_a_column(tmp_path):
    with pytest.raises(ValueError, match="two columns named 'a'"):
        write_table(pd.DataFrame([[1, 2]], columns=["a", "a"]), tmp_path / "out.json")
    assert not list(tmp_path.iterdir())
