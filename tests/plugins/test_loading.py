"""Plug-ins from Python: which code runs, with which options, and what it cannot do."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from example_plugins import GENERATOR, SOLVER, solver_that, write

import rrx
from rrx import algorithms, generators, questions
from rrx.errors import PluginError, UnsupportedError

CHAIN = rrx.Graph.from_ids([0, 1, 2, 3], [0, 1, 2], [1, 2, 3], [1, 2, 5])
TELLS = solver_that("import helper; return rrx.Solution(stats={'word': helper.WORD})")


def solve(name, problem="reach", **keys):
    return rrx.solve(CHAIN, problem, name, source=0, **keys)


def test_a_file_solves_with_its_options():
    write("mine.py", SOLVER)
    assert solve("mine.py", delta=2).frame.rows() == [(1, 1, 1), (2, 2, 2)]
    assert len(solve(Path("mine.py"), delta=2, options={"late": 1}).frame) == 3
    with pytest.raises(rrx.RrxError, match="Did you mean 'late'"):
        solve("mine.py", options={"lat": 1})
    with pytest.raises(UnsupportedError, match="only plain reach"):
        solve("mine.py", "path", target=2)
    with pytest.raises(rrx.RrxError, match=r"no such file. Did you mean 'mine.py'"):
        solve("mien.py")


def test_a_file_generates_with_the_options_of_every_dataset():
    write("chain.py", GENERATOR)
    assert rrx.generate("chain.py", n=9, rank=True).times.tolist() == list(range(1, 9))
    node = {"name": "chain.py", "kind": "generator", "n": 6, "gap": 2}
    assert generators.plugin_config("./chain.py") == node
    assert generators.plugin_config("regular") is algorithms.plugin_config("nobody") is None
    with pytest.raises(rrx.RrxError, match="rename the option 'wait'"):
        rrx.generate(write("clash.py", GENERATOR, ("gap", "wait")))
    with pytest.raises(PluginError, match=r"line 2: generate must return an rrx\.Graph, not list"):
        rrx.generate(write("list.py", "def generate(seed):\n    return []"))


def test_options_get_back_the_types_that_a_config_loses():
    head = "def solve(g, q, r, rate=2.0, *, pair=(1, 2), rule=min, need):\n"
    write("mine.py", f"import rrx\n{head}    return rrx.Solution(stats={{'got': str(locals())}})")
    node = algorithms.plugin_config("mine.py")
    assert node == {"name": "mine.py", "rate": 2.0, "pair": [1, 2], "rule": None, "need": "???"}
    got = solve(node.pop("name"), options=node | {"rate": 3, "need": 1}).stats["got"]
    assert got.endswith("'rate': 3.0, 'pair': (1, 2), 'rule': <built-in function min>, 'need': 1}")
    with pytest.raises(rrx.RrxError, match=r"line 2: algorithm\.need has no default"):
        solve("mine.py")


def test_files_of_one_name_and_their_siblings_stay_apart():
    for word in ("a", "b"):
        write(f"{word}/dfs.py", TELLS)
        write(f"{word}/helper.py", f"WORD = '{word}'")
        write(f"{word}/random.py", "raise SystemExit")
    assert [solve(f"{word}/dfs.py").stats["word"] for word in "aba"] == [*"aba"]
    assert "helper" not in sys.modules
    assert solve("dfs").found


@pytest.mark.parametrize("helper", ["helper", "lib.deep.helper"])
def test_an_edit_counts_at_once_even_with_the_same_size_and_time(helper):
    write("mine.py", TELLS, ("import helper", f"import {helper} as helper"))
    for word in "ab":
        os.utime(write(f"{helper.replace('.', '/')}.py", f"WORD = '{word}'"), (1, 1))
        assert solve("mine.py").stats["word"] == word


def test_an_entry_point_names_a_module_or_a_function(monkeypatch):
    write("site-packages/theirs/__init__.py", "")
    write("site-packages/theirs/search.py", SOLVER)
    write("site-packages/theirs/chain.py", GENERATOR)
    write("site-packages/theirs-1.dist-info/METADATA", "Name: theirs\nVersion: 1\n")
    write(
        "site-packages/theirs-1.dist-info/entry_points.txt",
        "[rrx.algorithms]\nsearch = theirs.search\n[rrx.generators]\nline = theirs.chain:generate",
    )
    monkeypatch.syspath_prepend(Path("site-packages").absolute())
    assert len(rrx.solve(rrx.generate("line"), algorithm="search", source=0).frame) == 5
    assert algorithms.plugin_config("search") == {"name": "search", "late": 0}
    with pytest.raises(rrx.RrxError, match="Did you mean 'search'"):
        solve("serch")


@pytest.mark.parametrize(
    ("problem", "keys"),
    [
        ("reach", {"source": 0, "start": -9, "delta": 3}),
        ("reach", {"source": 0, "end": 2, "settle": "arrival"}),
        ("reached_by", {"target": 3, "end": 6, "min_wait": 1}),
        ("reach_sizes", {"start": 2, "direction": "backward"}),
        ("isolate", {"budget": 1, "end": 2}),
    ],
)
def test_a_plugin_needs_only_the_released_fields(problem, keys):
    mine = rrx.solve(CHAIN, problem, write("mine.py", SOLVER), **keys)
    assert mine.frame.equals(rrx.solve(CHAIN, problem, **keys).frame)


@pytest.mark.parametrize("field", ["start", "deadline", "backward", "budget"])
def test_a_plugin_refuses_a_field_that_it_cannot_know(field):
    query = replace(next(questions.queries(CHAIN, "reach", {"source": 0}, 0)), **{field: 1})
    assert f"query.{field}" in algorithms.load(write("mine.py", SOLVER)).refusal(CHAIN, query)


def test_the_graph_and_the_query_are_safe_from_a_solver():
    with pytest.raises(PluginError, match=r"line 4: .*read-only"):
        solve(write("a.py", solver_that("graph.arcs().heads[:] = 0")))
    graph = rrx.generate("ladder")
    before = rrx.solve(graph).frame
    spoil = "query.max_wait[:] = 0; graph.labels[1] = 'x'; return rrx.Solution()"
    rrx.solve(graph, algorithm=write("b.py", solver_that(spoil)))
    assert rrx.solve(graph).frame.equals(before)


@pytest.mark.parametrize("name", sorted({*algorithms.names()} - {"authors", "program"}))
def test_a_plugin_may_hand_its_query_on(name):
    head = f"from rrx.algorithms import load; other = load('{name}'); refusal = other.refusal"
    write("mine.py", solver_that("return other.solve(graph, query, resources)", head))
    assert solve("mine.py", "path", target=3).found


def rows(*given):
    return f"return rrx.Solution(rrx.Reached.from_rows({list(given)}))"


FAULTS = {
    "1 / 0": "ZeroDivisionError",
    "sys.exit(0)": "SystemExit",
    "return None": "None, not an rrx.Solution",
    "return rrx.Solution([(1, 1, 1)])": "must be Reached.from_rows",
    "return rrx.Solution(rrx.Reached([1, 2], [1], [1]))": "different lengths",
    "return rrx.Solution(rrx.Reached([1], [1.5], [1]))": "whole numbers",
    "return rrx.Solution(path=rrx.Arcs.from_rows([(0, 1, 1, 1)]))": "asks for `reached`",
    "return rrx.Solution(decision=True)": "asks for `reached`",
    "return rrx.Solution(exact=None)": "neither True nor False",
    "return rrx.Solution(miss_probability=float('nan'))": "not from 0 to 1",
    "return rrx.Solution(stats={'seen': {1}})": "a number or a text",
    "return rrx.Solution(stats={'solve_s': 'quick'})": "a count or a time",
    rows((1, 1.5, 1)): "must be whole numbers",
    rows(*[(1, 1, 1, 1)] * 3): "each row must be",
    rows((-1, 1, 1)): "ids are 0 to 3",
    rows((0, 1, 1)): "is a source",
    rows((1, 1, 1), (1, 2, 1)): "another row",
    rows((1, 1, 0)): "allows 1 to 3 hops",
    rows((1, 99, 1)): "no arc arrives",
}


@pytest.mark.parametrize("body", FAULTS)
def test_a_fault_names_the_users_line(body):
    with pytest.raises(PluginError, match=rf"^mine\.py, line 4: .*{FAULTS[body]}"):
        solve(write("mine.py", solver_that(body)))


def test_a_wrong_path_is_the_plugins_fault():
    write("mine.py", solver_that("return rrx.Solution(path=rrx.Arcs.from_rows([(0, 3, 1, 1)]))"))
    with pytest.raises(PluginError, match=r"line 4: .*the graph has no arc"):
        solve("mine.py", "path", target=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("print('x')\ndef solve(:", "line 2: SyntaxError"),
        ("print('x')\nraise SystemExit", "line 2: SystemExit"),
        ("import os\nos.abort()", "line 2: its import was killed by signal 6"),
        ("import os\nos._exit(0)", "its import ended with exit code 0"),
        ("import time\ntime.sleep(99)", "line 2: its import took over 1 s"),
        ("\ndef solve(graph): ...", r"line 2: it must be solve\(graph, query, resources"),
        ("", "must define solve"),
    ],
)
def test_a_broken_file_cannot_end_the_command(text, message, monkeypatch, capfd):
    monkeypatch.setenv("RRX_IMPORT_SECONDS", "1" if "sleep" in text else "")
    with pytest.raises(PluginError, match=rf"^mine\.py\W+{message}"):
        algorithms.plugin_config(write("mine.py", text))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("problem", "keys"),
    [
        ("reach", {"source": 0, "objective": "duration"}),
        ("reach", {"source": 1, "after": 1, "latent": 1, "infectious": 1}),
        ("reach", {"start": {0: 0, 2: 2}, "delta": 1}),
        ("journeys", {"source": 0, "target": 3}),
    ],
)
def test_a_plugin_gets_newer_questions_as_the_queries_that_it_knows(problem, keys):
    check = "assert query.objective == 'arrival' and not query.is_timed and query.wanted is None"
    body = f"{check}; return other.solve(graph, query, resources)"
    mine = write(
        "mine.py", solver_that(body, "from rrx.algorithms import load; other = load('dfs')")
    )
    answer = rrx.solve(CHAIN, problem, mine, **keys)
    assert answer.found
    assert answer.frame.equals(rrx.solve(CHAIN, problem, **keys).frame)
