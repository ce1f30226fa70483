import pytest
from tables import colors_of, edges_of

from rrx import RrxError
from rrx.clock import NO_LIMIT

EDGES = "u,v,t\n10,2,1\n2,3,5\n"


def test_colours_waits_and_vertices_with_no_edge(read):
    table = "Max Wait;Colour;ID;min_wait\n4;red;2;\n;blue;2;1\ninf;;3;\n0;red;1;0\n"
    graph = read(EDGES, table)
    assert graph.labels.to_list() == [1, 2, 3, 10]
    assert edges_of(graph) == [(2, 3, 5), (10, 2, 1)]
    assert colors_of(graph) == [(1, "red"), (2, "blue"), (2, "red")]
    assert graph.max_wait.tolist() == [0, 4, NO_LIMIT, NO_LIMIT]
    assert graph.min_wait.tolist() == [0, 1, 0, 0]


@pytest.mark.parametrize(
    "table", ["2\tA\tM\n3\tB\tF\n", "# user,team\n2,A\n3,B\n", "who,team\n2,A\n3,B\n", "2 A\n3 B"]
)
def test_metadata_gives_colours(read, table):
    graph = read(EDGES, table)
    assert (graph.n, colors_of(graph)) == (3, [(2, "A"), (3, "B")])


def test_a_label_that_looks_like_a_header_is_a_label(read):
    graph = read("source,target,time\nv,w,1\n", "v,red\nw,blue\n")
    assert colors_of(graph) == [("v", "red"), ("w", "blue")]


def test_a_text_label_makes_all_text(read):
    graph = read(EDGES, "vertex\n2\nAnn Lee\n")
    assert graph.labels.to_list() == ["10", "2", "3", "Ann Lee"]
    assert edges_of(graph) == [("10", "2", 1), ("2", "3", 5)]


def test_the_table_overrides_the_file_only_where_it_speaks(read):
    graph = read("p motif 2 1 9 7 0\ne 1 2 3\nn 2 5\n", "vertex,max_wait\n1,3\n0,\n")
    assert (graph.max_wait.tolist(), colors_of(graph)) == ([NO_LIMIT, 3, 7], [(2, 5)])


def test_color_picks_a_column(read):
    assert colors_of(read(EDGES, "2 A M\n", color=3)) == [(2, "M")]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("vertex,max_wait\n2,1\n2,3\n", "line 3: .*another row"),
        ("vertex,max_wait\n2,-1\n", "line 2: .*negative"),
        ("vertex,max_wait\n2,5m\n", "line 2: .*unit"),
        ("vertex,max_wiat\n2,1\n", "min_wait or max_wait"),
        ("vertex,color\n02,a\n03,b\n", "no row names a vertex"),
        ("vertex,group,class\n2,a,b\n", "dataset.color"),
    ],
)
def test_a_fault_is_named(read, table, message):
    with pytest.raises(RrxError, match=message):
        read(EDGES, table)
