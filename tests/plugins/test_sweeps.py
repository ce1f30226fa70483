"""Plug-ins in cells: their keys, their failures, and disagreement among exact algorithms."""

import json
from pathlib import Path

import pytest
from command import rows
from example_plugins import GENERATOR, SOLVER, solver_that, write

from rrx import Graph, solve
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import Planner
from rrx.runner.execution import supervisor
from rrx.runner.execution.answers import described
from rrx.runner.hardware import Limits
from rrx.runner.identity import identified
from rrx.runner.store.disagreement import disagreements

ON_A_CHAIN = ["dataset=chain.py", "problem.source=0", "problem.delta=1"]
EXPERIMENT = """
set: {dataset: chain.py, problem.source: 0, problem.delta: 1, algorithm.late: 1}
grids: {gaps: {axes: {dataset.gap: [1, 2], algorithm: [mine.py, dfs]}}}
plots: {x: dataset.gap, series: algorithm}
"""


@pytest.fixture(autouse=True)
def _files(scratch):
    write("chain.py", GENERATOR)
    write("mine.py", SOLVER)


def cells_of(*words):
    (plan,) = Planner(Composer(), [parse(word, True) for word in words], True).plans()
    return identified(plan.cells, None)


@pytest.mark.slow
def test_an_edit_changes_the_keys_of_its_own_cells_only(monkeypatch):
    def keys():
        return [cell.key for cell in cells_of("dataset=chain.py,ladder", "algorithm=mine.py,dfs")]

    write("mine.py", f"{SOLVER}\ndef later():\n    from lib import helper")
    before = write("lib/helper.py", "import deeper") and write("deeper.py", "") and keys()
    for name, changed in {"deeper.py": [0, 2], "chain.py": [0, 1], "unrelated.py": []}.items():
        write(name, GENERATOR + "# edited")
        after = keys()
        assert [index for index in range(4) if after[index] != before[index]] == changed
        before = after
    monkeypatch.chdir(Path.cwd().rename(f"{Path.cwd()}-moved"))
    assert keys() == before


@pytest.mark.slow
def test_a_worker_runs_the_snapshots_code_from_any_folder_or_fails(monkeypatch):
    write("other.py", SOLVER)
    mine, other = cells_of(*ON_A_CHAIN, "algorithm=mine.py,other.py")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    with supervisor.Worker() as worker:

        def run(cell):
            return worker.run(cell, Limits(1, "portable", 8, None), "results")[0]

        assert run(mine)["answer_rows"] == 1
        for name in ("../mine.py", "../other.py"):
            write(name, SOLVER, ("late=0", "late=1"))
        assert run(mine)["answer_rows"] == 1
        assert run(other)["message"] == "other.py changed after the run began; run it again"


@pytest.mark.slow
def test_a_bad_solver_costs_its_own_cell(rrx, monkeypatch):
    monkeypatch.setattr(supervisor, "_GRACE_S", 0.1)
    faults = {
        write("broken.py", "\n\n\ndef solve("): ("error", "SyntaxError"),
        write("moves.py", solver_that("os.chdir('/'); sys.exit()")): ("error", "SystemExit"),
        write("crash.py", solver_that("os.abort()")): ("error", "signal 6"),
        write("hang.py", solver_that("while True: pass")): ("timeout", "within 1 s"),
    }
    names = ",".join([*faults, "dfs"])
    result = rrx("-m", *ON_A_CHAIN, f"algorithm={names}", "algorithm.x=1", "hardware.time_limit=1")
    assert (result.code, "5 cells: 3 error, 1 timeout, 1 ok" in result.out) == (1, True)
    for row in rows().filter(status="error").vstack(rows().filter(status="timeout")).to_dicts():
        status, cause = faults[row["algorithm"]]
        assert row["message"].startswith(f"{row['algorithm']}, line 4: ")
        assert (row["status"], cause in row["message"]) == (status, True)
    assert rrx("algorithm=broken.py", "dry_run=true").code == 1


@pytest.mark.slow
def test_a_partial_answer_that_comes_seconds_after_the_limit_is_kept(rrx):
    known = "rrx.Solution(rrx.Reached.from_rows([(1, 1, 1)]), undecided=left)"
    head = "import time; from rrx.solution import Undecided; "
    head += "left = Undecided(*rrx.Reached.from_rows([(2, 2, 2)])[:2])"
    write("late.py", solver_that(f"time.sleep(3); return {known}", head))
    result = rrx(*ON_A_CHAIN, "algorithm=late.py", "hardware.time_limit=0.1", "answer=a.csv")
    assert (result.code, "Wrote a.csv" in result.out) == (1, True), result.err
    assert rows().select("status", "answer_rows").rows() == [("timeout", 2)]


@pytest.mark.slow
def test_disagreement_is_named_marked_and_fails_also_from_the_store(rrx):
    write("gaps.yaml", EXPERIMENT)
    first = rrx("experiment=gaps.yaml")
    again = rrx("-m", *ON_A_CHAIN, "algorithm=mine.py,dfs", "algorithm.late=1")
    assert (first.code, again.code, "(2 from the store)" in again.out) == (1, 1, True)
    named = [line for line in first.out.splitlines() if line.startswith("  answer")]
    assert [("dataset.gap=2" in line, "mine.py" in line) for line in named] == [(1, 1), (1, 0)]
    assert "disagree on 1 question, in 2 cells" in again.out
    for table in ("points.csv", "gaps.md", "gaps.tex"):
        mark = ",disagrees," if table.endswith(".csv") else "(disagrees)"
        assert Path("results/gaps", table).read_text().count(mark) == 2


@pytest.mark.parametrize(("settle", "answers"), [("all", 3), ("arrival", 2), ("reached", 1)])
def test_only_what_is_settled_is_compared(settle, answers):
    graph = Graph.from_ids([0, 1, 2], [0, 1, 0, 0], [1, 2, 2, 2], [1, 2, 2, 3])
    digests = set()
    for last in ((2, 2, 1), (2, 2, 2), (2, 3, 1)):
        write("a.py", solver_that(f"return rrx.Solution(rrx.Reached.from_rows([{last}]))"))
        answer = solve(graph, "reach", "a.py", source=0, settle=settle)
        digests.add(described(answer)["answer_digest"])
    assert len(digests) == answers


def row(cell, problem=(), **columns):
    config = json.dumps({"problem": dict(problem)})
    usual = {"status": "ok", "exact": True, "part": None, "instance": config}
    answer = {"found": True, "answer_digest": "a", "answer_rows": 3}
    return usual | answer | {"cell": cell, "config": config} | columns


DECIDED = {"answer_digest": None, "answer_rows": 0}
OTHER = {"answer_digest": "b"}
ARRIVAL = {"problem": {"settle": "arrival"}}
ISOLATE = {"problem": {"name": "isolate"}, "stats": '{"reached_before": 9}'}


@pytest.mark.parametrize(
    ("one", "other", "differ"),
    [
        ({}, {}, False),
        ({}, OTHER, True),
        ({}, {"answer_rows": 4}, True),
        (ARRIVAL, ARRIVAL | {"answer_rows": 4}, False),
        (ISOLATE, ISOLATE | OTHER, False),
        (ISOLATE, ISOLATE | {"stats": '{"reached_before": 8}'}, True),
        ({}, DECIDED, False),
        (DECIDED, {"found": False, "answer_rows": 0}, True),
        *(({}, OTHER | apart, False) for apart in ({"exact": False}, {"instance": "x"}, ARRIVAL)),
    ],
)
def test_only_exact_answers_to_one_question_are_compared(one, other, differ):
    assert bool(disagreements([row("1", **one), row("2", **other)])) == differ
