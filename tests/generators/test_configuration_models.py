import zlib

import numpy as np
import pytest

from rrx.errors import RrxError
from rrx.generators import generate


def degrees(graph):
    return np.bincount(np.append(graph.tails, graph.heads), minlength=graph.n)


def test_regular_graphs_are_regular():
    graph = generate("regular", n=50, degree=6, tau=9)
    assert (graph.n, graph.m) == (50, 300)
    assert set(degrees(graph)) == {6}
    assert set(graph.times) == set(range(1, 10))


def test_power_law_degrees_are_those_of_the_papers_generator():
    found = degrees(generate("powerlaw", n=1000, degree=100))
    assert (found.sum(), found.max()) == (100_000, 1000)
    assert 25 <= found.min() <= 28
    assert 10 <= np.count_nonzero(found == 1000) <= 12


@pytest.mark.parametrize("n", [2, 3, 99, 101, 150, 777])
@pytest.mark.parametrize(("alpha", "w"), [(-1, 100), (-0.5, 7), (0, 1), (-3, 2)])
def test_every_shape_has_the_sizes_asked_for(n, alpha, w):
    graph = generate("powerlaw", n=n, degree=4, alpha=alpha, w=w)
    assert (graph.n, graph.m) == (n, 4 * n)


@pytest.mark.parametrize(("name", "digest"), [("regular", 2151534530), ("powerlaw", 1622359537)])
def test_a_seed_gives_the_same_graph_on_every_machine(name, digest):
    def digest_of(seed):
        graph = generate(name, seed, n=500, degree=10)
        columns = np.concatenate((graph.tails, graph.heads, graph.times))
        return zlib.crc32(columns.astype("<i8").tobytes())

    assert digest_of(7) == digest != digest_of(8)


def test_a_long_lifetime_takes_no_memory():
    graph = generate("regular", n=10, degree=4, tau=10**18, directed=True)
    assert graph.m == len(graph.slot_times) == 20


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"n": 0}, "dataset.n"),
        ({"degree": "many"}, "dataset.degree"),
        ({"tau": 0}, "dataset.tau"),
        ({"alpha": 2}, "dataset.alpha"),
        ({"n": 10**9, "degree": 100}, "limit"),
        ({"degre": 3}, "Did you mean 'degree'"),
    ],
)
def test_mistakes_name_the_key(keys, message):
    with pytest.raises(RrxError, match=message):
        generate("powerlaw", **keys)
