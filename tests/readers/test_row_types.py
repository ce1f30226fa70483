"""What a file says of itself, and labels that are not what they seem."""

import pytest
from tables import edges_of

import rrx
from rrx import RrxError

CHAIN = [(1, 2, 5), (2, 3, 6), (3, 4, 7)]
ROWS = "1 2 5\n2 3 6\n3 4 7\n"


def marked(name, *marks):
    rows = "".join(f"{u},{v},{mark},{t}\n" for (u, v, t), mark in zip(CHAIN, marks, strict=True))
    return f"source,target,{name},time\n{rows}"


@pytest.mark.parametrize(
    "content",
    [
        marked("Type", "Undirected", "Undirected", "undirected"),
        marked("art", "Mutual", "Mutual", "Mutual"),
        marked("directed", "FALSE", "FALSE", "FALSE"),
        marked("is_directed", 0, 0, 0),
        marked("bidirectional", "yes", "yes", "yes"),
        marked("direction", "both", "<->", "both"),
        "1,2,undirected,5\n2,3,undirected,6\n3,4,undirected,7\n",
        "# Undirected graph: x.txt\n# Nodes: 4 Edges: 3\n" + ROWS,
        "%%MatrixMarket matrix coordinate integer symmetric\n% note\n4 4 3\n" + ROWS,
    ],
)
def test_a_file_may_say_that_it_is_undirected(read, content):
    graph = read(content)
    assert (edges_of(graph), graph.directed) == (CHAIN, False)
    assert read(content, directed=True).m == 3


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (marked("Type", "Directed", "Undirected", ""), [*CHAIN, (3, 2, 6)]),
        (marked("directed", "true", "false", "true"), [*CHAIN, (3, 2, 6)]),
        (marked("x", "->", "<-", "<->"), [(1, 2, 5), (3, 2, 6), (3, 4, 7), (4, 3, 7)]),
        (marked("Type", "Directed", "Directed", "Directed"), CHAIN),
        (marked("direction_id", 0, 1, 0), CHAIN),
        (marked("place", "in", "out", "in"), CHAIN),
        (marked("sign", 1, -1, 1), CHAIN),
        (marked("sign", "+", "-", "+"), CHAIN),
        (marked("group", "a", "d", "a"), CHAIN),
        (marked("op", "add", "add", "add"), CHAIN),
    ],
)
def test_each_row_may_have_its_own_direction(read, content, edges):
    graph = read(content)
    assert (edges_of(graph), graph.directed) == (sorted(edges), True)


def test_both_ways_share_their_interval_and_travel_time(read):
    text = "u,v,t,end,d,type\n1,2,5,6,3,undirected\n2,3,1,1,4,directed\n"
    graph = read(text, until="end", duration="d")
    assert edges_of(graph) == [(1, 2, 5), (1, 2, 6), (2, 1, 5), (2, 1, 6), (2, 3, 1)]
    assert graph.durations.tolist() == [4, 3, 3, 3, 3]


@pytest.mark.parametrize(
    "content",
    [
        marked("direction", "out", "in", "out"),
        marked("direction", 1, -1, 1),
        marked("x", "outgoing", "incoming", "outgoing"),
    ],
)
def test_a_direction_with_two_meanings_is_refused(read, content):
    with pytest.raises(RrxError, match=r"line 3: .*dataset\.directed"):
        read(content)
    assert edges_of(read(content, directed=True)) == CHAIN


@pytest.mark.parametrize(
    "content",
    [
        "% asym dynamic\n1 2 +1 5\n2 3 -1 6\n3 4 +1 7\n",
        "% sym dynamic\n1 2 1 5\n2 3 -1 6\n3 4 1 7\n",
        marked("x", "add", "remove", "add"),
        marked("state", "UP", "DOWN", "UP"),
        marked("op", "+", "-", "+"),
        marked("action", 1, -1, 1),
        marked("action", "edit", "delete", "edit"),
        marked("x", "+1", "-1", "+1"),
        marked("event", "created", "deleted", "created"),
        "# log\n1 2 + 5\n2 3 - 6\n3 4 + 7\n",
    ],
)
def test_a_removal_is_no_contact(read, content):
    with pytest.raises(RrxError, match=r"line 3: .*removes an edge.*dataset\.removals"):
        read(content)
    assert edges_of(read(content, removals="skip")) == CHAIN[::2]
    assert edges_of(read(content, removals="keep")) == CHAIN


@pytest.mark.parametrize(
    "top",
    ["4 3\n", "3\n", "# sizes\n4 3\n", "%%MatrixMarket matrix coordinate real general\n4 4 3\n"],
)
def test_a_size_line_is_skipped(read, top):
    assert edges_of(read(top + ROWS)) == CHAIN


@pytest.mark.parametrize("top", ["4 4 3\n", "4 3 7\n", "4 9\n"])
def test_a_line_that_may_be_the_size_is_refused(read, top):
    with pytest.raises(RrxError, match=r"line 1.*dataset\.header"):
        read(top + ROWS)
    assert edges_of(read(top + ROWS, header=True)) == CHAIN


def test_the_sides_of_a_matrix_that_is_not_square_differ(read):
    graph = read("%%MatrixMarket matrix coordinate integer general\n1 2 2\n1 1 5\n1 2 6\n")
    assert edges_of(graph) == [("L1", "R1", 5), ("L1", "R2", 6)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "mark", ["NA", "NULL", "null", "NaN", "nan", "#N/A", "N/A", "None", r"\N", "<NA>"]
)
@pytest.mark.parametrize("first", [True, False])
def test_a_missing_label_links_nothing(read, mark, first):
    row = f"{mark},b" if first else f"b,{mark}"
    text = f"from,to,time\na,b,1\n{row},2\nb,c,3\n"
    with pytest.raises(RrxError, match=r"line 3: .*missing=skip.*missing=keep"):
        read(text)
    skipped = read(text, missing="skip")
    assert edges_of(skipped) == [("a", "b", 1), ("b", "c", 3)]
    assert any("missing value: 1, first in edges.csv, line 3" in note for note in skipped.notes)
    assert mark in read(text, missing="keep").labels
    assert mark in read(text.replace(mark, f'"{mark}"')).labels


def test_skipping_takes_empty_fields_and_missing_times_too(read):
    text = "u,v,date,hour\n1,2,2024-03-01,5\nNA,2,2024-03-01,6\n"
    text += "1,,2024-03-01,7\n1,3,NA,8\n1,4,2024-03-01,\n"
    graph = read(text, missing="skip")
    assert [(u, v, moment.hour) for u, v, moment in edges_of(graph)] == [(1, 2, 5)]


def test_names_that_look_missing_are_labels(read):
    assert read("u,v,t\nNan,Nat,1\nNa,Bo,2\n").n == 4
    assert rrx.read_graph({"u": ["NA"], "v": ["ZA"], "t": [1]}).n == 2


@pytest.mark.parametrize("odd", ["1e+05", "1E+05", "1e5", "100000.0", "1.00E+05"])
def test_one_number_in_two_spellings_is_refused(read, odd):
    text = f"u,v,t\n1,100000,1\n{odd},2,2\n"
    with pytest.raises(RrxError, match=r"line 3: .*'100000'.*numeric_labels"):
        read(text)
    assert edges_of(read(text, numeric_labels=True)) == [(1, 100000, 1), (100000, 2, 2)]
    assert read(text, numeric_labels=False).n == 4


@pytest.mark.parametrize(
    "content",
    [
        '"from" "to" "time"\n"1" 1 2 5\n"2" 2 3 6\n"3" 3 4 7\n',
        '"V1" "V2" "V3"\n"7" 1 2 5\n"9" 2 3 6\n"12" 3 4 7\n',
        "from to time\n11 1 2 5\n25 2 3 6\n30 3 4 7\n",
        "from\tto\ttime\nr1\t1\t2\t5\nr2\t2\t3\t6\nr3\t3\t4\t7\n",
        '"from";"to";"time"\n"a";1;2;5\n"b";2;3;6\n"c";3;4;7\n',
        '"","from","to","time"\n"1",1,2,5\n"2",2,3,6\n"3",3,4,7\n',
        "u,v,ts,label,features\n1,2,5,0,0.5,-1.5\n2,3,6,0,0.1,2\n3,4,7,0,0.2,3\n",
    ],
)
def test_rows_may_be_wider_than_the_header(read, content):
    assert edges_of(read(content)) == CHAIN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<?xml version="1.0"?>\n<gexf>\n', "XML"),
        ('<gexf xmlns="x" version="1.2">\n<graph mode="dynamic">\n', "XML"),
        ("<graphml>\n<graph>\n", "XML"),
        ('{\n  "nodes": []}', "JSON"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2 5\n', "Pajek"),
        ("graph [\n node [ id 1 ]\n]\n", "GML"),
        ("digraph G {\n a -> b\n}\n", "DOT"),
        ("Source;Target\n1;2\n2;3\n", "'Source', 'Target', but a time column is missing"),
        ("wer,wen\nann,bo\nbo,cy\n", "has 2 columns, but .* time"),
        ("head_id,tail_id,time\n1,2,3\n", "source_column to head_id or tail_id"),
    ],
)
def test_a_refusal_names_the_true_cause(read, content, cause):
    with pytest.raises(RrxError, match=cause):
        read(content)
