"""An outside program as an algorithm for `reach`. `docs/plugins.md` defines what it gets."""

import re
import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl

from rrx import algorithms
from rrx.algorithms.contract import ContractError, checked
from rrx.algorithms.outside import running
from rrx.algorithms.support import Support
from rrx.clock import NO_LIMIT
from rrx.errors import PluginError, RrxError, UnsupportedError, flag
from rrx.graph import Graph
from rrx.plugins.user_frames import describe_exit
from rrx.process.command import Command
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution

SUPPORT = Support(outputs=["reach"])

_ROW = re.compile(rb"\s*([-+]?\d{1,19})\s+([-+]?\d{1,19})\s+([-+]?\d{1,19})\s*")
_BYTES_A_ROW, _SPARE_BYTES = 128, 2**20  # more output than this is no answer
_ARCS_AT_ONCE = 2**16


def refusal(graph: Graph, query: Query) -> str | None:
    inexpressible = {
        "several sources": query.sources is None or len(query.sources) != 1,
        "a target": query.target is not None,
        "separators": query.blocked.any(),
        "waits that differ between vertices": any(
            (waits != waits[:1]).any() for waits in (query.min_wait, query.max_wait)
        ),
    }
    for feature in filter(inexpressible.get, inexpressible):
        return f"no placeholder of a command can express {feature}"
    return None


def check_options(options: Mapping[str, object]) -> None:
    Command(options.get("command"))
    flag("algorithm.exact", options.get("exact", True))
    label = options.get("label")
    if label in algorithms.names() or isinstance(label, list | dict):
        raise RrxError(f"algorithm.label must be a name that no algorithm of rrx has, not {label}")


def prepare(graph: Graph, resources: Resources) -> None:
    graph.derived(_GraphText)


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    command: str | None = None,
    label: str | None = None,
    exact: bool = True,
) -> Solution:
    template = Command(command)
    name = label or template.name
    _require_placeholders(name, template, query)
    with running.workplace() as place:
        path = place.folder / "graph.txt"
        words = template.filled(_values(graph, query, resources) | {"graph": path})
        graph.derived(_GraphText).copy_to(path)
        most = _BYTES_A_ROW * graph.n + _SPARE_BYTES
        run = running.run(words, place, resources, most_output=most)
    print(run.messages, end="", file=sys.stderr)
    if run.status:
        said = f"; it said: {run.last_message}" if run.last_message else ""
        raise PluginError(f"{name} {describe_exit(run.status)}{said}")
    try:
        solution = checked(graph, query, Solution(_rows(run.output), exact=exact))
        _check_arrivals(graph, solution.reached)
    except ContractError as error:
        raise PluginError(f"{name} printed {error}") from None
    solution.stats |= {"solve_s": run.seconds, "cpu_s": run.cpu_seconds}
    solution.stats["peak_rss_bytes"] = run.peak_rss_bytes
    return solution


class _GraphText:
    """A graph as a program reads it. Its file has no name, so that no kill can leave it behind."""

    def __init__(self, graph: Graph) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the graph)
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)
        arcs = pl.DataFrame(graph.arcs()._asdict())
        self._file.write(f"{graph.n} {len(arcs)}\n".encode())
        for block in arcs.iter_slices(_ARCS_AT_ONCE):
            self._file.write(block.write_csv(include_header=False, separator=" ").encode())

    def copy_to(self, path: Path) -> None:
        """Gives a run a copy of its own, which it may change or delete."""
        with self._lock, path.open("wb") as copy:
            self._file.seek(0)
            shutil.copyfileobj(self._file, copy)


def _require_placeholders(name: str, command: Command, query: Query) -> None:
    needed = {
        "graph": True,
        "source": True,
        "delta": query.max_wait[0] < NO_LIMIT,
        "k": not query.unlimited,
        "min_wait": query.min_wait[0] > 0,
        "strict": query.strict,
    }
    for placeholder in filter(needed.get, needed):
        if placeholder not in command.placeholders:
            raise UnsupportedError(
                f"{name} cannot take this {query.problem} query: "
                f"algorithm.command has no {{{placeholder}}}"
            )


def _values(graph: Graph, query: Query, resources: Resources) -> dict[str, object]:
    assert query.sources is not None
    # No wait is longer than this, and a program may add it to a time without an overflow.
    span = min(int(graph.slot_times[-1]) - int(graph.slot_times[0]), NO_LIMIT)
    return {
        "source": query.sources[0],
        "delta": span if query.max_wait[0] == NO_LIMIT else query.max_wait[0],
        "k": query.max_hops + 1,
        "min_wait": query.min_wait[0],
        "strict": int(query.strict),
        "seed": resources.seed,
        "threads": resources.threads,
    }


def _rows(output: bytes) -> Reached:
    """The lines `vertex arrival hops`, as 64-bit columns that are yet to be checked."""
    rows = []
    for number, line in enumerate(output.splitlines(), 1):
        match = _ROW.fullmatch(line)
        if match and all(-(2**63) <= int(field) < 2**63 for field in match.groups()):
            rows.append([*map(int, match.groups())])
        elif line.strip():
            shown = line[:60].decode(errors="replace")
            raise ContractError(f"{shown!r} on line {number}, which is not `vertex arrival hops`")
    return Reached(*np.array(rows, np.int64).reshape(-1, 3).T)


def _check_arrivals(graph: Graph, reached: Reached) -> None:
    arcs = graph.arcs()
    claimed, is_real = np.zeros(graph.n, np.int64), np.zeros(graph.n, np.bool_)
    claimed[reached.vertices] = reached.arrivals
    is_real[arcs.heads[claimed[arcs.heads] == arcs.arrivals]] = True
    for vertex in reached.vertices[~is_real[reached.vertices]]:
        raise ContractError(
            f"arrival {claimed[vertex]} for vertex {vertex}, but no arc arrives there then"
        )
