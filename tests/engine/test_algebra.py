"""The sieve's arithmetic, its bound on the error, and its budget of memory."""

import functools
import operator

import numpy as np
import pytest
from medium import contacts, trap

from rrx import questions
from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.checking.instances import graph_of, solve
from rrx.errors import MemoryLimitError
from rrx.native.cpu import supported_isas
from rrx.resources import Resources, machine


def circuit_of(instance, isa):
    graph = graph_of(instance)
    query = next(questions.queries(graph, instance.problem, instance.keys, 0))
    plan = Plan(graph, query, Resources.granted(isa=isa))
    plan.walks.finish()
    events = np.flatnonzero(plan.walks.low).astype(np.int32)
    sieve = Sieve(plan, 1)
    ((_, layers),) = sieve.cones(Batch(events, events, events), query.max_hops)
    return sieve, sieve.circuit(layers)


def dense(k):
    return contacts(1, n=16, edges=45, span=3, k=k, exact=True)


@pytest.mark.parametrize("isa", supported_isas())
@pytest.mark.parametrize("k", [2, 5, 12])
def test_every_memory_mode_gives_the_same_values(isa, k):
    _, circuit = circuit_of(dense(k), isa)
    wedged = circuit.evaluate(7, 0, [0], 1)
    assert wedged.any()
    for summed in {1, k // 2, k - 1}:
        assert (circuit.evaluate(7, summed, range(2**summed), 2) == wedged).all()


@pytest.mark.parametrize("parts", [2, 8, 64])
def test_parts_add_up(parts):
    sieve, circuit = circuit_of(dense(6), "portable")
    values = [sieve.values(circuit, 7, part, parts) for part in range(parts)]
    assert (functools.reduce(operator.xor, values) == sieve.values(circuit, 7)).all()


@pytest.mark.parametrize("isa", [isa for isa in supported_isas() if isa != "clmul"])
def test_the_values_in_bytes_are_those_of_every_cpu(isa):
    """test_kernels.py holds the variants that this CPU lacks to the same arithmetic."""
    values = circuit_of(dense(12), isa)[1].evaluate(7, 0, [0], 1)
    assert functools.reduce(operator.xor, values.tolist()) == 0x101208DB4850D8A2


def test_single_trials_miss_no_more_often_than_the_bound_says():
    chain = contacts(0, k=9, exact=True)
    chain.edges = [(v, v + 1, 0, 0) for v in range(8)]
    _, circuit = circuit_of(chain, "portable")
    trials = np.concatenate([circuit.evaluate(key, 0, [0], 1) for key in range(2000)])
    bytes_of_paths = trials.view(np.uint8).reshape(2000, -1, 8)[:, -1]
    missed = (bytes_of_paths == 0).mean()
    assert 8 / 256 * 0.8 < missed < 1 - (1 - 1 / 256) ** 16  # the eight arcs alone give 8/256


@pytest.mark.parametrize("isa", supported_isas())
def test_the_miss_probability_holds_at_k_32(isa):
    instance = trap(40)
    instance.keys |= {"k": 32, "exact": True}
    sieve, circuit = circuit_of(instance, isa)
    assert sieve.trials(circuit, 31) <= 5
    assert 0 < sieve.miss_probability <= 2**-50


def test_a_small_budget_costs_passes_and_changes_no_answer():
    instance = contacts(2, n=40, edges=400, span=8, k=17, exact=True)
    roomy = solve(instance, "sieve")
    tight = solve(instance, "sieve", memory_gib=(machine.resident_memory() + 4e6) / 2**30)
    assert roomy.stats["passes"] == 1 < tight.stats["passes"]
    assert tight.frame.equals(roomy.frame)


def test_a_budget_that_nothing_fits_is_refused():
    with pytest.raises(MemoryLimitError, match="memory_gib"):
        solve(dense(8), "sieve", memory_gib=0.001)


@pytest.mark.parametrize("k", [40, None])
def test_a_k_beyond_the_sieve_is_refused(k):
    instance = trap(60)
    instance.keys["k"] = k
    with pytest.raises(MemoryLimitError, match="k is too large for the sieve"):
        solve(instance, "sieve")
