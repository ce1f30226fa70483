"""The kernel that splits text, against Python's csv module and dictionaries."""

import csv
import io

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rrx.clock import Clock
from rrx.native.reading.fields import Texts, split
from rrx.native.reading.rows import scatter
from rrx.native.reading.vocabulary import Vocabulary
from rrx.readers.ordering import in_time_order
from rrx.readers.tables.edges import _edges
from rrx.readers.timing.schedule import Schedule


def texts_of(words):
    data = [word.encode() for word in words]
    return Texts(b"".join(data), [len(each) for each in data])


def words_of(texts):
    return texts.joined(b"").decode().split("\0")[:-1]


@given(st.lists(st.lists(st.text('a1é,"\n \xa0', max_size=12), min_size=1, max_size=4), min_size=1))
def test_splitting_agrees_with_the_csv_module(rows):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    (_, counts, _), columns, _, broken, _ = split(text.getvalue().encode(), ord(","), [0, 2])
    rows = [[field.strip() for field in row] for row in rows if "".join(row).strip()]
    assert (broken, counts.tolist()) == (-1, [len(row) for row in rows])
    for at, column in zip((0, 2), columns, strict=True):
        assert words_of(column) == ["".join(row[at : at + 1]) for row in rows]


@given(st.binary(max_size=60) | st.text('",\n \u2003', max_size=30).map(str.encode))
def test_any_bytes_split_within_their_bounds(data):
    (lines, _, _), (column,), _, broken, _ = split(data + b"\n", ord(","), [1])
    assert max([*lines, broken]) <= data.count(b"\n")
    assert len(column.joined(b"")) <= len(data) + 1


@given(
    st.text("-+0179 /:é", min_size=1, max_size=9)
    | (st.integers(-(2**64), 2**64) | st.integers(0, 10**9)).map(str)
)
def test_an_integer_is_what_prints_the_same(word):
    digits = word.removeprefix("-").isdigit()
    is_one = digits and str(int(word)) == word and -(2**63) <= int(word) < 2**63
    numbers = texts_of([word]).integers()
    assert (None if numbers is None else numbers.tolist()) == ([int(word)] if is_one else None)


@pytest.mark.parametrize("kept_bits", [0, 2**64 - 1])
def test_words_stay_apart_even_with_one_hash(kept_bits):
    vocabulary, known = Vocabulary(7, kept_bits), {}
    for step in (3, 2, 1):
        words = ["x" * (number % 20) + str(number) for number in range(0, 900, step)] * 2
        before = len(known)
        ids, firsts = vocabulary.add(texts_of(words))
        assert ids.tolist() == [known.setdefault(word, len(known)) for word in words]
        assert [words[row] for row in firsts] == list(known)[before:]


@pytest.mark.parametrize("span", [1, 50, 10**6, 2**63 - 1])
@pytest.mark.parametrize("count", [3, 70_001])
def test_the_order_of_time_is_stable(span, count):
    times = np.random.default_rng(span).integers(-span, span, count)
    rows = np.arange(count, dtype=np.int32)
    columns, order = (rows, -rows, times, times // 3), np.argsort(times, kind="stable")
    for ordered, column in zip(in_time_order(*columns), columns, strict=True):
        assert np.array_equal(ordered, column[order])


@pytest.mark.parametrize("index", [-1, 3])
def test_moving_rows_stays_within_the_arrays(index):
    ids = np.zeros(3, np.int32)
    columns = [np.arange(3), ids, ids, None]
    with pytest.raises(IndexError):
        scatter(columns, columns, 0, 8, np.array([index]))


def test_a_further_column_follows_its_row_through_intervals_copies_and_the_sort():
    schedule = Schedule(Clock(), np.array([5, 6, 1]), np.array([0, 0, 1]), None)
    further = {"durations": np.array([3, 4]), "attributes": pl.DataFrame({"kind": ["a", "b"]})}
    edges = _edges(*np.int32([[0, 1], [1, 2]]), schedule, np.array([False, True]), further)
    columns = [edges[name].tolist() for name in ("tails", "times", "durations")]
    assert columns == [[1, 2, 0, 0], [1, 1, 5, 6], [4, 4, 3, 3]]
    assert edges["attributes"]["kind"].to_list() == ["b", "b", "a", "a"]
