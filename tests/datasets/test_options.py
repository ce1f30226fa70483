import random
from collections import Counter
from dataclasses import asdict, replace
from importlib.resources import files

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from omegaconf import OmegaConf
from properties import seeds

import rrx
from rrx import datasets
from rrx.clock import NO_LIMIT, Clock
from rrx.datasets.options import Options
from rrx.errors import RrxError
from rrx.graph import Defaults, Graph
from rrx.graph.colors import Colors

REGULAR = {"name": "regular", "kind": "generator", "n": 100, "degree": 6, "tau": 50}


def applied(graph, seed=0, **options):
    return Options.checked(options).apply(graph, seed)


def generated(seed=0, **keys):
    return datasets.load(REGULAR | keys, seed)


def rows(graph):
    return list(
        zip(*(column.tolist() for column in replace(graph, directed=True).arcs()), strict=True)
    )


def chain(times, **fields):
    ends = np.arange(len(times))
    return Graph.from_ids(range(len(times) + 1), ends, ends + 1, times, **fields)


def test_the_yaml_file_has_the_same_options_and_defaults():
    base = OmegaConf.create((files("rrx.conf") / "dataset/base.yaml").read_text())
    assert dict(base) == asdict(Options())


def test_options_that_are_off_leave_the_graph_alone():
    graph = generated()
    assert Options().apply(graph, 1) is graph
    changed = applied(graph, colors=3, wait=2, separators=0.1, bin=5, rank=True, start=3)
    assert np.shares_memory(changed.tails, graph.tails)


@given(seeds)
def test_time_options_follow_their_definitions(seed):
    rng = random.Random(seed)
    travel = rng.choice([[0], [0, 1, 9]])
    edges = [
        (rng.randrange(2), rng.randrange(2), rng.randint(-20, 20), rng.choice(travel))
        for _ in range(30)
    ]
    graph = Graph.from_ids(range(2), *zip(*edges, strict=True))
    start, end = sorted(edge[2] for edge in edges[:2])
    width, rank, distinct = rng.randint(1, 7), rng.random() < 0.5, rng.random() < 0.5
    expected = [row for row in rows(graph) if start <= row[2] <= end]
    number = {time: time // width - start // width + 1 for row in expected for time in row[2:]}
    if rank:
        bins = sorted(set(number.values()))
        number = {time: bins.index(bin) + 1 for time, bin in number.items()}
    expected = [(u, v, number[time], number[arrival]) for u, v, time, arrival in expected]
    result = applied(graph, start=start, end=end, bin=width, rank=rank, distinct=distinct)
    assert rows(result) == (list(dict.fromkeys(expected)) if distinct else expected)


def test_dates_take_units_and_bins_rescale_the_waits():
    waits = np.array([NO_LIMIT, 1800, 899, 0])
    graph = chain([0, 1000, 4000], clock=Clock("datetime"), max_wait=waits)
    result = applied(graph, start="1970-01-01T00:10:00", bin="15m")
    assert (result.slot_times.tolist(), result.clock) == ([1, 4], Clock())
    assert result.max_wait.tolist() == [NO_LIMIT, 2, 0, 0]
    with pytest.raises(RrxError, match="without meaning"):
        applied(graph, rank=True)
    assert applied(graph, rank=True, wait=1).max_wait.tolist() == [1] * 4


def test_waits_are_constant_or_drawn():
    assert set(generated(wait=4).max_wait) == {4}
    assert set(generated(wait=4, random_wait=True).max_wait) == {1, 2, 3, 4}


def test_random_ends_lets_the_seed_draw_the_source():
    graph = chain(range(9), defaults=Defaults(sources=(0,), target=9))

    def reached(graph):
        return {len(rrx.solve(graph, "reach", seed=seed).frame) for seed in range(8)}

    assert reached(graph) == {9}
    assert len(reached(applied(graph, random_ends=True))) > 2


@pytest.mark.parametrize("rule", ["random", "degree"])
def test_a_seed_keeps_its_source_under_any_separators(rule):
    graph = chain(range(9))
    for seed in range(8):
        drawn = 9 - len(rrx.solve(graph, "reach", seed=seed).frame)
        for share in (0.2, 0.7):
            options = Options(random_ends=True, separators=share, separator_rule=rule)
            defaults = options.apply(graph, seed).defaults
            assert defaults.sources == (drawn,)
            assert drawn not in defaults.separators


def test_degree_separators_count_repeats_and_spare_the_source():
    tails, heads = "aaaaaabbbcc", "bbbbcfcdede"
    ids = [[ord(label) - ord("a") for label in ends] for ends in (tails, heads)]
    graph = Graph.from_ids(list("abcdef"), *ids, [1] * 11, defaults=Defaults(sources=("b",)))
    assert applied(graph, separators=0.34, separator_rule="degree").defaults.separators == (
        "a",
        "c",
    )


@given(seeds)
def test_random_separators_are_nested_and_spare_the_ends(seed):
    graph = chain(range(19), defaults=Defaults(sources=(3, 4), target=5))
    few, many = (set(applied(graph, seed, separators=f).defaults.separators) for f in (0.25, 0.8))
    assert (len(few), len(many)) == (5, 16)
    assert few < many
    assert not many & {3, 4, 5}


@given(seeds)
def test_every_colour_occurs_and_a_drawn_motif_can_be_met(seed):
    graph = applied(chain(range(11)), seed, colors=10, motif_size=8)
    have = Counter(graph.colors.names.gather(graph.colors.ids))
    assert sorted(have) == list(range(1, 11))
    assert len(graph.defaults.motif) == 8
    assert Counter(graph.defaults.motif) <= have
    sparse = applied(chain(range(3)), seed, colors=1000, motif_size=4)
    assert set(sparse.defaults.motif) == set(sparse.colors.names)


@given(seeds)
def test_a_planted_match_is_found_where_there_was_none(seed):
    rng = random.Random(seed)
    k = rng.randint(2, 6)
    loops = Graph.from_ids(range(20), [0] * 30, [0] * 30, range(30), rng.choice([None, [2] * 30]))
    options = {"colors": k, "motif_size": rng.choice([None, 4]), "wait": rng.choice([None, 2])}
    options["separators"] = 0.1 if options["motif_size"] is None and k < 3 else None
    graph = applied(loops, seed, plant=1, **options)
    problem = "vc_path_motif" if options["motif_size"] else "colorful_path"
    hops = (options["motif_size"] or k) - 1
    assert len(rrx.solve(graph, problem).frame) == hops == graph.m - loops.m


def test_planting_only_adds_edges():
    plain, planted = generated(colors=5), generated(colors=5, plant=10)
    assert len(planted.tails) == len(plain.tails) + 40
    remaining = iter(rows(planted))
    assert all(row in remaining for row in rows(plain))
    assert np.array_equal(plain.colors.ids, planted.colors.ids)


@given(seeds)
def test_planting_shares_out_vertices_with_several_colours(seed):
    colors = Colors.from_pairs(3, [0, 0, 0, 1, 1, 2], pl.Series(list("abcaba")))
    graph = applied(Graph.from_ids(range(3), [0, 0], [0, 0], [1, 2], colors=colors), seed, plant=1)
    assert [row for row in rows(graph) if row[0] != row[1]] == [(2, 1, 1, 1), (1, 0, 2, 2)]


@pytest.mark.parametrize(
    ("options", "seeded"),
    [
        ({"bin": 2, "wait": 3, "random_ends": True}, False),
        ({"separators": 0.2, "separator_rule": "degree"}, False),
        ({"separators": 0.2}, True),
        ({"separators": 0.2, "separator_rule": "degree", "random_ends": True}, True),
        ({"wait": 9, "random_wait": True}, True),
        ({"colors": 4}, True),
        ({"motif_size": 4}, True),
        ({"plant": 2}, True),
    ],
)
def test_is_seeded_says_whether_the_seed_matters(options, seeded):
    graph = generated(colors=5)

    def facts(seed):
        made = applied(graph, seed, **options)
        return rows(made), made.defaults, str(made.max_wait), made.colors.ids.tolist()

    assert facts(1) == facts(1)
    assert (facts(1) != facts(2)) == seeded == datasets.is_seeded({"kind": "file"} | options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bin": 0}, "dataset.bin=0"),
        ({"bin": 1.5}, "multiple of the data's time step"),
        ({"bin": "1h"}, "plain numbers"),
        ({"start": 9, "end": 2}, "is after"),
        ({"start": 900}, "run from 1 to 50"),
        ({"rank": "yes"}, "dataset.rank must be true or false"),
        ({"wait": -1}, "dataset.wait must not be negative"),
        ({"random_wait": True}, "needs dataset.wait"),
        ({"random_wait": True, "wait": 0}, "draws from 1"),
        ({"separators": 5}, "fraction"),
        ({"separators": [1, 2]}, "problem.separators"),
        ({"separator_rule": "degre"}, "Did you mean 'degree'"),
        ({"colors": 0}, "dataset.colors must be at least 1"),
        ({"motif_size": 3}, "needs colours"),
        ({"colors": 3, "motif_size": 200}, "100 coloured vertices"),
        ({"plant": 1}, "needs colours"),
        ({"plant": 1, "colors": 1}, "needs a motif of 2"),
        ({"plant": 1, "colors": 5, "tau": 3}, "needs 4 distinct times"),
        ({"plant": 1, "colors": 5, "wait": 0}, "waiting limits"),
        ({"plant": 1, "colors": 5, "separators": 0.97}, "too few vertices"),
        ({"kind": "nmaed"}, "dataset.kind"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(RrxError, match=message):
        generated(**options)


def test_python_callers_get_the_options_of_a_config():
    keys = {"n": 50, "degree": 4, "colors": 4, "plant": 2, "bin": 10}
    direct = rrx.generate("regular", 3, **keys)
    loaded = datasets.load({"kind": "generator", "name": "regular"} | keys, 3)
    one, other = (rrx.solve(graph, "colorful_path") for graph in (direct, loaded))
    assert one.found
    assert one.frame.equals(other.frame)

    table = {"source": [1, 2, 3], "target": [2, 3, 4], "time": [10, 500, 9000]}
    assert rrx.read_graph(table, rank=True, end=600).times.tolist() == [1, 2]


@pytest.mark.parametrize(("asked", "most"), [(3, 3), (9, 4)])
def test_linked_ends_are_joined_by_a_path(asked, most):
    edges = {"source": list("abcdxy"), "target": list("bcdeyz"), "time": [1, 2, 3, 9, 1, 9]}
    ends = set()
    for seed in range(12):
        graph = rrx.read_graph(edges, wait=2, linked_ends=asked, seed=seed)
        assert rrx.solve(graph, "path", k=most, exact=True).found
        assert f"a path of {most} vertices" in graph.notes[-1]
        ends.add((*graph.defaults.sources, graph.defaults.target))
    assert ends == ({("a", "c"), ("b", "d")} if most == 3 else {("a", "d")})
