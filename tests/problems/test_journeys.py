"""The objective `duration` and the problem `journeys`, against their definitions."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
import timed
from hypothesis import given
from properties import seeds

import rrx
from rrx.algorithms.profiles.departures import Departures
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import solve

ALGORITHMS = ("auto", "auto", "auto", "sieve", "dfs")


def with_detours(problem, seed):
    """Contacts that recur within short waits, so that many best walks are not paths."""
    rng = random.Random(seed)
    pairs = [(v, v + 1) for v in range(5)] + [rng.sample(range(8), 2) for _ in range(4)]
    travel = rng.choice([[0], [0], [0, 0, 1]])
    edges = [(*rng.choice(pairs), rng.randrange(24), rng.choice(travel)) for _ in range(64)]
    keys = {"delta": rng.choice([1, 2]), "k": rng.choice([None, None, None, 6])}
    keys["strict"] = rng.random() < 0.5
    ends = {"reach": {"source": rng.choice([0, [0, 1]])}, "reached_by": {"target": 0}}
    return Instance(8, edges, False, problem=problem, keys=keys | ends.get(problem, PATH_ENDS))


PATH_ENDS = {"source": 0, "target": 5}
KINDS = (timed.timed_instance, timed.with_own_times, with_detours)


def fastest(instance):
    return replace(instance, keys=instance.keys | {"objective": "duration"})


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("problem", ["reach", "reached_by"])
@given(seed=seeds)
def test_rows_have_the_least_duration(problem, kind, seed):
    instance = fastest(kind(problem, seed))
    answer = solve(instance, ALGORITHMS[seed % 5], threads=1)
    assert answer.frame.columns[-1] == "duration"
    assert (answer.frame.rows(), answer.exact) == (timed.rows(instance), True), instance
    for vertex, *_, duration in answer.frame.rows():
        chain = answer.chains.filter(vertex=vertex)
        assert chain["arrival"][-1] - chain["time"][0] == duration


@pytest.mark.parametrize(
    ("problem", "kind"),
    [*(("path", kind) for kind in KINDS), ("path_motif", KINDS[0]), ("ec_temporal_path", KINDS[0])],
)
@given(seed=seeds)
def test_a_path_has_the_least_duration(problem, kind, seed):
    instance = fastest(kind(problem, seed))
    path = tuple(solve(instance, ALGORITHMS[seed % 5], threads=1).frame.rows())
    assert not path or path in timed.paths(instance)
    assert (brute_force.cost_of(instance, path) if path else None) == timed.best(instance), instance


def plain(instance):
    dropped = ("objective", "exact", "motif", "wildcards")
    keys = {key: value for key, value in instance.keys.items() if key not in dropped}
    return replace(instance, keys={"k": None} | keys)


@pytest.mark.parametrize("kind", KINDS)
@given(seed=seeds)
def test_journeys_are_the_paths_that_none_beats(kind, seed):
    instance = plain(kind("path", seed))
    answer = solve(replace(instance, problem="journeys"), ALGORITHMS[seed % 5], threads=1)
    assert (answer.frame.rows(), answer.exact) == (timed.journeys(instance), True), instance


def needs_a_search(problem):
    for seed in range(400):
        instance = with_detours("path" if problem == "journeys" else problem, seed)
        asked = replace(instance, problem=problem) if problem == "journeys" else fastest(instance)
        answer = solve(asked, "auto", threads=1)
        if answer.found and answer.stats.get("queries", 0) > 0:
            yield instance, asked, answer


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["reach", "journeys"])
def test_a_limit_in_any_search_leaves_a_sound_answer(problem, monkeypatch):
    cases, earliest = list(needs_a_search(problem)), Departures.earliest
    assert len(cases) >= 10
    for instance, asked, whole in cases[:40]:
        right = timed.journeys(instance) if problem == "journeys" else timed.rows(asked)
        assert whole.frame.rows() == right
        for allowed in range(min(whole.stats["queries"], 6)):

            def limited(self, *arguments, allowed=allowed):
                if self.work.stats.get("queries", 0) == allowed:
                    raise TimeoutError
                return earliest(self, *arguments)

            monkeypatch.setattr(Departures, "earliest", limited)
            answer = solve(asked, "auto", threads=1)
            assert answer.timed_out
            assert "Not exact" in str(answer)
            if problem == "journeys":
                assert {*answer.frame.rows()} <= {*right}
                continue
            rows = {row[0]: row for row in answer.frame.rows()}
            assert all(row[:4] in right for row in rows.values() if not row[4])
            assert all(not rows[v][4] or rows[v][5] <= duration for v, _, _, duration in right)


def test_a_traveller_leaves_as_late_as_arrives_as_soon():
    feed = Path(__file__).parents[1] / "fixtures/inputs/gtfs_leave_late"
    graph = rrx.read_graph(feed, arcs="legs")
    answer = rrx.path(graph, "A", "D", start="07:50", objective="duration")
    assert (answer.itinerary["departure"][0], answer.itinerary["arrival"][-1]) == TIMES
    answer = rrx.journeys(graph, "A", "D", after="07:50")
    assert answer.itinerary["journey"].unique().to_list() == [0]
    assert all(time in str(answer).partition("Itinerary")[2] for time in TIMES)
    assert answer.plot().axes[0].get_ylabel() == "journey"


TIMES = ("08:40:00", "09:10:00")
