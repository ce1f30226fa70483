import os
import shutil
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np
import pytest
from tables import edges_of, everything_in

import rrx
from rrx.readers import cache

TABLE = "u,v,t,d\né,b,2024-03-01 10:00Z,90s\nb,c,2024-03-01 11:00Z,1s\n"
AUTHORS = "p motif 3 1 9 7 0\ne 1 2 3\nn 1 7\nk 1 7\ns 1 2\n"


@pytest.fixture(autouse=True)
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(cache, "LEAST_FILE_BYTES", 0)


def is_cached(graph):
    return graph.notes[-1] == "taken from the cache"


@pytest.mark.parametrize(("content", "keys"), [(TABLE, {"duration": "d"}), (AUTHORS, {})])
def test_the_second_load_is_the_same_from_the_cache(read, content, keys):
    first, second = read(content, **keys), read(content, **keys)
    assert (is_cached(first), is_cached(second)) == (False, True)
    assert everything_in(second) == everything_in(first)


def test_content_and_keys_make_the_key(read):
    read(TABLE)
    assert not read(TABLE, directed=False).directed
    assert edges_of(read(TABLE.replace("c", "d")))[0][1] == "d"
    assert read(TABLE, "vertex\nb\nnew\n").n == 4
    assert read(TABLE).n == 3


def test_a_damaged_entry_is_replaced(read, cache_folder):
    expected = everything_in(read(AUTHORS))
    (entry,) = cache_folder.rglob("*.npz")
    whole = entry.read_bytes()
    for damaged in (b"", whole[:-30], whole.replace(b"false", b"true ")):
        entry.write_bytes(damaged)
        assert everything_in(read(AUTHORS)) == expected
        assert is_cached(read(AUTHORS))


def test_an_entry_cannot_run_code(read, cache_folder, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    read(TABLE)
    np.savez(next(cache_folder.rglob("*.npz")), about=np.array([Trap()]))
    assert not is_cached(read(TABLE))
    assert not (tmp_path / "sprung").exists()


def test_the_cache_may_be_unwritable_or_off(read, save, monkeypatch):
    for folder in (str(save("", "a file")), "off"):
        monkeypatch.setenv("RRX_CACHE_DIR", folder)
        assert [is_cached(read(TABLE)) for _ in range(2)] == [False, False]


def test_old_entries_go(read, cache_folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 1)
    read(TABLE)
    read(AUTHORS)
    assert len(list(cache_folder.rglob("*.*"))) == 1
    assert is_cached(read(AUTHORS))


def test_the_first_releases_entry_opens_but_does_not_bring_back_its_misreading(cache_folder):
    fixtures = Path(__file__).parents[1] / "fixtures"
    shutil.copytree(fixtures / "cache_v1", cache_folder)
    (entry,) = cache_folder.rglob("*.npz")
    assert edges_of(cache._load(entry)) == [("A", "B", "23:00:00"), ("B", "C", "01:00:00")]
    for again in (False, True):
        graph = rrx.read_graph(fixtures / "inputs" / "date_ignored.csv")
        assert ([time.day for *_, time in edges_of(graph)], is_cached(graph)) == ([1, 2], again)


def test_the_second_releases_entry_opens_whole():
    written = Path(__file__).parents[1] / "fixtures" / "graphs" / "0.2.0"
    expected = everything_in(rrx.read_graph(written / "zoned.csv"))
    assert everything_in(cache._load(written / "cached.npz")) == expected


def test_another_build_of_the_parser_has_its_own_entries(read, tmp_path, monkeypatch):
    monkeypatch.setattr(cache.reading, "__file__", str(tmp_path / "__init__.py"))
    monkeypatch.setattr(cache, "_code", cache._code.__wrapped__)
    for build, cached in ((b"one", False), (b"one", True), (b"other", False)):
        (tmp_path / f"fields{EXTENSION_SUFFIXES[0]}").write_bytes(build)
        assert is_cached(read(TABLE)) == cached
