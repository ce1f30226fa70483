"""Each bound, nogood and split of the methods for long paths, against all paths of a network.

A wrong bound seldom changes an answer, since some other path usually serves as well.
"""

import random
from collections import defaultdict

import numpy as np
import pytest
from crowded import plan_of

from rrx.algorithms.engine.long_paths.branches import Branch, BranchSolver
from rrx.algorithms.engine.long_paths.goals import Goal, GoalState, SharedState
from rrx.algorithms.engine.long_paths.splits import Splitter
from rrx.checking.brute_force import Instance
from rrx.checking.instances import graph_of
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER, Costs, through_links
from rrx.native.engine.long_paths.dominators import usable_links
from rrx.native.engine.long_paths.learning import Learner
from rrx.native.engine.long_paths.network import NO_PATH
from rrx.native.engine.long_paths.unfolding import Unfolding


def crowds(rng, count=1, size=7, span=12, contacts=3):
    """The network of small crowds that share only the source."""
    edges, travel = [], rng.choice([[0], [0, 0, 1], [1]])
    for first in range(1, count * size, size):
        crowd = range(first, first + size)
        edges += [(0, first, 0, 0), (0, first + 1, 0, 0)]
        edges += [
            (*rng.sample(crowd, 2), time, rng.choice(travel))
            for time in range(span)
            for _ in range(contacts)
        ]
    graph = graph_of(Instance(1 + count * size, edges, directed=False))
    plan = plan_of(graph, 1, source=0, delta=1, k=None)
    plan.walks.finish()
    return Unfolding(plan.walks, 2**30).run(plan.events.slots.max(), Watch())


def steps_from(network):
    """For each node its links onward: the link, its node, and the vertex that it adds, as a set."""
    steps, starts = defaultdict(list), network.link_starts.tolist()
    for node, vertex in enumerate(network.vertices.tolist()):
        added = frozenset([vertex] if network.events[node] >= 0 else [])
        for link in range(starts[node], starts[node + 1]):
            steps[int(network.links[link])].append((link, node, added))
    return steps


def starts_of(network):
    nodes = np.flatnonzero(network.events < -1).tolist()
    return [(node, frozenset([int(network.vertices[node])])) for node in nodes]


def vertex_sets(network):
    """Those of the paths to each node."""
    steps, sets, stack = steps_from(network), [set() for _ in network.vertices], starts_of(network)
    while stack:
        node, used = stack.pop()
        if used not in sets[node]:
            sets[node].add(used)
            stack += [(after, used | added) for _, after, added in steps[node] if not used & added]
    return sets


def all_paths(network):
    """The last node, the vertices and the links of each."""
    steps, stack = steps_from(network), [(*start, []) for start in starts_of(network)]
    while stack:
        yield (path := stack.pop())
        node, used, links = path
        stack += [
            (after, used | added, [*links, link])
            for link, after, added in steps[node]
            if not used & added
        ]


def random_multipliers(rng, network):
    duals = rng.choice([[0], [0, 0, 1, 3], [0, 0.3, 0.7, 10]])
    return np.array([LEAST_MULTIPLIER * (1 + rng.choice(duals)) for _ in network.names], np.int32)


def arrivals_at(network, vertex):
    return np.flatnonzero((network.vertices == vertex) & (network.events >= 0)).astype(np.int32)


def assert_searches_are_right(rng, network, costs, memory):
    """One learner serves all, so a nogood that claims too much spoils a later search or a bound."""
    fewest = np.array([min(map(len, sets), default=NO_PATH + 1) for sets in vertex_sets(network)])
    fewest -= 1
    learner, arrivals = Learner(network, memory), np.flatnonzero(network.events >= 0).tolist()
    for node in rng.sample(arrivals, len(arrivals)):
        for hops in sorted(rng.sample([*range(1, 9), NO_PATH - 1], 4)):
            path = learner.search(np.array([node], np.int32), hops, 2**40, costs, node, Watch())
            assert (path is not None) == (fewest[node] <= hops)
            if path is not None:
                assert len(set(network.vertices[path])) == len(path) <= hops + 1
    assert (network.lows <= fewest).all()


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("bounded", [False, True])
def test_nogoods_hold_under_limits_on_the_hops(bounded):
    for seed in range(120):
        rng = random.Random(seed)
        network = crowds(rng, size=rng.randint(6, 9), span=20, contacts=rng.choice([3, 5, 5]))
        costs = Costs(network, random_multipliers(rng, network), Watch()) if bounded else None
        assert_searches_are_right(rng, network, costs, rng.choice([0, 256, 2**20, 2**20]))


def test_nogoods_hold_where_the_vertices_outnumber_the_bits(shrunk):
    for seed in range(3):
        rng = random.Random(seed)
        assert_searches_are_right(rng, crowds(rng, count=30, size=6), None, 2**20)


def test_no_path_is_cheaper_than_its_bounds_or_takes_an_unusable_link():
    for seed in range(60):
        rng = random.Random(seed)
        network = crowds(rng, size=9, span=3, contacts=6)
        multipliers, usable = random_multipliers(rng, network), usable_links(network, Watch())
        costs = Costs(network, multipliers, Watch()).of_nodes()
        vertex = network.vertices[-1]
        ends = arrivals_at(network, vertex)
        totals = through_links(network, multipliers, costs, ends, vertex, Watch())
        for node, used, links in all_paths(network):
            cost = multipliers[list(used)].sum()
            assert costs[node] <= cost
            assert usable[links].all()
            assert node not in ends or totals[links].max() <= cost


def paths_to(network, ends, most_hops):
    paths, ends = all_paths(network), set(ends.tolist())
    return [links for node, used, links in paths if node in ends and len(used) <= most_hops + 1]


def test_a_split_loses_no_path():
    """Whatever the LP's solution. Any walks will do for one, so the nodes are drawn at random."""
    splits = 0
    for seed in range(30):
        rng = random.Random(seed)
        network = crowds(rng, size=8, span=6)
        ends = arrivals_at(network, network.vertices[-1])
        visits = np.flatnonzero(network.events != -1).tolist()
        walks = [np.sort(rng.choices(visits, k=rng.randint(2, 6))) for _ in range(4)]
        splitter = Splitter(
            network, ends, random_multipliers(rng, network), walks, np.full(4, 0.25)
        )
        paths = paths_to(network, ends, NO_PATH)
        for halves in splitter.splits():
            splits += 1
            assert all(any(half.kept_links[path].all() for half in halves) for path in paths)
    assert splits >= 20


def test_each_path_stays_in_some_branch(monkeypatch):
    """Bounding is cut short and nothing is searched, so that branches with paths are split."""
    monkeypatch.setattr("rrx.algorithms.engine.long_paths.branches._ROUNDS", 1)
    monkeypatch.setattr("rrx.algorithms.engine.long_paths.branches._TRIAL_ROUNDS", 1)
    monkeypatch.setattr(BranchSolver, "_searched", lambda *arguments: False)
    narrowed = 0
    for seed in range(120):
        rng = random.Random(seed)
        network = crowds(rng, size=8, span=10)
        paths = defaultdict(list)
        for node, used, links in all_paths(network):
            paths[node].append((len(used) - 1, links))
        visits = Costs(network, 1, Watch()).of_nodes()
        for end in np.flatnonzero(network.events >= 0):
            most_hops = min(paths[end], default=[0])[0]
            if most_hops < visits[end]:  # no path, or one as short as the walks
                continue
            branch = Branch.whole(network, random_multipliers(rng, network))
            solver = BranchSolver(network, np.array([end], np.int32), most_hops, 0, Watch())
            result = solver.solve(branch)
            kept = [np.unpackbits(each.kept_links) for each in result.branches]
            narrowed += result.path is None
            for hops, links in paths[end]:
                assert hops > most_hops or any(each[links].all() for each in kept)
    assert narrowed >= 10


def test_a_goal_is_not_refuted_while_its_last_branch_is_under_way():
    network = crowds(random.Random(0))
    shared = SharedState(network, np.full(len(network.names), LEAST_MULTIPLIER, np.int32), 0, 2**30)
    state = GoalState(shared, Goal(arrivals_at(network, 1), 5), Watch())
    state.task("branches")[0](None, 0).apply()
    solve = state.task("branches")[0]
    assert not state.is_refuted
    assert solve(None, 0).path is not None


def test_a_search_heeds_the_time_limit_between_ends_that_are_each_quick():
    network, watch = crowds(random.Random(0), span=20, contacts=5), Watch()
    ends = np.flatnonzero([not sets for sets in vertex_sets(network)]).astype(np.int32)
    watch.stop()
    with pytest.raises(TimeoutError):
        Learner(network, 0).search(ends, NO_PATH - 1, 2**40, None, 0, watch)
    assert (network.lows[ends[1:]] < NO_PATH).any()
