"""Times `count_cycles` and `betweenness` against their baselines, side by side."""

import re
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import polars as pl

from rrx import algorithms
from rrx.algorithms.outside import running
from rrx.answer import Answer
from rrx.answer.integers import integers_of
from rrx.errors import QueryWarning, RrxError, file_path, whole_number
from rrx.graph import Graph
from rrx.questions.betweenness import betweenness
from rrx.questions.path_counts import count_cycles
from rrx.questions.reach import reach
from rrx.resources import Resources

CYCLES_KEYS = ("binary", "span")
BETWEENNESS_KEYS = ("every", "k", "delta", "strict")
_TOY = Graph.from_ids([0, 1, 2], [0, 1, 2], [1, 2, 0], [1, 2, 3])  # pays for imports and threads
_LARGEST_TIME = 2**31 - 1  # that IBM's program reads


def race_cycles(
    graph: Graph, resources: Resources, binary: object = None, span: Any = None
) -> dict[str, Any]:
    """The seconds of `count_cycles` and of IBM's `parallel-cycle-enumeration`, as a row's stats.

    rrx is timed from the graph to the answer. The program reports its own time, without reading.

    Returns:
        `own_s` and `cycles`, which is text as it may be large. Then `baseline_s` and `differing`,
        the numbers of hops for which the two counts differ; or else `skipped`.
    """
    if span is None:
        raise RrxError("problem cycles_race needs span")
    own_rules = graph.durations, graph.min_wait, graph.max_wait
    if any(each is not None for each in own_rules) or graph.defaults.separators:
        raise RrxError("IBM's program takes no travel times, waits or separators")
    _timed(count_cycles, _TOY, resources)
    answer, seconds = _timed(count_cycles, graph, resources, span=span)
    own = dict(zip(answer.frame["hops"], integers_of(answer.frame["count"]), strict=True))
    stats = {"own_s": seconds, "cycles": str(sum(own.values()))}
    if binary is None:
        return stats | {"skipped": "problem.binary names no program"}
    theirs, their_seconds = _by_ibm(graph, binary, graph.clock.span("span", span), resources)
    differing = [hops for hops in sorted(own | theirs) if own.get(hops, 0) != theirs.get(hops, 0)]
    return stats | {
        "baseline_s": their_seconds,
        "differing": ", ".join(map(str, differing)) or "none",
    }


def race_betweenness(
    graph: Graph, resources: Resources, every: int = 1, **keys: Any
) -> dict[str, Any]:
    """The seconds of `betweenness`, and of a loop of `reach` with `objective=hops`.

    The loop's index is built beforehand, and it takes one source in `every` so many.

    Returns:
        `own_s`, `loop_s` and `looped` (sources). If Raphtory is installed, also `raphtory_s`, the
        time of its betweenness, which ignores the times.
    """
    sources = graph.labels.to_list()[:: whole_number("every", every, 1)]
    _timed(betweenness, _TOY, resources)
    _timed(reach, _TOY, resources, source=0, objective="hops")
    stats: dict[str, Any] = {"own_s": _timed(betweenness, graph, resources, **keys)[1]}
    algorithms.prepare("auto", graph, resources)
    loop = (_timed(reach, graph, resources, source=v, objective="hops", **keys) for v in sources)
    stats |= {"loop_s": sum(seconds for _, seconds in loop), "looped": len(sources)}
    return stats | ({"raphtory_s": _by_raphtory(graph)} if find_spec("raphtory") else {})


def _timed(
    question: Callable[..., Answer], graph: Graph, resources: Resources, **keys: Any
) -> tuple[Answer, float]:
    resources.watch.check()
    left = resources.watch.remaining()
    limits = {"threads": resources.threads, "time_limit": None if np.isinf(left) else left}
    with warnings.catch_warnings(action="ignore", category=QueryWarning):
        began = time.perf_counter()
        answer = question(graph, **keys, **limits, oversubscribe=True)
        seconds = time.perf_counter() - began
    if answer.timed_out:
        raise TimeoutError("the time limit ended the work")
    return answer, seconds


def _by_ibm(
    graph: Graph, binary: object, span: int, resources: Resources
) -> tuple[dict[int, int], float]:
    """The program's count for each number of hops, and its seconds."""
    arcs = graph.arcs()
    times = arcs.times - (graph.slot_times[0] if graph.m else 0)
    if int(times.max(initial=0)) + span > _LARGEST_TIME:
        raise RrxError("IBM's program takes only times of 32 bits")
    with running.workplace() as place:
        file = place.folder / "graph.txt"
        edges = pl.DataFrame({"tail": arcs.tails, "head": arcs.heads, "time": times})
        edges.write_csv(file, separator=" ", include_header=False)
        words = [file_path("binary", binary).absolute(), "-f", file, "-algo", 4, "-cunion"]
        words += ["-tws", span, "-n", resources.threads]
        finished = running.run([*map(str, words)], place, resources)
    printed = finished.output.decode(errors="replace")
    seconds = re.search(r"^Total time: ([\d.]+) s", printed, re.MULTILINE)
    if finished.status or seconds is None:
        raise RrxError(f"{binary} reported no time: {finished.last_message}")
    counts = re.findall(r"^(\d+), (\d+)\s*$", printed, re.MULTILINE)
    return {int(hops): int(count) for hops, count in counts}, float(seconds[1])


def _by_raphtory(graph: Graph) -> float:
    network, arcs = import_module("raphtory").Graph(), graph.arcs()
    centrality = import_module("raphtory.algorithms").betweenness_centrality
    for arc in zip(arcs.times.tolist(), arcs.tails.tolist(), arcs.heads.tolist(), strict=True):
        network.add_edge(*arc)
    began = time.perf_counter()
    centrality(network, normalized=False)
    return time.perf_counter() - began
