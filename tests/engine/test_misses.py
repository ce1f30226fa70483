"""The stored miss probability counts every test, and no number of tests takes it past 2^-50."""

import numpy as np
import pytest
from medium import trap

from rrx import questions
from rrx.algorithms.engine import sieve as sieve_algorithm
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.checking.instances import graph_of
from rrx.native.cpu import supported_isas
from rrx.resources import Resources
from rrx.resources.misses import MissBudget

EXITS, HOPS = 3, 6


def miss(isa, degree):
    return degree / 2**64 if isa == "clmul" else (1 - (255 / 256) ** degree) ** 8


def trapped(exits):
    """Only walks reach the exits, and their last four hops are paths, so both tests must run."""
    instance = trap(6, exits)
    instance.keys |= {"k": HOPS + 1, "exact": True}
    graph = graph_of(instance)
    return graph, next(questions.queries(graph, "reach", instance.keys, 0))


@pytest.mark.parametrize("isa", supported_isas())
def test_each_round_adds_the_risk_of_its_endings_and_of_its_whole_cone(isa, monkeypatch):
    monkeypatch.setattr(Sieve, "_decide_if_small", lambda *_: False)  # so that endings are tested
    graph, query = trapped(EXITS)
    plan = Plan(graph, query, Resources.granted(isa=isa))
    plan.walks.finish()
    events = np.flatnonzero(plan.events.heads >= graph.n - EXITS).astype(np.int32)
    batch = Batch(plan.heads(events), events, np.full_like(events, HOPS))
    sieve, rounds = Sieve(plan, graph.n), 10
    for _ in range(rounds):
        sieve.settle(batch, incumbents := Incumbents(plan, graph.n, HOPS))
        assert not incumbents.hops.any()
    # The endings have four arcs and five vertices; a whole path has a dimension for each arc.
    ending, whole = miss(isa, 4 + 5), miss(isa, 2 * HOPS)
    trials = 1 if isa == "clmul" else 2
    risk = rounds * EXITS * (ending**trials + whole**trials)
    assert sieve.miss_probability == pytest.approx(risk, rel=1e-9, abs=0)


@pytest.mark.parametrize("isa", supported_isas())
def test_the_queries_of_a_problem_share_one_budget(isa):
    graph, query = trapped(30)
    resources = Resources.granted(isa=isa, threads=1)
    runs = [sieve_algorithm.solve(graph, query, resources) for _ in range(60)]
    risks = [run.miss_probability for run in runs]
    assert min(risks) > 0
    assert sum(risks) < 2**-51
    if isa == "clmul":  # late queries pay with second trials for what early ones have spent
        assert len(runs) * risks[0] > 2**-50
        assert runs[-1].stats["oracle_calls"] > runs[0].stats["oracle_calls"]


@pytest.mark.parametrize("chance", [20 / 2**64, 2**-17.7])
def test_no_number_of_tests_overdraws_the_budget(chance):
    budget, total = MissBudget(), 0.0
    for answers in np.random.default_rng(0).integers(1, 2 ** np.arange(1, 31).repeat(1000)):
        trials, risk = budget.spend(int(answers), chance, 1 / 2)
        assert risk == answers * chance**trials
        total += risk
    assert 0 < total < 2**-51
    assert trials <= 8
