"""Reads temporal graphs from files and from Python objects."""

from pathlib import Path
from typing import Any

from rrx.graph import Graph
from rrx.readers.authors import read_authors
from rrx.readers.keys import Keys
from rrx.readers.text import Text
from rrx.readers.unpack import Package


def read_graph(source: Any, *, vertices: Any = None, **given: Any) -> Graph:
    keys = Keys(**given)
    text = Text(Package(Path(source)).content(keys.member), keys.encoding)
    return read_authors(text, keys.directed)
