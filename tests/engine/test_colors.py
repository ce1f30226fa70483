"""The search for exactly k vertices, with its pass over colours and its known prefixes."""

import random

import numpy as np
import pytest
from hypothesis import given
from medium import contacts
from properties import seeds

import rrx
from rrx.algorithms.engine import certificates, colors
from rrx.checking.instances import solve
from rrx.native.common.thresholds import shrink


def colored(seed):
    """A medium graph with a motif of 4 to 8 vertices, and vertices of no, one or two colours."""
    rng, instance = random.Random(f"colors {seed}"), contacts(seed, edges=60)
    palette = range(rng.choice([2, 3, 3, 6]))
    instance.colors = [rng.sample(palette, rng.choice([0, *[1] * 9, 2, 2])) for _ in range(14)]
    instance.colors[0] = list(palette)
    instance.keys = {
        "source": 0,
        "delta": rng.choice([1, 2, 4]),
        "min_wait": rng.choice([0, 0, 1]),
        "strict": rng.random() < 0.3,
        "motif": rng.choices(palette, k=rng.randint(4, 8)),
    }
    return instance


@pytest.mark.slow(sanitized=True)
@pytest.mark.threads
@pytest.mark.parametrize("shrunk", [False, True])
@given(seed=seeds)
def test_motifs_on_medium_graphs_agree_with_exhaustive_search(shrunk, seed):
    instance = colored(seed)
    shrink(shrunk)
    try:
        answer = solve(instance, "auto", threads=1 + seed % 3, oversubscribe=True)
    finally:
        shrink(False)
    assert answer.frame.equals(solve(instance, "dfs").frame)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    "keys",
    [{"k": 9, "exact": True}, {"motif": [1, 2, 3] * 3}, {"motif": [1, 1, 2, 2, 2, 2, 3, 3, 3]}],
)
@pytest.mark.parametrize("kind", ["regular", "powerlaw"])
def test_shared_prefixes_give_the_rows_of_the_sieve(kind, keys):
    graph = rrx.generate(kind, n=1000, degree=30, colors=3)
    source = graph.labels[int(graph.tails[0])]
    found, sieved = (
        rrx.solve(graph, "reach", algorithm, source=source, delta=10, **keys)
        for algorithm in ("auto", "sieve")
    )
    assert len(found.frame) > 500
    assert found.frame.equals(sieved.frame)


def test_the_pass_over_colours_spares_the_sieve_most_rows(monkeypatch):
    graph = rrx.generate("regular", n=1000, degree=100, colors=3)
    keys = {"source": 1, "delta": 10, "motif": [1, 2, 3] * 3, "threads": 1}
    guided = rrx.solve(graph, "reach", **keys)
    monkeypatch.setattr(certificates, "color_sets_of", lambda plan: None)
    blind = rrx.solve(graph, "reach", **keys)
    assert guided.frame.equals(blind.frame)
    assert 3 * guided.stats["sieved"] < blind.stats["sieved"]


@pytest.mark.parametrize(
    ("capacity", "sizes"),
    [([4, 3, 3], [4, 3, 3]), ([1] * 7, [1] * 7), ([1] * 10, [4, 3, 3]), ([20, 20], [40])],
)
def test_classes_share_digits_only_where_the_multisets_are_too_many(capacity, sizes):
    digit_of, found = colors._digits(np.array(capacity, np.int32))
    assert found == np.bincount(digit_of, capacity).tolist() == sizes
