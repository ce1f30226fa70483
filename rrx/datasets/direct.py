"""Graphs for Python callers, with the options that a config gives every data set."""

import inspect
import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ParamSpec

from rrx import readers
from rrx.datasets import listing, loading
from rrx.datasets.options import OPTION_KEYS, Options
from rrx.datasets.storage import Folder
from rrx.errors import QueryWarning, one_of, whole_number
from rrx.graph import Graph
from rrx.readers.keys import WARNING, Keys

_P = ParamSpec("_P")


@dataclass(frozen=True, kw_only=True)
class _FileParameters(Options, Keys):
    """The parameters of `read_graph`: the reader's keys, every data set's options, and these."""

    source: Any = field(default=None, kw_only=False)
    path: str | os.PathLike[str] | None = None
    vertices: Any = None
    seed: int = 0


@dataclass(frozen=True, kw_only=True)
class _NamedParameters(Options, Keys):
    """The parameters of `load`: the reader's keys, every data set's options, and these."""

    name: str = field(kw_only=False)
    vertices: str | os.PathLike[str] | None = None
    travel_times: bool = True
    data_dir: Folder = None
    seed: int = 0


def _with_parameters(
    declared: Callable[_P, object], inherits: bool = False
) -> Callable[[Callable[..., Graph]], Callable[_P, Graph]]:
    """Shows the parameters of `declared` for a function's `**keys`, to type checkers and to `help`.

    The docstring's line on `**keys` gives way to their descriptions. If the function `inherits`
    their defaults from elsewhere, `help` shows those as `...`.
    """

    def decorate(function: Callable[..., Graph]) -> Callable[_P, Graph]:
        own = inspect.signature(function)
        parameters = [
            each.replace(default=...) if inherits and name not in own.parameters else each
            for name, each in inspect.signature(declared).parameters.items()
        ]
        vars(function)["__signature__"] = own.replace(parameters=parameters)
        keys = "".join(
            str(each.__doc__).partition("Attributes:")[2].rstrip() for each in (Keys, Options)
        )
        function.__doc__ = re.sub(r"\n *\*\*keys.*", lambda _: keys, function.__doc__ or "")
        return function

    return decorate


def generate(name: str, seed: int = 0, **keys: Any) -> Graph:
    """Generates the graph of `dataset=name`.

    Args:
        name: One of rrx's generators, such as `regular`, or a plug-in, such as `mine.py`.
        seed: The same seed gives the same graph on every machine.
        **keys: The generator's, and the options of every data set; docs/datasets.md lists them.

    Returns:
        A `Graph`.
    """
    return _warned(Options.checked(keys).generated(name, seed, _without_options(keys)))


@_with_parameters(_FileParameters)
def read_graph(source: Any = None, *, seed: int = 0, **keys: Any) -> Graph:
    """Reads a file or folder, a polars or pandas frame, arrays, or a NetworkX graph.

    The format and the columns are detected, and `Graph.notes` says how. Where that would be a
    guess, an RrxError names the key that settles it. The keys are those of `dataset=file`, which
    docs/data.md and docs/datasets.md explain.

    Args:
        source: The edges; `path` is another name for it.
        vertices: A table of `vertex` and any of `color`, `min_wait` and `max_wait`.
        seed: Of the options that draw at random, such as `colors`.
        **keys: The reader's, and the options of every data set.

    Returns:
        The `Graph` in `source`.
    """
    options, seed = Options.checked(keys), whole_number("seed", seed)
    graph = readers.read_graph(source, **_without_options(keys), **options.reader_keys)
    return _warned(options.apply(graph, seed))


@_with_parameters(_NamedParameters, inherits=True)
def load(name: str, *, data_dir: Folder = None, seed: int = 0, **keys: Any) -> Graph:
    """Loads the named data set of `dataset=name`, and downloads it if it is not at hand.

    A key replaces the data set's own, as `dataset.KEY=...` does. So `bin=None` undoes its binning.

    Args:
        name: One that `rrx datasets` lists, such as `hospital`.
        data_dir: Where the files are; by default $RRX_DATA_DIR, else the user's cache folder.
        seed: Of the options that draw at random, such as `colors`.
        vertices: The path of a table of `vertex` and any of `color`, `min_wait` and `max_wait`.
        travel_times: Whether to keep those in the file.
        **keys: The reader's, and the options of every data set.

    Returns:
        A `Graph`.
    """
    for key in keys:
        one_of("key", key, _NamedParameters.__dataclass_fields__)
    return _warned(
        loading.load(listing.named_set(name, keys), whole_number("seed", seed), data_dir)
    )


def _warned(graph: Graph) -> Graph:
    """The `graph`, once the warnings among its notes have been given to the caller's caller."""
    for note in graph.notes:
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), QueryWarning, stacklevel=3)
    return graph


def _without_options(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in OPTION_KEYS}
