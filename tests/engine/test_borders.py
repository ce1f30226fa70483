"""Cases at the border of a rule, which random instances seldom meet."""

from itertools import pairwise

import numpy as np
import pytest
from crowded import plan_of
from properties import assert_correct

import rrx
from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of, solve


def chain(vertices, time):
    return [(tail, head, time, 0) for tail, head in pairwise(vertices)]


def loop(entry, time):
    """With Δ = 1, `entry` can be left at `time + 3` only by a walk that comes to it twice."""
    return [*chain([entry, entry + 1, entry + 2], time + 1), (entry + 2, entry, time + 2, 0)]


@pytest.mark.parametrize("problem", ["walk", "reach"])
def test_a_late_shortcut_counts_beyond_the_hops_that_a_byte_holds(problem):
    """A round over the slot follows the long way to its end, but the short one for one hop."""
    long_way, short_way = (
        chain([*range(400), 800, 801], 0),
        chain([0, *range(699, 400, -1), 800], 0),
    )
    graph = graph_of(Instance(802, long_way + short_way))
    answer = rrx.solve(graph, problem, source=0, k=None, threads=1)
    assert answer.frame.tail(2).rows() == [(800, 0, 300), (801, 0, 301)]


def test_a_long_walk_that_is_no_path_proves_no_prefix():
    edges = chain(range(71), 0) + loop(70, 0) + chain([70, 73, 74, 75], 3)
    answer = solve(Instance(76, edges, keys={"source": 0, "delta": 1, "k": None}), "auto")
    assert answer.frame["vertex"].to_list() == list(range(1, 73))


@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
def test_a_refuted_walk_lets_in_the_candidates_of_one_more_hop(algorithm):
    """Vertex 4 has a walk of five hops, and paths of six that arrive with it and before it."""
    edges = [(0, 1, 0, 0), *loop(1, 0), (1, 4, 3, 0), (0, 15, 0, 0)]
    edges += chain([0, *range(5, 10), 4], 3) + chain([0, *range(10, 15), 4], 2)
    instance = Instance(16, edges, keys={"source": 0, "delta": 1, "k": 8, "objective": "hops"})
    answer = solve(instance, algorithm)
    assert (4, 2, 6) in answer.frame.rows()
    assert_correct(instance, answer)


def test_one_hop_less_beats_a_path_of_the_same_arrival():
    plan = plan_of(graph_of(Instance(5, chain(range(5), 0))), 1, source=0)
    same = np.zeros(4, np.int32)
    batch, incumbents = Batch(same, same, np.arange(1, 5, dtype=np.int32)), Incumbents(plan, 1, 4)
    incumbents.record(batch[2:])
    assert incumbents.worthwhile(batch).hops.tolist() == [1, 2]
