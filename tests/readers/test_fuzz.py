"""Damaged input gives a graph or an RrxError, and nothing else. RRX_TEST_EXAMPLES sets how much."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rrx import RrxError

SEEDS = [
    ("p graph 3 2\np dir 0\np rtmax 4\ne 1 2 3\ne 2 3 9\nr 1 2\nn 1 2\nk 1 2\ns 1 2\n", {}),
    ('Title\nu,v,time,d\n"a b",2,1.5,1\n# c\n2,é,2e1,0.5\n', {"duration": "d"}),
    ("1 2 5\n2 3 6\n3 1 7\n", {}),
    ("20\t1\t2\tA\tB\n40\t2\t3\tB\tA\n100\t3\t1\tA\tA\n", {}),
    ("% bip x\n1 1 1 10.5\n2 1 1\t7\n", {}),
    ("u;v;t;end\n1;2;1,5;3\n2;3;4;4\n", {"until": "end", "step": 1}),
    ("u,v,t,d\n1,2,2024-03-15T14:30:00.5+01:00,90s\n", {"duration": "d"}),
    ("u|v|t|x\n1|2|3/15/2024 2:30 PM|16 Mar 2024\n", {"arrival": "x"}),
    ("u,v,t,d\n1,2,14:30,0:10\n2,3,25:00:01,1m\n", {"duration": "d"}),
    (
        '# rrx {"version":1,"directed":false,"zone":null,"defaults":{"sources":[1],"target":2,'
        '"separators":[],"motif":[]},"vertices":{"vertex":[1,3],"max_wait":["1",null]}}\n'
        "source,target,time\n1,2,3\n",
        {},
    ),
]
VERTICES = "vertex,color,min_wait,max_wait\n1,red,0.5,3\n2,,1,inf\n"
PIECES = [
    *(character.encode() for character in "\n\r\t ,;|\"#%-+.:/e019T'[{\xa0\u2028٣²\x0b\x1a\0"),
    *(b"\xff", b"\xff\xfe", b"\x1f\x8b", b"9" * 19, b"9" * 5000, b"e999", b"e-17", b"nan", b"null"),
]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 3), st.sampled_from([b"", *PIECES])), max_size=4
)


def edited(text, edits):
    data = text.encode()
    for place, length, piece in edits:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + length :]
    return data


def check_sound_or_refused(read, *contents, **keys):
    with contextlib.suppress(RrxError):
        graph = read(*contents, **keys)
        assert graph.labels.n_unique() == graph.n
        assert not graph.labels.has_nulls()
        assert not graph.clock.restore(graph.arcs().arrivals).has_nulls()
        assert np.all(graph.arcs().arrivals >= graph.arcs().times)


@pytest.mark.parametrize(("content", "keys"), SEEDS)
def test_the_seeds_are_sound(read, content, keys):
    assert read(content, **keys).m > 0


@pytest.mark.slow(sanitized=True)
@given(st.sampled_from(SEEDS), EDITS)
def test_damaged_edges(read, seed, edits):
    check_sound_or_refused(read, edited(seed[0], edits), **seed[1])


@pytest.mark.slow(sanitized=True)
@given(EDITS)
def test_damaged_vertices(read, edits):
    check_sound_or_refused(read, "u,v,t\n1,2,3\n", edited(VERTICES, edits))


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("u,v,t,x\n1,2,1,2\n", {"until": "x", "step": "1e-99999999"}, "step must be positive"),
        ("u,v,t,x\n1,2,2024-01-01,999999w\n", {"duration": "x"}, "292 years"),
        (f"u,v,t,x\n1,2,{-9 * 10**18},{9 * 10**18}\n", {"until": "x"}, "64 bits"),
        (f"u,v,t,x\n1,2,{2**63 - 2},5\n", {"duration": "x"}, "64 bits"),
    ],
)
def test_extremes_are_refused(read, content, keys, message):
    with pytest.raises(RrxError, match=message):
        read(content, **keys)


def test_a_decoder_that_holds_text_back_loses_none(read):
    assert read("u,v,t\n1,2,3\n", encoding="idna").m == 1


def test_a_pattern_with_no_day_invents_none(read):
    graph = read("u,v,t\n1,2,10h05\n", time_format="%Hh%M")
    assert graph.clock.restore(graph.times).to_list() == ["10:05:00"]
