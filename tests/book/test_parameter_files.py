from dataclasses import asdict

import jupytext
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srrlib import ParameterError
from srrlib.book import chapters
from srrlib.book.parameters import Parameters, read_file

# A stored file of format 1. Later releases must still read it, so it is never edited.
FORMAT_1 = """format: 1
prices: [a.csv, b.csv]
window: 1000
epsilon: 0.009
delta_nu: 1e-4
delta_sigma: 1.0e-02
start: 2011-01-03
end: "2020"
reading:
  kind: returns
  assets: [0700, NO]
  trim: true
groups:
  ON: fx
universe: all/
benchmark: bill.csv
large_group: 1252
seed: 3
"""


def test_format_1_is_read_whole_with_paths_beside_the_file(tmp_path):
    (tmp_path / "p.yml").write_text(FORMAT_1)
    assert Parameters(**read_file(tmp_path / "p.yml")) == Parameters(
        [str(tmp_path / "a.csv"), str(tmp_path / "b.csv")],
        *(1000, 0.009, 1e-4, 1e-2, "2011-01-03", "2020"),
        {"kind": "returns", "assets": ["0700", "NO"], "trim": True},
        {"ON": "fx"},
        *(str(tmp_path / "all"), str(tmp_path / "bill.csv"), 1252, 3),
    )


@given(st.text(min_size=1).filter(str.strip), st.floats(1e-12, 1))
def test_any_name_survives_the_file_and_the_parameters_cell(tmp_path_factory, name, epsilon):
    parameters = Parameters(epsilon=epsilon, groups={name: "fx"}, reading={"exclude": [name]})
    path = tmp_path_factory.getbasetemp() / "round-trip.yml"
    path.write_text(parameters.to_yaml(), "utf-8")
    assert Parameters(**read_file(path)) == parameters
    values = declared(chapters.prepare(chapters.chapter_sources()["06_groups"], parameters, [], ""))
    assert (values["groups"], values["epsilon"]) == ({name: "fx"}, epsilon)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("windw: 5", "Did you mean window"),
        ("reading: {colum: Close}", "Did you mean column"),
        ("window: ten", "window must be a whole number"),
        ("groups: [a, b]", "groups must be"),
        ("reading: {trim: maybe}", "reading must be"),
        ("prices: {a: b}", "prices must be"),
        ("window: 5\nwindow: 6", "repeated"),
        ("window: [", "not valid YAML"),
        ("- window", "lines such as"),
        ("format: 2", "Upgrade srrlib"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, text, message):
    (tmp_path / "p.yml").write_text(text)
    with pytest.raises(ParameterError, match=message):
        read_file(tmp_path / "p.yml")


def declared(notebook):
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    values = {}
    exec(cell.source, {}, values)
    return values


@pytest.mark.parametrize("path", chapters.chapter_sources().values(), ids=lambda path: path.stem)
def test_a_chapters_defaults_are_the_books(path):
    assert declared(jupytext.read(path)).items() <= asdict(Parameters()).items()
