import pytest

import rrx
from rrx.readers import unpack


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RRX_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def save(tmp_path):
    def write(content, name="edges.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(save):
    """Reads a graph from the content of its file, and of its vertex table."""

    def read_content(content, vertices=None, **keys):
        vertices = None if vertices is None else save(vertices, "vertices.csv")
        return rrx.read_graph(save(content), vertices=vertices, **keys)

    return read_content


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(unpack, "BLOCK_BYTES", 600)
