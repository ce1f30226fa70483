"""The paths behind the rows of `reach` and `reached_by`."""

from copy import copy
from dataclasses import replace

import numpy as np
import pytest
import timed
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx.answer.context import Context
from rrx.checking.instances import solve
from rrx.graph import Arcs
from rrx.questions.reach import REACH
from rrx.runner.execution.answers import keep_chains, kept_chains
from rrx.solution import Chains, Reached

# The best path to 3 passes 1 later than the best path to 1 arrives.
NO_TREE = {"source": [0, 0, 2, 1], "target": [1, 2, 1, 3], "time": [1, 4, 5, 6]}
CHAINS = [
    (1, 0, 1, 1, 1),
    (2, 0, 2, 4, 4),
    (3, 0, 2, 4, 4),
    (3, 2, 1, 5, 5),
    (3, 1, 3, 6, 6),
]


def reach():
    return rrx.solve(rrx.read_graph(NO_TREE), "reach", source=0, delta=2)


def chains_by_vertex(answer):
    groups = answer.chains.partition_by("vertex", as_dict=True, include_key=False)
    return {vertex: tuple(chain.rows()) for (vertex,), chain in groups.items()}


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "sieve", "dfs"])
@pytest.mark.parametrize("problem", ["reach", "reached_by"])
@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds)
def test_each_row_has_a_best_path(problem, algorithm, seed):
    instance = timed.timed_instance(problem, seed)
    if problem == "reached_by" and instance.keys.get("objective") == "waiting":
        instance.keys["strict"] = False
    chains = chains_by_vertex(solve(instance, algorithm, threads=1))
    assert {*chains.values()} <= {*timed.paths(instance)}, instance
    assert [timed.row_of(instance, chain) for chain in chains.values()] == timed.rows(instance)
    assert [*chains] == [row[0] for row in timed.rows(instance)]


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("settle", ["arrival", "reached"])
@given(seed=seeds)
def test_with_less_settled_each_row_has_some_path(settle, seed):
    instance = timed.timed_instance("reach", seed)
    instance.keys |= {"settle": settle, "objective": "arrival"}
    chains = chains_by_vertex(solve(instance, "auto", threads=1))
    assert {*chains.values()} <= {*timed.paths(instance)}, instance
    assert [*chains] == [row[0] for row in timed.rows(instance)]


def test_chains_need_not_form_a_tree():
    answer = reach()
    assert answer.chains.columns == ["vertex", "source", "target", "time", "arrival"]
    assert answer.chains.rows() == CHAINS
    network = answer.to_networkx()
    assert sorted((u, v, e["time"], e["chains"]) for u, v, e in network.edges(data=True)) == [
        (0, 1, 1, 1),
        (0, 2, 4, 2),
        (1, 3, 6, 1),
        (2, 1, 5, 1),
    ]
    assert dict(network.nodes(data="hops")) == {0: None, 1: 1, 2: 1, 3: 3}


def test_the_network_of_a_path_has_its_colours():
    colors = {"vertex": [0, 3], "color": ["red", "blue"]}
    path = rrx.solve(rrx.read_graph(NO_TREE, vertices=colors), "path", source=0, target=3, delta=2)
    network = path.to_networkx()
    assert sorted(network.edges()) == [(0, 2), (1, 3), (2, 1)]
    assert dict(network.nodes(data="color")) == {0: "red", 1: None, 2: None, 3: "blue"}


def test_nothing_reached_has_no_chains():
    answer = rrx.solve(rrx.read_graph(NO_TREE), "reach", source=3)
    assert (answer.chains.schema, len(answer.chains)) == (reach().chains.schema, 0)
    assert [*answer.to_networkx()] == [3]


def with_solution(chains, **changes):
    """The answer of `reach`, as if its algorithm had given these."""
    context, rows = reach()._context, np.array(chains or CHAINS)
    given = Chains(rows[:, 0].astype(np.int32), Arcs.from_rows(rows[:, 1:]))
    solution = replace(context.solution, chains=chains and (lambda: given), **changes)
    question, asked = copy(REACH), []

    def counted(_, query):
        asked.append(query.target)
        return REACH.solve_by_auto(context, query)

    question.solve_by_auto = counted
    return question.answer(Context(context.graph, context.query, solution, {}, {}), "auto"), asked


def test_only_the_chains_that_an_algorithm_lacks_are_solved_for():
    for given_rows, missing in ((CHAINS, []), (CHAINS[1:], [1])):
        answer, asked = with_solution(given_rows)
        assert (answer.chains.rows(), asked) == (CHAINS, missing)


@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize(
    ("problem", "end"), [("reach", {"source": 0}), ("reached_by", {"target": 3})]
)
def test_the_engine_needs_no_further_query(algorithm, problem, end, monkeypatch):
    answer = rrx.solve(rrx.read_graph(NO_TREE), problem, algorithm, delta=2, start=0, **end)
    monkeypatch.delattr("rrx.questions.question.Question.solve")
    assert answer.chains["vertex"].unique().sort().equals(answer.frame["vertex"])


def test_chains_are_kept_with_just_their_rows(tmp_path):
    answer, _ = with_solution(CHAINS)
    keep_chains(tmp_path, "cell", answer)
    vertices, arcs = kept_chains(tmp_path, "cell", answer.frame)
    assert [*zip(vertices, *arcs, strict=True)] == CHAINS
    assert kept_chains(tmp_path, "cell", answer.frame.head(2)) is None


@pytest.mark.parametrize(
    ("last", "fault"),
    [
        ([(3, 0, 1, 1, 1), (3, 1, 3, 6, 6)], "it waits 5 at 1"),
        ([(3, 0, 3, 6, 6)], "the graph has no arc"),
        ([(3, 0, 2, 4, 4), (3, 1, 3, 6, 6)], "it jumps"),
        ([(3, 1, 3, 6, 6)], "it starts at no source"),
        ([(3, 0, 2, 4, 4)], "it is another vertex's"),
    ],
)
def test_a_false_chain_is_caught(last, fault):
    with pytest.raises(AssertionError, match=fault):
        _ = with_solution(CHAINS[:2] + last)[0].chains


def test_a_row_that_differs_from_its_chain_is_caught():
    rows = Reached.from_rows([(1, 5, 2), (2, 4, 1), (3, 6, 3)])
    with pytest.raises(rrx.RrxError, match="the row of '1' is not that of its best chain"):
        _ = with_solution(None, reached=rows)[0].chains


@pytest.mark.parametrize("problem", ["walk", "oracle", "reach_sizes"])
def test_other_problems_refuse(problem):
    answer = rrx.solve(rrx.read_graph(NO_TREE), problem, source=0)
    with pytest.raises(rrx.RrxError, match=f"chains needs the problem reach or .*not {problem}"):
        _ = answer.chains
    with pytest.raises(rrx.RrxError, match="to_networkx needs"):
        answer.to_networkx()
