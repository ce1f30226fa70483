"""Answers on real data on which independent methods agree."""

import functools

import polars as pl
import pytest

import rrx
from rrx.native.cpu import supported_isas

REACH = {
    "LH10-k5": ("sociopatterns/LH10.tar.gz", {"k": 5}),
    "LH10-k10-delta10": ("sociopatterns/LH10.tar.gz", {"k": 10, "delta": 10}),
    "SFHH-k10-delta10": ("sociopatterns/SFHH.tar.gz", {"k": 10, "delta": 10}),
    "powerlaw-n1000-k10": ("authors/powerlaw-n1000.g.gz", {"k": 10}),
}
MOTIFS = {"motif-n100.g": 11, "colorful-n10000.g.gz": 16, "motif-n10000.g.gz": 47}
ROUTES = [("auto", "auto"), *(("sieve", isa) for isa in supported_isas())]

read = functools.cache(rrx.read_graph)


@pytest.mark.parametrize(("algorithm", "isa"), ROUTES)
@pytest.mark.parametrize("name", REACH)
def test_reach(name, algorithm, isa, data_dir, answers_dir):
    path, keys = REACH[name]
    graph, known = read(data_dir / path), pl.read_csv(answers_dir / f"{name}.csv")
    at_most = rrx.solve(graph, "reach", algorithm, isa=isa, **keys).frame
    assert at_most.rows() == known.select("vertex", "arrival", "hops").drop_nulls().rows()
    if not name.startswith("SFHH") or isa in ("auto", supported_isas()[0]):  # the rest are slow
        exact = rrx.solve(graph, "reach", algorithm, isa=isa, exact=True, **keys).frame
        expected = known.select("vertex", "arrival_exact_k").drop_nulls()
        assert exact.select("vertex", "arrival").rows() == expected.rows()


def test_the_published_sieve_agrees(data_dir, answers_dir):
    answer = rrx.solve(read(data_dir / REACH["LH10-k5"][0]), "reach", "paper", k=5)
    known = pl.read_csv(answers_dir / "LH10-k5.csv").select("vertex", "arrival", "hops")
    assert answer.frame.rows() == known.drop_nulls().rows()


@pytest.mark.parametrize(("algorithm", "isa"), ROUTES)
@pytest.mark.parametrize("name", MOTIFS)
def test_motifs(name, algorithm, isa, data_dir):
    answer = rrx.solve(read(data_dir / "authors" / name), "path_motif", algorithm, isa=isa)
    assert answer.frame["arrival"][-1] == MOTIFS[name]
