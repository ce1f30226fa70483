import pytest
from tables import colors_of, edges_of

from rrx import RrxError
from rrx.graph import Defaults

GRAPH = "p graph 4 2\np dir 1\np tmax 9\np rtmax 5\ne 2 3 9\ne 1 2 3\nr 1 2\nr 2 0\n"


def test_the_reachability_dialect(read):
    graph = read(GRAPH + "p sources 2 1 4\np separators 1 2\np destinations 1 3\n")
    assert graph.labels.to_list() == [1, 2, 3, 4]
    assert edges_of(graph) == [(1, 2, 3), (2, 3, 9)]
    assert graph.directed
    assert graph.max_wait.tolist() == [2, 0, 5, 5]
    assert graph.defaults == Defaults((1, 4), 3, (2,))
    assert not read(GRAPH, directed=False).directed


def test_the_older_dialect(read):
    graph = read("c note\r\n p motif 2 1 9 7 0\r\n\r\ne\t1  2 3 # late\r\nr 2 1\r\ns 1 2")
    assert (graph.directed, graph.m, graph.max_wait.tolist()) == (False, 2, [7, 1])
    assert graph.defaults.sources == (2,)


def test_the_motif_dialect(read):
    graph = read("p motif 2 5 9 0\ne 1 2 3\nn 1 7\nn 2 4\nk 2 4 7\nt unique 1 2\n")
    assert colors_of(graph) == [(1, 7), (2, 4)]
    assert (graph.defaults.motif, graph.max_wait) == ((4, 7), None)
    assert "says 5 edges, but it has 1" in graph.notes[-1]


@pytest.mark.parametrize(
    "line",
    [
        *("e 1 2", "e 1 2 3 4", "e 1 2 x", "e 1 2 3.5", "e 0 1 3", "e 1 5 3", "edge 1 2 3"),
        *(f"e 1 2 {2**63}", "r 1", "r 1 -1", "r 9 1", "n 1 2 3", "x 1", "p dir 0", "s 2 1"),
        *("s 1 9", "p graph 4 2", "p", "é"),
    ],
)
def test_a_bad_line_is_named(read, line):
    with pytest.raises(RrxError, match="line 9: "):
        read(GRAPH.replace("r 1 2", "r 3 2") + line + "\n")


def test_lines_are_counted_across_blocks(read, small_blocks):
    text = "p motif 9 500 9 0\n" + "e 1 2 3\nc x\n" * 500
    assert read(text).m == 1000
    with pytest.raises(RrxError, match="line 1002: "):
        read(text + "e 1 2\n")
