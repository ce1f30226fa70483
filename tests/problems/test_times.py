"""`start`, `end`, `min_wait` and `reached_by`, by every algorithm."""

from dataclasses import replace

import pytest
import timed
from hypothesis import given, settings
from properties import seeds

import rrx
from rrx import algorithms
from rrx.checking import brute_force
from rrx.checking.instances import solve
from rrx.errors import UnsupportedError

TAKE_EVERYTHING = ("auto", "sieve", "dfs")
SPECIALISTS = sorted({*algorithms.names()} - {"authors", "program", *TAKE_EVERYTHING})


def check(algorithm, instance):
    answer = solve(instance, algorithm, threads=1)
    found = answer.frame.rows()
    assert answer.exact or algorithm == "random_walk"
    if instance.problem not in timed.TABLES:
        assert not found or tuple(found) in timed.paths(instance), instance
        cost = brute_force.cost_of(instance, found) if found else None
        assert cost == timed.best(instance) or not answer.exact, instance
    elif answer.exact:
        assert found == timed.rows(instance), instance
    else:
        assert {*found} <= timed.possible_rows(instance), instance
    return bool(found)


def is_beyond_the_mirror(instance):
    durations = {bool(edge[3]) for edge in instance.edges}
    keys = instance.keys.get("objective"), instance.keys.get("strict")
    return instance.problem == "reached_by" and keys == ("waiting", True) and len(durations) == 2


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", timed.PROBLEMS)
@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds)
def test_agrees_with_the_definition(problem, seed):
    instance = timed.timed_instance(problem, seed)
    for algorithm in ("auto",) if problem == "walk" else TAKE_EVERYTHING:
        if is_beyond_the_mirror(instance):
            with pytest.raises(UnsupportedError, match="objective=waiting with strict=true"):
                solve(instance, algorithm)
        else:
            check(algorithm, instance)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("algorithm", SPECIALISTS)
def test_a_specialist_agrees_or_refuses_by_name(algorithm):
    found, refusals = 0, []
    for problem in timed.PROBLEMS:
        share = 2 if problem in ("reach", "reached_by", "path") else 15
        for seed in range(settings().max_examples // share):
            instance = timed.timed_instance(problem, seed)
            try:
                found += not is_beyond_the_mirror(instance) and check(algorithm, instance)
            except UnsupportedError as error:
                refusals.append(str(error))
    assert found >= 3
    assert all(f"algorithm {algorithm} cannot" in refusal for refusal in refusals)


@pytest.mark.parametrize("problem", timed.PROBLEMS)
def test_the_times_often_change_the_answer_and_often_leave_one(problem):
    changed = left = 0
    for seed in range(50):
        instance = timed.timed_instance(problem, seed)
        best = timed.best(instance)
        instance.keys.pop("start", None), instance.keys.pop("end", None)
        changed, left = changed + (best != timed.best(instance)), left + bool(best)
    assert changed >= 3
    assert left >= 5


CONTACTS = {"source": ["a", "a", "b"], "target": ["b", "c", "d"], "time": [3600, 14400, 9000]}


def reached(graph, **keys):
    return rrx.solve(graph, "reach", source="a", **keys).frame


@pytest.mark.parametrize("start", [1800, "30m", "13:30", "2010-12-06 13:30", "2010-12-06T13:30:00"])
def test_a_unit_and_an_origin_date_plain_numbers(start):
    graph = rrx.read_graph(CONTACTS, unit="s", origin="2010-12-06 13:00")
    frame = reached(graph, start=start, delta="2h")
    assert frame.cast(str)["vertex", "arrival"].rows() == [
        ("b", "2010-12-06 14:00:00.000000"),
        ("d", "2010-12-06 15:30:00.000000"),
    ]
    assert reached(graph, start=start, delta="2h", end="15:29")["vertex"].to_list() == ["b"]
    assert reached(graph, start=start, min_wait="31m")["vertex"].to_list() == ["c"]


def test_a_unit_alone_leaves_the_numbers():
    graph = rrx.read_graph(CONTACTS, unit="20s")
    assert reached(graph, start="20h", delta="30h").rows() == [("b", 3600, 1), ("d", 9000, 2)]
    assert reached(graph, start="20h", delta="29h").rows() == [("b", 3600, 1)]


@pytest.mark.parametrize(
    ("read", "keys", "message"),
    [
        ({}, {"delta": "2h"}, "delta=2h has a unit.*dataset.unit"),
        ({}, {"start": "08:00"}, "start=08:00 has a unit.*dataset.unit"),
        ({}, {"end": "2010-12-06"}, "end=2010-12-06 is a date.*dataset.unit and dataset.origin"),
        ({"unit": "s"}, {"end": "2010-12-06"}, "set dataset.origin"),
        ({}, {"start": "soon"}, "start must be a number"),
        ({}, {"start": [1, 2]}, "start must be a number"),
        ({}, {"end": float("nan")}, "end must be a number"),
        ({}, {"start": 10**30}, "start: .* beyond"),
        ({}, {"min_wait": -1}, "min_wait must not be negative"),
        ({}, {"start": 5, "end": 4}, "start=5 is after end=4"),
        ({}, {"stat": 5}, "Did you mean 'start'"),
        ({"unit": "fortnight"}, {}, "dataset.unit must be"),
        ({"origin": "2010-12-06"}, {}, "dataset.origin needs dataset.unit"),
        ({"unit": "s", "origin": "Monday"}, {}, "dataset.origin: write"),
    ],
)
def test_a_bad_time_is_named(read, keys, message):
    with pytest.raises(rrx.RrxError, match=message):
        reached(rrx.read_graph(CONTACTS, **read), **keys)


def test_reached_by_has_no_limit_on_k_and_takes_no_source():
    line = rrx.read_graph({"source": range(20), "target": range(1, 21), "time": range(20)})
    answer = rrx.solve(line, "reached_by", target=20)
    assert answer.frame.columns == ["vertex", "departure", "hops"]
    assert answer.frame.rows() == [(vertex, vertex, 20 - vertex) for vertex in range(20)]
    assert (answer.k, answer.target, answer.sources) == (None, 20, ())
    with pytest.raises(rrx.RrxError, match="reached_by takes no source"):
        rrx.solve(line, "reached_by", source=0, target=20)


def test_the_infectious_doctor(data_dir):
    path = data_dir / "sociopatterns/detailed_list_of_contacts_Hospital.dat.gz"
    graph = rrx.read_graph(path, origin="2010-12-06 13:00")
    answer = rrx.solve(graph, "reach", source=1157, start="2010-12-07 10:00", delta="2h")
    assert (len(answer.frame), answer.exact, answer.cut_by_k) == (46, True, False)
    assert answer.warnings == ()

    answer = rrx.solve(rrx.read_graph(path, start=75600), "reach", source=1157, delta=7200)
    assert len(answer.frame) == 71
    assert "problem.start" in answer.warnings[0]


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("problem", ["reach", "reached_by", "path", "oracle", "walk", "path_motif"])
@given(seed=seeds)
def test_after_and_a_start_for_each_source_agree_with_the_definition(problem, seed):
    instance = timed.with_own_times(problem, seed)
    if not is_beyond_the_mirror(instance):
        check("auto" if problem == "walk" else TAKE_EVERYTHING[seed % 3], instance)


@given(seed=seeds)
def test_reach_sizes_gives_each_source_its_own_start(seed):
    instance = timed.with_own_times("reach", seed)
    keys = {key: value for key, value in instance.keys.items() if key != "objective"}
    sizes = solve(replace(instance, problem="reach_sizes", keys=keys), "auto").frame.rows()
    alone = {v: replace(instance, keys=keys | {"source": v}) for v in timed.ends_of(instance)}
    assert sizes == sorted((v, len(timed.rows(each))) for v, each in alone.items())


def test_latent_and_infectious_are_the_waits_in_other_terms():
    graph = rrx.read_graph(CONTACTS, unit="s", origin="2010-12-06 13:00")
    answer = rrx.reach(graph, "a", start="13:00", latent="1h", infectious="30m")
    assert answer.frame["vertex"].to_list() == ["b", "d"]
    assert "a is infectious from 6 Dec 14:00 to 6 Dec 14:30" in str(answer)
    assert len(rrx.reach(graph, "a", start="13:00", latent="1h", infectious="29m").frame) == 1
    traced = rrx.reached_by(graph, "d", end="17:00", latent="1h", infectious="30m")
    assert "so caught it from 6 Dec 15:30 up to 6 Dec 16:00" in str(traced)
    assert traced.path_from("a").frame["target"].to_list() == ["b", "d"]
    assert not traced.path_from("c").found
    with pytest.raises(rrx.RrxError, match="latent and delta are two ways"):
        rrx.reach(graph, "a", latent=1, delta=2)


def test_times_given_with_the_sources_are_their_starts():
    graph, starts = rrx.read_graph(CONTACTS), {"a": 14000, "b": 8900}
    for keys in ({"source": starts}, {"start": starts}, {"source": ["b", "a"], "start": starts}):
        answer = rrx.solve(graph, delta=400, **keys)
        assert (answer.frame.rows(), answer.warnings) == ([("c", 14400, 1), ("d", 9000, 1)], ())
    assert answer.path_to("d").frame.rows() == [("b", "d", 9000, 9000)]
    with pytest.raises(rrx.RrxError, match="start names other sources"):
        rrx.reach(graph, "a", start=starts)
    with pytest.raises(rrx.RrxError, match="start of a must be a number"):
        rrx.reach(graph, None, start={"a": "soon"})


def test_unix_times_print_as_dates_and_stay_numbers():
    graph = rrx.read_graph({"source": [1], "target": [2], "time": [1_700_000_000]})
    for answer in rrx.reach(graph, 1), rrx.path(graph, 1, 2):
        assert answer.frame["arrival"].to_list() == [1_700_000_000]
        assert "2023-11-14 22:13:20" in str(answer)
        assert "1700000000" not in str(answer)
