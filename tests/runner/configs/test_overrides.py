from pathlib import Path

import pytest

from rrx.errors import RrxError
from rrx.runner.configs.overrides import parse

NAMES = ["a b.csv", "a,b.csv", "a.csv,b.csv", "g[1].csv", "[x]", "a=b (2).csv", "~x.csv", "é's.csv"]


@pytest.mark.parametrize("sweeps", [False, True])
@pytest.mark.parametrize("name", [*NAMES, "1e5", "007"])
def test_a_path_is_taken_as_typed(name, sweeps):
    Path(name).touch()
    assert parse(f"dataset.path={name}", sweeps).values == [name]
    assert parse(f"answer=new {name}", sweeps).values == [f"new {name}"]


@pytest.mark.parametrize("form", ["{},{}", "[{},{}]", "'{}','{}'"])
def test_a_sweep_splits_only_between_files(form):
    names = ["May, 1.csv", "b.csv"]
    for name in names:
        Path(name).touch()
    assert parse("dataset.path=" + form.format(*names), sweeps=True).values == names


def test_a_missing_file_keeps_its_name():
    assert parse("dataset.path=a,b.csv,c.csv", sweeps=True).values == ["a,b.csv", "c.csv"]


def test_a_tilde_is_the_home_folder(monkeypatch):
    monkeypatch.setenv("HOME", "/home/someone")
    assert parse("results_dir=~/r", sweeps=False).values == ["/home/someone/r"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("57", [57]),
        ("007", ["007"]),
        ("1e5", ["1e5"]),
        ("1_000", ["1_000"]),
        ("1.50", ["1.50"]),
        ("true", ["true"]),
        ("null", [None]),
        ("'null'", ["null"]),
        ("O'Brien, Zoë (2)", ["O'Brien, Zoë (2)"]),
        ("[007, 7,'a,b']", [["007", 7, "a,b"]]),
        ("007,1e5", ["007", "1e5"]),
        ("[1,2],[3]", [[1, 2], [3]]),
        ("range(1,3)", [1, 2]),
        ("choice(1e5, 1.50,true,7,'x,1.0,y',1_0)", ["1e5", "1.50", "true", 7, "x,1.0,y", "1_0"]),
    ],
)
def test_labels_stay_text(text, values):
    assert parse(f"problem.source={text}", sweeps=True).values == values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("5,null", [5, None]),
        ("choice(a,'b c')", ["a", "b c"]),
        ("range(0,6,2)", [0, 2, 4]),
        ("range(3)", [0, 1, 2]),
        ("range(0.3,1,0.3)", [0.3, 0.6, 0.9]),
        ("range(0,0.9,step=0.3)", [0, 0.3, 0.6]),
        ("sort(range(7,0,-3))", [1, 4, 7]),
        ("sort(range(0.1,0.8,0.3),reverse=true)", [0.7, 0.4, 0.1]),
        ("[1,2]", [[1, 2]]),
        (",", [","]),
        ("durée (s)", ["durée (s)"]),
    ],
)
def test_other_values_follow_hydra_or_else_are_text(text, values):
    assert parse(f"dataset.key={text}", sweeps=True).values == values


@pytest.mark.parametrize(
    ("argument", "sweeps", "cause"),
    [
        ("problem.k", False, "key=value"),
        ("problem.k=1,2", False, "add -m"),
        ("problem.k=range(5,1)", True, "no value"),
        ("problem.k=interval(1,2)", True, "list the values"),
        ("problem.k=range(a)", True, "range"),
        ("problem.k=range(1,5,0)", True, "range"),
        ("problem.k=range(1000001)", True, "more than 1,000,000"),
    ],
)
def test_refusals(argument, sweeps, cause):
    with pytest.raises(RrxError, match=cause):
        parse(argument, sweeps)
