import numpy as np
import pytest
from tables import colors_of, edges_of

import rrx
from rrx import RrxError


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("source,target,weight\n1,2,5\n2,3,6\n", "time_column"),
        ("source,target,w8\n1,2,5\n2,3,6\n", "time_column"),
        ("# u v rating\n1 2 5\n2 3 6\n", "time_column"),
        ("source,target,time,timestamp\n1,2,5,6\n", "time_column"),
        ("source,target,date,time\n1,2,5,6\n", "time_column"),
        ("1 2 1 5\n2 3 1 6\n", "time_column"),
        ("5 1 2\n6 2 3\n9 3 1\n", "time_column"),
        ("1 5 2\n2 6 3\n3 9 1\n", "time_column"),
        ("100 1 2\n120 3 4\n", "time_column"),
        ("1 1 2\n2 2 3\n3 3 1\n", "time_column"),
        ("1 101 102\n2 102 103\n", "time_column"),
        ("x,y,z\n50,1,2\n60,2,3\n90,3,1\n", "time_column"),
        ("x,y,weight\n1,2,5\n2,3,6\n3,4,7\n", "time_column"),
        ("source,target,affinity\n1,2,5\n2,3,9\n3,4,7\n", "time_column"),
        ("1 5B M\n2 5B F\n", "dataset.vertices"),
        ("x,y,z,time\n1,2,3,4\n", "source_column"),
        ("src_ip,src_port,dst_ip,dst_port,time\n1,2,3,4,5\n", "source_column"),
        ("a,b,time,valid_from,valid_to\n1,2,3,2024-01-01,2024-01-02\n", "source_column"),
        ("% sym unweighted\n1 2 1\n2 3 1\n", "time_column"),
    ],
)
def test_an_unclear_table_names_the_key(read, content, key):
    with pytest.raises(RrxError, match=key):
        read(content)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "keys", "first"),
    [
        ("1 2 1\n2 3 1\n3 4 1\n", {}, (1, 2, 1)),
        ("1 2 5\n3 1 2\n2 4 3\n", {}, (1, 2, 5)),
        ("5 1 2\n6 2 3\n9 3 1\n", {"time_column": 1}, (1, 2, 5)),
        ("5 1 2\n6 2 3\n9 3 1\n", {"time_column": 3}, (5, 1, 2)),
        ("1,2,5\n1,3,2\n2,4,3\n3,4,7\n", {}, (1, 2, 5)),
        ("0,1,2\n0,2,3\n0,3,1\n", {}, (0, 1, 2)),
        ("1,3,9\n2,4,7\n", {}, (1, 3, 9)),
        ("x,y,z\n1,2,5\n2,3,4\n", {}, (1, 2, 5)),
        ("wer,wen,wann\nann,bob,5\nbob,cy,4\n", {}, ("ann", "bob", 5)),
        ("from,to,moment\n1,2,5\n2,3,6\n3,4,9\n", {}, (1, 2, 5)),
        ("from,to,minute\n1,2,5\n2,3,4\n", {}, (1, 2, 5)),
        ("1,10,15\n1,11,16\n", {}, (1, 10, 15)),
        ("5 a b\n6 b c\n", {}, ("a", "b", 5)),
        ("1600000000 1 2\n1600000007 2 3\n", {}, (1, 2, 1600000000)),
        ("1,2,-5,1600000000\n2,1,9,1600000007\n", {}, (1, 2, 1600000000)),
        ("1,2,-5,7\n2,1,9,8\n", {"format": "snap"}, (1, 2, 7)),
        ("time,alpha,beta,weight\n9,1,2,3\n", {}, (1, 2, 9)),
        (",u,i,ts,label,idx\n0,1,8,0.0,0,1\n1,2,9,36.0,0,2\n", {}, (1, 8, 0)),
        ("to_addr,from_addr,time\nb,a,9\n", {}, ("a", "b", 9)),
        ("movie,actor,year\nm,a,1999\n", {}, ("m", "a", 1999)),
        ("head,tail,time\n1,2,9\n", {"directed": False}, (2, 1, 9)),
        (
            "a,b,c,d,t\nx,1,x/y,2,9\n",
            {"source_column": [1, 2], "target_column": [3, 4]},
            ("x/1", "x\\/y/2", 9),
        ),
        ("s,t,time\n1,2,9\n", {}, (1, 2, 9)),
        ("to_name,from_name,to_id,from_id,ts\na,b,2,1,9\n", {}, (1, 2, 9)),
        (
            "x,y,z\n9,2,1\n",
            {"source_column": "Z", "target_column": 2, "time_column": "x"},
            (1, 2, 9),
        ),
    ],
)
def test_keys_names_and_values_settle_the_columns(read, content, keys, first):
    assert edges_of(read(content, **keys))[0] == first


@pytest.mark.parametrize(
    ("n", "tau", "m"), [(8, 8, 40), (30, 30, 300), (30, 500, 99), (99, 9, 300)]
)
@pytest.mark.parametrize("in_order", [True, False])
def test_time_last_is_read_and_time_first_is_never_misread(read, n, tau, m, in_order):
    draws = np.random.default_rng(n + tau)
    tails = draws.integers(0, n, m)
    heads = (tails + draws.integers(1, n, m)) % n
    times = draws.integers(0, tau, m)
    rows = list(zip(tails, heads, np.sort(times) if in_order else times, strict=True))
    assert edges_of(read("".join(f"{u} {v} {t}\n" for u, v, t in rows))) == sorted(rows)
    with pytest.raises(RrxError, match="time_column"):
        read("".join(f"{t} {u} {v}\n" for u, v, t in rows))


def test_sociopatterns_has_time_first_and_groups(read):
    graph = read("20\t1\t2\tA\tB\n40\t2\t3\tB\tA\n100\t3\t1\tA\tA\n")
    assert edges_of(graph) == [(1, 2, 20), (2, 3, 40), (3, 1, 100)]
    assert not graph.directed
    assert colors_of(graph) == [(1, "A"), (2, "B"), (3, "A")]
    assert edges_of(read("7 1 2\n", format="sociopatterns")) == [(1, 2, 7)]


@pytest.mark.parametrize(
    ("kind", "directed", "labels"),
    [("sym", False, [1, 2]), ("asym", True, [1, 2]), ("bip", False, ["L1", "L2", "R1"])],
)
def test_konect(read, kind, directed, labels):
    graph = read(f"% {kind} positive\n% 2 2 2\n1 1 5\t10.999997\n2\t1 -1  7\n")
    assert (graph.directed, graph.labels.to_list()) == (directed, labels)
    assert [time for *_, time in edges_of(graph)] == [10.999997, 7]


def test_only_cities_have_travel_times_unasked(read):
    city = read("from_stop_I;to_stop_I;dep_time_ut;arr_time_ut;seq\n1;2;60;180;1\n2;3;180;180;2\n")
    assert city.durations.tolist() == [120, 0]
    calls = read("timestamp,caller,callee,duration\n9,1,2,-1\n")
    assert (edges_of(calls), calls.durations) == ([(1, 2, 9)], None)


@pytest.mark.parametrize(
    ("file", "n", "rows", "directed"),
    [
        ("authors/motif-n100.g", 100, 1040, False),
        ("copenhagen/calls.csv", 536, 3600, True),
        ("konect/download.tsv.chess.tar.bz2", 7301, 65053, True),
        ("madrid/MadridTram.csv.gz", 70, 70274, True),
        ("snap/soc-sign-bitcoinotc.csv.gz", 5881, 35592, True),
        ("snap/email-Eu-core-temporal.txt.gz", 986, 332334, True),
        ("sociopatterns/LH10.tar.gz", 73, 150126, False),
        ("sociopatterns/tij_InVS.dat.gz", 92, 9827, False),
        ("sociopatterns/detailed_list_of_contacts_Hospital.dat.gz", 75, 32424, False),
        ("transport/kuopio", 549, 32122, True),
    ],
)
def test_real_files_are_detected(data_dir, file, n, rows, directed):
    graph = rrx.read_graph(data_dir / file)
    assert (graph.n, len(graph.tails), graph.directed) == (n, rows, directed)


@pytest.mark.parametrize(
    ("edges", "vertices", "colors"),
    [
        ("copenhagen/calls.csv", "copenhagen/genders.csv", 2),
        ("sociopatterns/primaryschool.csv.gz", "sociopatterns/primaryschool_metadata.txt.gz", 11),
        ("sociopatterns/tij_InVS.dat.gz", "sociopatterns/workplace_InVS_metadata.txt.gz", 5),
        ("transport/kuopio", "transport/kuopio/network_nodes.csv", 0),
    ],
)
def test_real_vertex_tables(data_dir, edges, vertices, colors):
    graph = rrx.read_graph(data_dir / edges, vertices=data_dir / vertices)
    assert len({color for _, color in colors_of(graph)}) == colors
    with pytest.raises(RrxError, match=r"dataset\.vertices"):
        rrx.read_graph(data_dir / vertices)
