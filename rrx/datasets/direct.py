"""Graphs for Python callers, with the options that a config gives every data set."""

import warnings
from typing import Any

from rrx import generators, readers
from rrx.datasets.options import OPTION_KEYS, Options
from rrx.errors import QueryWarning, whole_number
from rrx.graph import Graph
from rrx.readers.keys import WARNING


def generate(name: str, seed: int = 0, **keys: Any) -> Graph:
    """Generates the graph of `dataset=name`.

    Args:
        name: One of rrx's generators, such as `regular`, or a plug-in, such as `mine.py`.
        seed: The same seed gives the same graph on every machine.
        **keys: The generator's, and the options of every data set; docs/datasets.md lists them.

    Returns:
        A `Graph`.
    """
    options = Options.checked(keys)
    return _warned(options.apply(generators.generate(name, seed, **_without_options(keys)), seed))


def read_graph(source: Any = None, *, seed: int = 0, **keys: Any) -> Graph:
    """Reads a file or folder, a polars or pandas frame, arrays, or a NetworkX graph.

    The format and the columns are detected, and `Graph.notes` says how. Where that would be a
    guess, an RrxError names the key that settles it. The keys are those of `dataset=file`:

    - `path`: another name for `source`
    - `format`, `member` (a file in an archive, or a sheet)
    - `day`, `days`, `stops`, `arcs`, `transfers`, `skip_bad_trips`: see docs/timetables.md
    - `directed`: by default what the format says, else true
    - `source_column`, `target_column`, `time_column`: a name, or a position from 1
    - a list as `time_column`, `arrival` or `until`: one time's columns, as a date and an hour
    - `missing`, `removals`: skip or keep the rows with NA, and those that remove an edge
    - `numeric_labels`: whether 1e+05 is 100000; `bipartite`: whether sources and targets differ
    - `duration` or `arrival`: the column of travel times, or of arrivals
    - `until`, `step`: the column in which interval arcs end, and the time between their points
    - `vertices`: a table of `vertex` and any of `color`, `min_wait` and `max_wait`;
      `color` picks its column of colours
    - `time_format`, `unit`, `decimals`, `delimiter`, `header`, `comments`, `encoding`
    - the options of every data set, such as `bin` and `colors`, and the `seed` of their draws

    Returns:
        The `Graph` in `source`.
    """
    options, seed = Options.checked(keys), whole_number("seed", seed)
    graph = readers.read_graph(source, **_without_options(keys), **options.reader_keys)
    return _warned(options.apply(graph, seed))


def _warned(graph: Graph) -> Graph:
    """The `graph`, once the warnings among its notes have been given to the caller's caller."""
    for note in graph.notes:
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), QueryWarning, stacklevel=3)
    return graph


def _without_options(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in OPTION_KEYS}
