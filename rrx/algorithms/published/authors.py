"""The authors' own programs as black boxes: one for `reach`, one for path motifs."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import polars as pl

from rrx.algorithms.outside import running
from rrx.algorithms.published import evaluation, search
from rrx.algorithms.published.network import require_dense_tables
from rrx.algorithms.published.preprocessing import PREPROCESSING, Preprocess, subgraph
from rrx.algorithms.support import Support
from rrx.clock import NO_LIMIT
from rrx.datasets.writers import write_graph
from rrx.errors import MissingDataError, RrxError, file_path, one_of, whole_number
from rrx.graph import Arcs, Defaults, Graph
from rrx.graph.colors import Colors
from rrx.query import Query
from rrx.resources import GIB, Resources
from rrx.solution import Reached, Solution

_INPUT, _OUTPUT = "graph.g", "arrivals.out"
Command = Literal["first-vloc", "first", "oracle"]

SUPPORT = Support(
    features=("exactly_k", "palette"),
    problems=("reach", "temporal_path", "path_motif", "colorful_path"),
)


def refusal(graph: Graph, query: Query) -> str | None:
    palette = query.palette
    faults = {
        "travel times": graph.durations is not None,
        "minimum waits": query.min_wait.any(),
    }
    if query.problem == "reach":
        faults |= {
            "reach with exactly k vertices": query.exactly_k,
            "strict reach": query.strict,
            "limit of 0 on waiting": not query.max_wait.all(),
            "second source": query.sources is None or len(query.sources) > 1,
        }
    else:
        faults |= {
            "motif at equal times": not query.strict,
            "motif with a limit on waiting": (query.max_wait < NO_LIMIT).any(),
            "motif with a fixed end": query.sources is not None or query.target is not None,
            "wildcards or vertices of several colours": palette is not None
            and np.diff(palette.starts).max(initial=0) > 1,
        }
    for lacking in filter(faults.get, faults):
        return f"the programs have no {lacking}"
    return evaluation.too_many_dimensions(graph, query)


def solve(
    graph: Graph,
    query: Query,
    resources: Resources,
    *,
    binary: str | None = None,
    motif_binary: str | None = None,
    preprocess: Preprocess = "both",
    command: Command = "first-vloc",
    genf: int = 2,
    genf1_binary: str | None = None,
) -> Solution:
    reach = query.output == "reach"
    steps = PREPROCESSING.index(one_of("preprocess", preprocess, PREPROCESSING))
    decides = one_of("command", command, get_args(Command)) == "oracle"
    builds = {1: ("genf1_binary", genf1_binary), 2: ("motif_binary", motif_binary)}
    motif_build = builds[whole_number("genf", genf, 1, 2)]
    path = _located(*(("binary", binary) if reach else motif_build))
    graph, k = subgraph(graph, query), query.max_hops + 1
    if not graph.m or not query.starts().any():
        return Solution()
    # One program puts no l-th arc at a time below l; the other wants a last time of at least k.
    origin = int(graph.slot_times[0])
    span = int(graph.slot_times[-1]) - origin
    first = k + 1 if reach else max(1, k - span)
    last = first + span
    require_dense_tables(graph.n, last, 2, resources)
    given = Graph(
        pl.int_range(1, graph.n + 1, eager=True),
        graph.tails,
        graph.heads,
        graph.slot_times - origin + first,
        graph.slot_starts,
        directed=graph.directed,
        **(_reach_fields(query, last) if reach else _motif_fields(query)),
    )
    flags = ["-ascii", "-pre", str(steps), *["-optimal"] * (not decides), f"-{command}"]
    if reach:
        flags = ["-finegrain-reach", "-k", str(k), "-out", _OUTPUT]
    with running.workplace() as place:
        write_graph(given, place.folder / _INPUT)
        seed = resources.seed % (2**31 - 1) + 1
        words = [str(path), *flags, "-seed", str(seed), "-in", _INPUT]
        run = running.run(words, place, resources, place.folder, on_terminal=True)
        # The motif program aborts after its last line, so the status says nothing.
        done = re.search(r"command done \[(.*)\]", run.messages)
        if not (clocks := re.findall(r"(\d+(?:\.\d+)?) ?ms", done[1]) if done else []):
            said = run.last_message or "nothing"
            raise RrxError(f"{path} ended with status {run.status} and no answer; it said: {said}")
        if reach:
            reached = _reached(path, place.folder / _OUTPUT, query)
            solution = Solution(reached._replace(arrivals=reached.arrivals - first + origin))
        else:
            # Its static step keeps only the ends of static matches, and so can lose a path.
            solution = Solution(exact=preprocess in ("none", "colors"))
            if decides:
                solution.decision = bool(re.search(r"oracle \[temppath\].*-- true", run.messages))
            else:
                solution.path = _path(path, run.messages, graph, query, resources, origin - first)
    chances = graph.n if reach else graph.n + last.bit_length()
    solution.miss_probability = chances * evaluation.zero_chance(query.max_hops)
    solve_ms = float(clocks[0 if reach else -1])
    solution.stats["solve_s"] = solve_ms / 1000
    if run.peak_rss_bytes:
        solution.stats["peak_rss_bytes"] = run.peak_rss_bytes
    solution.stats |= _counted_memory(run.messages)
    return solution


def _located(key: str, path: object) -> Path:
    """The program that the option `key` names."""
    if path is None:
        raise MissingDataError(f"algorithm authors needs the path of a program: algorithm.{key}")
    program = file_path(f"algorithm.{key}", path).absolute()
    if not program.is_file():
        raise MissingDataError(f"algorithm.{key}: there is no file {path}")
    return program


def _counted_memory(output: str) -> dict[str, int]:
    """The program's own count of its peak so far, once the input is indexed and at the end."""
    peak = r"\{peak: (\d{1,6}\.\d+)GiB\}"
    if not (indexed := re.search(rf"^build query.*?{peak}", output, re.MULTILINE)):
        return {}
    most = max(map(float, re.findall(peak, output)))
    return {"input_bytes": int(float(indexed[1]) * GIB), "counted_bytes": int(most * GIB)}


def _reach_fields(query: Query, last: int) -> dict[str, Any]:
    source = int(query.starts().argmax()) + 1
    return {"max_wait": np.minimum(query.max_wait, last), "defaults": Defaults(sources=(source,))}


def _motif_fields(query: Query) -> dict[str, Any]:
    """Colours from 1, and one more for the vertices of no wanted colour."""
    color, capacity = np.zeros(query.n, np.int32), np.array([query.max_hops + 1], np.int32)
    if (palette := query.palette) is not None:
        color[:], capacity = len(palette.capacity), palette.capacity
        color[np.diff(palette.starts) > 0] = palette.classes
    names = pl.int_range(1, len(capacity) + 2, eager=True)
    motif = np.arange(1, len(capacity) + 1).repeat(capacity)
    colors = Colors(names, np.arange(query.n + 1), color)
    return {"colors": colors, "defaults": Defaults(motif=tuple(motif.tolist()))}


def _reached(path: Path, output: Path, query: Query) -> Reached:
    """Returns the reached vertices that the program's output lists.

    The output has a line for each vertex: its arrival at each length, or -1, and then the least.
    """
    try:
        table = np.array(output.read_text().replace(";", " ").split(), np.int64)
        table = table.reshape(query.n, query.max_hops + 1)[:, :-1]
    except (OSError, ValueError, OverflowError):
        raise RrxError(f"{path} wrote no table of {query.n:,} vertices' arrivals") from None
    vertices, lengths = np.nonzero((table >= 0) & query.ends()[:, None])
    rows = np.column_stack((vertices, table[vertices, lengths], lengths + 1))
    return Reached.from_rows(rows).best("arrival")


def _path(
    path: Path, output: str, graph: Graph, query: Query, resources: Resources, shift: int
) -> Arcs:
    """The path in the program's output.

    Of the printed times only the last is an arc's, so the others are looked up.
    """
    line = re.search(r"^solution \[.*?\]:(.*)", output, re.MULTILINE)
    if line is None:
        return Arcs.from_rows()
    printed = np.array(re.findall(r"\[(\d{1,9}), (\d{1,9}), (\d{1,9})\]", line[1]), np.int64)
    if len(printed) == query.max_hops:
        order = np.append(printed[0, 0], printed[:, 1])[:, None] - 1 == np.arange(graph.n)
        along = replace(query, order=order, blocked=~order.any(axis=0))
        arcs = search.exhaustive(subgraph(graph, along), along, resources).path
        if arcs.arrivals[-1:].tolist() == [int(printed[-1, 2]) + shift]:
            return arcs
    raise RrxError(f"{path} gave a wrong path:{line[1].rstrip()[:200]}")
