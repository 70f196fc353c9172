"""``srr inspect``, and the reading side of ``srr estimate``."""

import csv
import shutil

import numpy as np
import pandas as pd
import pytest

import srrlib
from srrlib.cli import main


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_inspect_shows_a_single_asset(prices, bars, capsys):
    bars(prices["AAA"]).to_csv("KO.csv")
    assert main(["inspect", "KO.csv"]) == 0
    out = capsys.readouterr().out
    first, last = prices["AAA"].iloc[[0, -1]]
    assert f"KO 40 0 2020-01-02 {first} 2020-02-26 {last}" in " ".join(out.split())
    assert "note: Took the column 'Adj Close': KO.csv." in out
    assert "Usable: 1 asset on 40 dates, 2020-01-02 to 2020-02-26, 252 a year." in out


def test_inspect_lists_every_case_and_writes_the_clean_prices(walks, capsys):
    prices = walks(list("ABCDEFGH"))
    for i in range(8):
        prices.iloc[5 + 2 * i, i] = np.nan
    prices.to_csv("in.csv", sep=";", decimal=",")
    assert main(["inspect", "in.csv", "--exclude", "A", "-o", "out.csv"]) == 0
    out = capsys.readouterr().out
    assert all(f"  - {name} lacks 1" in out for name in "BCDEFGH")
    written = pd.read_csv("out.csv", index_col="date", parse_dates=True)
    assert written.to_dict() == prices.drop(columns="A").dropna().to_dict()


def test_after_an_error_the_assets_are_shown_and_the_output_is_kept(prices, capsys, tmp_path):
    prices.iloc[7, 1] = 0
    prices.to_csv("in.csv")
    (tmp_path / "out.csv").write_text("old")
    assert main(["inspect", "in.csv", "-o", "out.csv"]) == 1
    printed = capsys.readouterr()
    assert "Read 3 assets" in printed.out
    assert printed.err.startswith("srr: error: BBB has the price 0 on 2020-01-13")
    assert (tmp_path / "out.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("output", "message"),
    [("./in.csv", "replace the source"), ("a.xlsx", "as CSV"), ("-", "name of a file")],
)
def test_a_bad_output_is_refused(prices, capsys, output, message):
    prices.to_csv("in.csv")
    assert main(["inspect", "in.csv", "-o", output]) == 2
    assert message in capsys.readouterr().err


def test_hostile_names_stay_text(walks, capsys):
    formulas = ["=SUM(A1)", "+1", "-2", "@x"]
    others = ["<script>", "$x^$", "{eq}", "a;=1", 'b,"c"', "\x1b[31mred"]
    walks(formulas + others).to_csv("in.csv")
    assert main(["inspect", "in.csv", "-o", "out.csv"]) == 0
    assert "\x1b" not in capsys.readouterr().out
    with open("out.csv", newline="", encoding="utf-8") as stream:
        assert next(csv.reader(stream)) == ["date", *(f"'{name}" for name in formulas), *others]
    assert list(srrlib.read_prices("out.csv")) == formulas + others


@pytest.mark.parametrize(
    "source",
    [["in"], ["in.zip"], ["returns.csv", "--kind", "percent-log-returns"]],
    ids=lambda source: source[0],
)
def test_estimate_gives_the_rate_of_the_definition(walks, bars, tmp_path, source):
    prices = walks(rows=60)
    (tmp_path / "in").mkdir()
    for name in prices:
        bars(prices[name]).to_csv(f"in/{name}.csv")
    shutil.make_archive("in", "zip", "in")
    returns = np.log(prices).diff()[1:]
    (100 * returns).to_csv("returns.csv")
    assert main(["estimate", *source, "--window", "30", "-o", "rate.csv"]) == 0
    rate = pd.read_csv("rate.csv", index_col=0, parse_dates=True)["nu"]
    assert list(rate.index) == list(prices.index[30:])
    weights = np.linalg.eigh(returns[-30:].cov())[1][:, 0]
    assert rate.iloc[-1] == pytest.approx(weights @ returns[-30:].mean() / weights.sum(), rel=1e-8)
