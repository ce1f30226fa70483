from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from crowded import crowded, on
from hypothesis import given
from medium import trap
from properties import assert_correct, seeds

import rrx
from rrx import parts
from rrx.algorithms.engine.driver import Decider
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.checking.instances import graph_of, random_instance, solve
from rrx.errors import RrxError, UnsupportedError
from rrx.native.common.thresholds import shrink
from rrx.resources import Resources, machine
from rrx.runner.store.files import read_frame

MIB = 2**20


def computed(instance, count, isa="auto"):
    return [part(instance, index, count, Resources.granted(1, isa)) for index in range(count)]


def part(instance, index, count, resources):
    return parts.compute(
        graph_of(instance), instance.problem, instance.keys, index, count, resources
    )


def merged(instance, frames, isa="auto"):
    resources = Resources.granted(1, isa)
    return parts.merge(graph_of(instance), instance.problem, instance.keys, frames, resources)


def hard(size, k):
    """No path reaches vertex `size + 2`, and only the sieve can tell."""
    instance = trap(size)
    instance.keys |= {"k": k, "exact": True}
    return instance


@pytest.fixture
def node(monkeypatch):
    """Makes the resources of a node with a budget of that many bytes, and some of them in use."""

    def resources(budget, used=0, threads=1):
        monkeypatch.setattr(machine, "resident_memory", lambda: used)
        return replace(Resources.granted(**on(threads)), memory_bytes=budget)

    return resources


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", ["reach", "path", "path_motif", "rainbow_path"])
@given(seed=seeds)
def test_parts_alone_give_the_answer(problem, seed):
    instance = random_instance(problem, seed)
    instance.keys.pop("wildcards", None)
    instance.keys.pop("objective", None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Decider, "settle", lambda self, batch, incumbents, effort: batch)
        shrink(seed % 5 > 0)  # otherwise these cones are too cheap to be shared out
        try:
            assert_correct(instance, merged(instance, computed(instance, 2 ** (seed % 4))))
        finally:
            shrink(False)


def test_a_hard_query_is_shared_out(monkeypatch):
    """Each of 2^j parts makes at most (j + 1) / 2^j of the products, and the merge none.

    Those of every sieve are counted, so no stage can do the work unseen.
    """
    sieves, make = [], Sieve.__init__
    monkeypatch.setattr(Sieve, "__init__", lambda *given: sieves.append(given[0]) or make(*given))

    def with_products(function, *arguments):
        sieves.clear()
        return function(instance, *arguments), sum(sieve.stats["products"] for sieve in sieves)

    instance = hard(20, 16)
    _, whole = with_products(part, 0, 1, Resources.granted(1))
    runs = [with_products(part, index, 16, Resources.granted(1)) for index in range(16)]
    frames, shares = zip(*runs, strict=True)
    answer, merging = with_products(merged, frames)
    assert whole > 10**7
    # The first part sums the empty subset, so some of its nodes are 0 and cost nothing.
    assert whole / 16 < shares[0] <= min(shares[1:]) == max(shares) <= whole * 5 / 16
    assert merging == answer.stats["products"] == 0
    assert answer.frame.equals(solve(instance, "sieve").frame)
    assert 22 not in answer.frame["vertex"]
    assert answer.stats["sieved"] >= 1
    assert 0 < answer.miss_probability <= 2**-50


def test_a_cheap_find_spares_the_longer_cones(monkeypatch):
    monkeypatch.setattr(Decider, "settle", lambda self, batch, incumbents, effort: batch)
    instance = trap(40, exits=0)
    instance.keys |= {"k": None}
    frames = computed(instance, 2)
    assert [len(frame) for frame in frames] == [1, 1]
    assert merged(instance, frames).frame["vertex"].to_list() == list(range(1, 42))


def test_a_k_beyond_the_sieve_is_refused():
    with pytest.raises(UnsupportedError, match="k of at most 33"):
        computed(hard(60, 40), 2)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("count", [2, 4])
def test_free_memory_and_threads_change_no_part(count, node):
    """The budget forces passes; a part that made more than the others would leave a false path."""
    instance = hard(20, 16)
    alike = [part(instance, index, count, node(4 * MIB)) for index in range(count)]
    unlike = [
        part(instance, index, count, node(4 * MIB, (index + 1) * MIB // count, (64, 2)[index > 0]))
        for index in range(count)
    ]
    assert len(alike[0]) > 1
    assert all(map(pl.DataFrame.equals, alike, unlike))
    assert 22 not in merged(instance, unlike).frame["vertex"]


def test_threads_change_no_easy_stage(monkeypatch, shrunk):
    """With no steps to search, a candidate is easy only if its shortest walk is a path."""
    settle = Decider.settle
    monkeypatch.setattr(Decider, "settle", lambda *given: settle(*given[:3], 1))
    graph, keys = crowded("bursts"), {"source": 0, "k": 5, "delta": 2}
    one, many = (
        parts.compute(graph, "reach", keys, 1, 2, Resources.granted(**on(threads)))
        for threads in (1, 24)
    )
    assert one.equals(many)


@pytest.mark.parametrize("count", [2, 4])
def test_parts_with_unlike_passes_are_refused(count, node):
    instance = hard(20, 16)
    frames = [part(instance, i, count, node(2**30 if i else 2 * MIB)) for i in range(count)]
    with pytest.raises(RrxError, match=r"unlike memory.*memory_gib"):
        merged(instance, frames)
    unchecked = [frame.with_columns(evaluated=0) for frame in frames]
    assert 22 in merged(instance, unchecked).frame["vertex"]


def test_parts_with_unlike_cones_are_refused(monkeypatch, shrunk):
    instance, cone = hard(12, 12), parts.SharedSieve.cone
    instance.edges += [(1, 15, 5, 0)]
    instance.n += 1
    frames = computed(instance, 4)
    monkeypatch.setattr(
        parts.SharedSieve, "cone", lambda *given: cone(*given) if len(given[2]) == 1 else None
    )
    with pytest.raises(RrxError, match="differ in their cones"):
        merged(instance, [*frames[:3], part(instance, 3, 4, Resources.granted())])


@pytest.mark.parametrize("change", ["seed", "k", "graph"])
def test_a_part_of_another_question_is_refused(change):
    other = hard(5 if change == "graph" else 4, 4 if change == "k" else 3)
    stray = part(other, 1, 2, Resources.granted(seed=int(change == "seed")))
    with pytest.raises(RrxError, match="differ in the graph, the query, the seed"):
        merged(hard(4, 3), [computed(hard(4, 3), 2)[0], stray])


def test_parts_of_format_1_open_and_are_refused():
    paths = sorted(Path(__file__).parent.glob("fixtures/parts_v1/*.parquet"))
    frames = [read_frame(path) for path in paths]
    assert [frame["part"][0] for frame in frames] == [0, 1]
    with pytest.raises(RrxError, match=r"format version 1.*run them again"):
        merged(hard(20, 19), frames)


def test_a_missing_part_is_named():
    instance = trap(4)
    with pytest.raises(RrxError, match="each of the 4 parts once"):
        merged(instance, computed(instance, 4)[1:])


def test_parts_from_another_field_are_refused():
    frames = [frame.with_columns(field=frame["field"] + "?") for frame in computed(trap(4), 2)]
    with pytest.raises(RrxError, match="unlike CPUs"):
        merged(trap(4), frames)


def test_the_count_is_a_power_of_two():
    with pytest.raises(RrxError, match="power of two"):
        computed(trap(4), 3)


@pytest.mark.parametrize("problem", ["journeys", "oracle", "reach_sizes", "count_paths"])
def test_a_problem_that_is_not_one_query_of_the_sieve_is_refused(problem):
    graph = rrx.generate("ladder")
    with pytest.raises(rrx.RrxError, match=f"cannot split the problem {problem}"):
        parts.compute(graph, problem, {}, 0, 2, Resources.granted())
