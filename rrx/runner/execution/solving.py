"""What a worker does with a cell: load its graph, time its solver, and describe the answer."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any

import polars as pl

from rrx import algorithms, datasets
from rrx.answer import Answer
from rrx.errors import RrxError
from rrx.graph import Graph
from rrx.problems import PROBLEMS
from rrx.resources import Resources
from rrx.runner.cells import Cell
from rrx.runner.execution import memory
from rrx.runner.hardware import Limits
from rrx.runner.store import files, read_answer
from rrx.runner.store.rows import Row
from rrx.solver import solve

Result = Answer | pl.DataFrame | dict[str, Any]  # of a query, a part of one, or a measurement


class Bench:
    """Keeps the last graph for the cells that share it."""

    def __init__(self) -> None:
        self._graph: Graph | None = None
        self._graph_key = self._indexed_for = ""
        self._warm: set[tuple[object, ...]] = set()

    def load(self, cell: Cell, limits: Limits) -> Row:
        config, algorithm = cell.config, cell.config["algorithm"]["name"]
        solves = config["problem"]["name"] in PROBLEMS
        if solves:
            # A plug-in sees only the user's queries, and has `prepare` for its own warming up.
            self._warm_up("dfs" if "algorithm" in cell.plugins else algorithm, limits)
        if cell.graph_key != self._graph_key:
            self._graph, self._graph_key = None, ""  # two graphs may not fit
        memory.reset_peak()
        start = time.perf_counter()
        if self._graph is None:
            self._graph = datasets.load(config["dataset"], config["seed"], cell.data_dir)
            fingerprint = datasets.fingerprint(config["dataset"], cell.data_dir)
            if fingerprint != cell.fingerprint and "dataset" not in cell.plugins:
                raise RrxError("the data changed after the run began; run it again")
        elif algorithm != self._indexed_for:
            self._graph = replace(self._graph)  # without the other algorithm's index
        graph, self._graph_key, self._indexed_for = self._graph, cell.graph_key, algorithm
        if solves:
            algorithms.prepare(algorithm, graph)
        return {
            "load_s": time.perf_counter() - start,
            "load_peak_rss_bytes": memory.peak(),
            "n": graph.n,
            "m": graph.m,
            "tau": int(graph.slot_times[-1] - graph.slot_times[0]) + 1 if graph.m else 0,
            "notes": "\n".join(graph.notes) or None,
        }

    def run(self, cell: Cell, limits: Limits, results_dir: str, row: Row) -> bytes | None:
        """Fills in `row`, with the time and memory even of a failure, and returns the answer."""
        assert self._graph is not None
        work = _work(self._graph, cell, limits, results_dir)
        memory.reset_peak()
        start = time.perf_counter()
        try:
            result = work()
        finally:
            row["solve_s"] = time.perf_counter() - start
            row["peak_rss_bytes"] = memory.peak()
        row["status"] = "ok"
        if isinstance(result, dict):
            row["stats"] = _json(result)
            return None
        if isinstance(result, Answer):
            row |= _described(result, cell.config["problem"])
            result = result.frame
        row["answer_rows"] = len(result)
        return files.sealed(result)

    def _warm_up(self, algorithm: str, limits: Limits) -> None:
        """Pays for lazy imports and thread pools on a toy, as some solves take milliseconds."""
        if (algorithm, *limits[:2]) not in self._warm:
            self._warm.add((algorithm, *limits[:2]))
            toy = Graph.from_ids([0, 1, 2, 3], [0, 1, 2], [1, 2, 3], [1, 2, 3])
            keys: dict[str, Any] = {"threads": limits.threads, "isa": limits.isa, "k": 4}
            keys["oversubscribe"] = True
            for problem, target in (("reach", None), ("path", 3)):
                with suppress(RrxError):
                    solve(toy, problem, algorithm, source=0, target=target, delta=1, **keys)


def _work(graph: Graph, cell: Cell, limits: Limits, results_dir: str) -> Callable[[], Result]:
    keys, options = dict(cell.config["problem"]), dict(cell.config["algorithm"])
    problem, algorithm = keys.pop("name"), options.pop("name")
    grant: dict[str, Any] = limits._asdict() | {"seed": cell.config["seed"]}
    grant["oversubscribe"] = True  # the limits are already cut to the machine, as far as asked
    if problem in PROBLEMS and cell.config["parts"] == 1:
        return lambda: solve(graph, problem, algorithm, options=options, **grant, **keys)
    module = import_module(
        "rrx.algorithms.engine.sieving.parts"
        if problem in PROBLEMS
        else "rrx.runner.execution.measurements"
    )
    frames = [read_answer(results_dir, key) for key in cell.part_keys] if cell.merges else []

    def work() -> Any:
        resources = Resources.granted(**grant)
        with resources.watch:
            if problem not in PROBLEMS:
                return module.measure(problem, graph, resources, **keys)
            if cell.merges:
                return module.merge(graph, problem, keys, frames, resources)
            return module.compute(graph, problem, keys, cell.part, cell.config["parts"], resources)

    return work


def _described(answer: Answer, problem: Mapping[str, Any]) -> Row:
    row: Row = {
        "found": answer.found,
        "exact": answer.exact,
        "miss_probability": answer.miss_probability,
        "k": None if answer.k is None else min(answer.k, 2**63 - 1),
        "sources": _json([str(source) for source in answer.sources]),
        "target": None if answer.target is None else str(answer.target),
        "stats": _json(answer.stats),
    }
    if (itinerary := answer.itinerary) is not None:
        row["stats"] = _json(answer.stats | {"itinerary": itinerary.to_dicts()})
    # An outside program reports its own time and memory.
    row |= {key: answer.stats[key] for key in ("solve_s", "peak_rss_bytes") if key in answer.stats}
    if answer.timed_out:
        return row | {"status": "timeout", "message": "the time limit left part of the answer open"}
    if answer.found and answer.frame.is_empty():
        return row  # a decision has nothing to compare
    return row | {"answer_digest": _digest(answer.frame, problem.get("objective", "arrival"))}


def _digest(frame: pl.DataFrame, objective: str) -> str:
    """Of all rows of a table of vertices, and of just the optimum of a path, as paths may tie."""
    frame = frame.with_columns(pl.selectors.temporal().to_physical())
    if "vertex" in frame.columns or frame.is_empty():
        text = frame.write_csv()
    elif objective == "waiting":
        text = f"{(frame['time'] - frame['arrival'].shift()).sum():.12g}"
    else:
        text = str(len(frame) if objective == "hops" else frame["arrival"][-1])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _json(value: object) -> str:
    return json.dumps(value, default=lambda number: number.item())  # NumPy's scalars
