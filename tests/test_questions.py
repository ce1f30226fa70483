"""Each question has a typed function, which takes the keys of its config and of `rrx.solve`."""

import inspect
import pydoc
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from properties import seeds

import rrx
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance
from rrx.questions import QUESTIONS
from rrx.runner.execution.answers import described

CHAIN = rrx.read_graph({"source": range(14), "target": range(1, 15), "time": range(14)})


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", [*PATH_PROBLEMS, "walk"])
@given(seed=seeds)
def test_a_function_answers_as_solve_does(problem, seed):
    instance = random_instance(problem, seed)
    graph, keys = graph_of(instance), instance.keys
    by_name = rrx.solve(graph, problem, **keys, threads=1)
    assert getattr(rrx, problem)(graph, **keys, threads=1).frame.equals(by_name.frame)


def test_a_function_has_no_limit_on_k_and_draws_nothing():
    assert len(rrx.solve(CHAIN, "reach", source=0).frame) == 9
    assert len(rrx.reach(CHAIN, 0).frame) == len(rrx.oracle(CHAIN, 0).frame) == 14
    assert len(rrx.path(CHAIN, 0, 14).frame) == len(rrx.reach(CHAIN, 0).path_to(14).frame) == 14
    with pytest.raises(rrx.RrxError, match="path needs target"):
        rrx.path(CHAIN, 0, None)
    with pytest.raises(rrx.RrxError, match="Did you mean 'delta'"):
        rrx.reach(CHAIN, 0, detla=1)
    with pytest.raises(rrx.RrxError, match="unknown key of reach 'budget'"):
        rrx.reach(CHAIN, 0, budget=1)


@pytest.mark.parametrize("key", ["exactly_k", "exact"])
def test_exactly_k_keeps_its_older_name(key):
    keys = {"exactly_k": False, "exact": False, key: True}
    for answer in rrx.solve(CHAIN, source=0, k=3, **keys), rrx.reach(CHAIN, 0, k=3, **{key: True}):
        assert answer.frame.rows() == [(2, 1, 2)]
        assert "k=3 exactly" in str(answer)


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_question_is_public_and_its_config_has_its_keys(name):
    function = getattr(rrx, name)
    parameters = inspect.signature(function).parameters
    assert name in dir(rrx)
    assert all(each.annotation is not each.empty for each in parameters.values())
    assert all(each.kind is not each.VAR_KEYWORD for each in parameters.values())
    assert {*QUESTIONS[name].defaults, "threads", "time_limit"} <= {*parameters}
    config = {}
    for file in ("base", name):
        config |= yaml.safe_load((files("rrx.conf") / "problem" / f"{file}.yaml").read_text())
    defaults = QUESTIONS[name].defaults | {"k": "auto"}
    assert {key: config[key] for key in defaults} == defaults


def test_help_shows_the_functions_and_their_keys():
    text = pydoc.render_doc(rrx, renderer=pydoc.plaintext)
    assert all(f"\n    {name}(" in text for name in (*QUESTIONS, "read_graph", "solve"))
    assert "delta: The longest wait" in text


@pytest.mark.slow
def test_mypy_sees_every_key(tmp_path):
    pytest.importorskip("mypy")
    lines = [
        "import rrx",
        "graph = rrx.read_graph('a.csv', directed=False)",
        "rows: int = len(rrx.reach(graph, 1, delta='2h', objective='hops', threads=2).frame)",
        "rrx.reach(graph, 1, detla=1)",
        "rrx.reach(graph, 1, objective='cost')",
        "rrx.isolate(graph)",
        "rrx.read_graph('a.csv', drected=False)",
    ]
    (tmp_path / "use.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--ignore-missing-imports"]
    command += ["--config-file=", f"--cache-dir={tmp_path}", str(tmp_path / "use.py")]
    said = subprocess.run(
        command, capture_output=True, text=True, cwd=Path(rrx.__file__).parents[1]
    )
    faulty = {line.split(":")[1] for line in said.stdout.splitlines() if ": error" in line}
    assert faulty == {"4", "5", "6", "7"}, said.stdout


@pytest.mark.parametrize(
    ("times", "digits"),
    [([0.1, 0.4], 1e9), ([0.2, 0.5], 1e9), (["08:00:00.1", "08:00:00.4"], None)],
)
def test_equal_waits_have_equal_digests_however_floats_round(times, digits):
    def digest(times):
        graph = rrx.read_graph({"source": [0, 1], "target": [1, 2], "time": times})
        return described(rrx.path(graph, 0, 2, objective="waiting"))["answer_digest"]

    shifted = times if digits is None else [time + digits for time in times]
    assert digest(shifted) == digest([1.0, 1.3]) != digest([1.0, 1.4])
