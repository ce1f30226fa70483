"""The limits on time and memory hold in every stage, and what is known by then is sound."""

import math
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from counted import random_question, still_reached
from hypothesis import settings
from medium import contacts, relay

import rrx
from rrx import algorithms
from rrx.algorithms.engine import sorting
from rrx.algorithms.engine.long_paths import scheduler
from rrx.checking import brute_force
from rrx.checking.instances import PATH_PROBLEMS, graph_of, random_instance, solve
from rrx.errors import MemoryLimitError
from rrx.native.common.watch import Watch
from rrx.resources import Resources

SEEDS = max(settings.default.max_examples // 10, 6)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Countdown(Watch):
    """A time limit that falls just after so many checks. Its shares count too, unless plain."""

    def __init__(self, checks, shares_are_plain=True):
        super().__init__()
        self.left, self.shares_are_plain = checks, shares_are_plain

    def check(self):
        if self.left <= 0:
            self.stop()
        self.left -= 1
        super().check()
        if not self.left:
            self.stop()

    def share(self, part):
        return Watch.share(self, part) if self.shares_are_plain else self


@pytest.fixture
def limit(monkeypatch):
    """`limit(n)` makes the time of later solves run out at their n-th check."""
    granted = Resources.granted

    def at(checks, shares_are_plain=True):
        watch = Countdown(checks, shares_are_plain)
        monkeypatch.setattr(
            Resources, "granted", lambda **keys: replace(granted(**keys), watch=watch)
        )
        return watch

    return at


def answers_at_each_limit(limit, ask, **keys):
    """The answers with the limit at each early check and ever fewer later ones, to the end."""
    checks = 0
    while True:
        watch = limit(checks, **keys)
        yield ask()
        if watch.left > 0:
            return
        checks += 1 + checks // 12


def assert_sound_rows(answer, truth, objective):
    """`truth` is the complete answer's frame."""
    backward = objective == "arrival" and "departure" in truth.columns
    column, sign = ("departure", -1) if backward else (objective, 1)
    best = {row["vertex"]: row for row in truth.to_dicts()}
    assert set(best) <= set(answer.frame["vertex"])
    for row in answer.frame.to_dicts():
        if not row.get("undecided"):
            assert row.items() >= best[row["vertex"]].items()
            continue
        cost = sign * best[row["vertex"]][column] if row["vertex"] in best else math.inf
        assert sign * row["upper_bound" if backward else "lower_bound"] <= cost
        assert row[column] is None or cost <= sign * row[column]


def assert_sound(instance, answer, truth):
    objective = instance.keys.get("objective", "arrival")
    assert answer.exact != answer.timed_out
    assert repr(answer)
    if instance.problem == "oracle":
        rows, complete = answer.frame.to_dicts(), set(truth.frame.rows())
        bounds = {row["vertex"]: row["lower_bound"] for row in rows if row.get("undecided")}
        found = {row[:3] for row in answer.frame.rows() if row[1] is not None}
        assert found <= complete
        assert all(bounds.get(row[0], math.inf) <= row[1] for row in complete - found)
    elif instance.problem in brute_force.TABLES:
        assert_sound_rows(answer, truth.frame, objective)
    elif not truth.found:
        assert not answer.found
    else:
        cost = brute_force.cost_of(instance, truth.frame.rows())
        if answer.timed_out:
            assert int(answer.stats["lower_bound"]) <= cost[0]
        else:
            assert answer.found
            assert (
                not len(answer.frame) or brute_force.cost_of(instance, answer.frame.rows()) == cost
            )


def check_each_limit(limit, instance, algorithm, **options):
    """Returns how many of the answers were partial."""
    limit(math.inf)
    truth, partial = solve(instance, "auto"), 0
    for answer in answers_at_each_limit(limit, lambda: solve(instance, algorithm, options=options)):
        assert_sound(instance, answer, truth)
        partial += answer.timed_out
    assert not answer.timed_out
    return partial


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize("problem", PATH_PROBLEMS)
def test_every_problem_has_a_sound_answer_wherever_the_limit_falls(problem, algorithm, limit):
    instances = (random_instance(problem, seed) for seed in range(SEEDS))
    assert sum(check_each_limit(limit, instance, algorithm) for instance in instances) > SEEDS


@pytest.mark.slow(sanitized=True)
@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize("objective", ["arrival", "hops", "waiting"])
@pytest.mark.parametrize("problem", ["reach", "reached_by", "path"])
def test_every_objective_has_sound_bounds(problem, objective, algorithm, limit):
    for seed in range(SEEDS // 3):
        instance = contacts(seed, n=9, edges=40, span=8, objective=objective, k=6)
        instance.problem = problem
        if problem != "reach":
            instance.keys["target"] = 5
        if problem == "reached_by":
            del instance.keys["source"]
        assert check_each_limit(limit, instance, algorithm)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("objective", ["arrival", "waiting"])
@pytest.mark.parametrize(
    "options",
    [
        {"extraction": "self_reduction"},
        {"extraction": "localization"},
        {"extraction": "none"},
        {"preprocess": "static"},
    ],
    ids=str,
)
def test_the_options_of_the_sieve_have_partial_answers(options, objective, limit):
    edges = [(0, 1, 101, 0), (1, 2, 102, 0), (2, 3, 104, 0), (1, 3, 105, 0)]
    keys = {"source": 0, "target": 3, "k": 4, "objective": objective}
    instance = brute_force.Instance(4, edges, problem="path", keys=keys)
    assert check_each_limit(limit, instance, "sieve", **options)


def test_a_bound_holds_for_the_paths_with_wildcards_too(limit):
    """The walk 0, 1, 2, 1 bounds the query without wildcards, but a longer path arrives earlier."""
    late = [(0, 1, 7), (1, 2, 8), (2, 1, 9)]
    early = [(0, 1, 0), (1, 2, 1), (2, 3, 2), (3, 4, 3), (4, 5, 4)]
    keys = {"motif": [0, 0, 0, 0], "wildcards": 2}
    instance = brute_force.Instance(6, [(*arc, 0) for arc in late + early], keys=keys)
    instance.problem, instance.colors = "path_motif", [[0], [0], [0], [1], [1], [0]]
    assert check_each_limit(limit, instance, "sieve")


def test_walks_have_a_partial_answer(limit):
    assert sum(check_each_limit(limit, random_instance("walk", seed), "auto") for seed in range(4))


@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
@pytest.mark.parametrize("problem", ["reach_sizes", "isolate"])
def test_counts_lie_between_their_bounds(problem, algorithm, limit):
    instance = random_question(1, crowded=True)
    keys = instance.keys | ({"budget": 2} if problem == "isolate" else {})
    truth = dict(rrx.solve(graph_of(instance), "reach_sizes", **instance.keys).frame.rows())

    def ask():
        return rrx.solve(graph_of(instance), problem, algorithm, **keys)

    answers = list(answers_at_each_limit(limit, ask, shares_are_plain=False))
    assert answers[0].timed_out
    assert answers[-1].exact
    for answer in answers:
        for at, row in enumerate(answer.frame.rows()):
            chosen = answer.frame["vertex"][: at + 1]
            true = still_reached(instance, chosen) if problem == "isolate" else truth[row[0]]
            assert row[1] <= true <= row[-1]


def test_isolate_stops_choosing_at_the_limit_and_keeps_its_rows(limit):
    graph, keys = rrx.generate("regular", n=60, degree=6), {"budget": 40, "k": 4}
    watch = limit(10**9, shares_are_plain=False)
    whole = rrx.solve(graph, "isolate", **keys)
    limit((10**9 - watch.left) // 2, shares_are_plain=False)
    cut = rrx.solve(graph, "isolate", **keys)
    assert cut.timed_out
    assert 2 < len(cut.frame) < len(whole.frame)
    assert cut.frame["vertex"][:-1].equals(whole.frame["vertex"][: len(cut.frame) - 1])


def test_an_index_that_a_limit_ended_is_built_anew(limit, monkeypatch):
    graph = rrx.generate("regular", n=2000, degree=300, tau=1000)
    keys = {"source": 1, "k": 2}
    truth = rrx.solve(replace(graph), **keys).frame
    with monkeypatch.context() as patch:
        for free in (10**6, 5 * 10**6):  # too little for its arcs, and for its events
            patch.setattr(Resources, "free_memory", lambda _, free=free: free)
            with pytest.raises(MemoryLimitError, match="index needs"):
                rrx.solve(graph, **keys)
    for checks in (2, 4):
        limit(checks)
        assert rrx.solve(graph, **keys).frame["undecided"].all()
    limit(math.inf)
    assert rrx.solve(graph, **keys).frame.equals(truth)


@pytest.mark.parametrize("algorithm", ["auto", "sieve"])
def test_the_index_that_the_command_prepares_keeps_the_limits(algorithm):
    graph, resources = rrx.generate("regular", n=100, degree=4), Resources.granted()
    with pytest.raises(TimeoutError):
        algorithms.prepare(algorithm, graph, replace(resources, watch=Countdown(1)))
    with pytest.raises(MemoryLimitError, match="index needs"):
        algorithms.prepare(algorithm, graph, replace(resources, memory_bytes=1))


def test_a_share_of_the_time_does_not_end_the_index():
    watch = Watch()
    assert watch.share(0.5).share(1).whole() is watch


@pytest.mark.usefixtures("shrunk")
def test_the_sort_in_steps_is_a_stable_sort():
    rng = np.random.default_rng(0)
    extremes = rng.choice([-(2**63), -1, 0, 2**40, 2**63 - 1], 500)
    columns = rng.integers(-3, 3, 500, np.int32), extremes
    assert (sorting.sorted_order(Watch(), *columns) == np.lexsort(columns[::-1])).all()
    with pytest.raises(TimeoutError):
        sorting.sorted_order(Countdown(2), *columns)


@pytest.mark.slow(sanitized=True)
@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize("failures", [1, 2, math.inf])
def test_long_paths_survive_a_failed_allocation(failures, monkeypatch):
    instances = [relay(seed, n=12, span=24) for seed in range(3)]
    truths = [solve(instance, "auto").frame for instance in instances]
    learner, calls = scheduler.Learner, count()

    def failing(network, memory):
        if next(calls) < failures:
            raise MemoryError
        return learner(network, memory)

    monkeypatch.setattr(scheduler, "Learner", failing)
    for instance, truth in zip(instances, truths, strict=True):
        answer = solve(instance, "auto")
        assert answer.exact
        assert answer.frame.equals(truth)
    assert next(calls)
