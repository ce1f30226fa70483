"""What a worker does with a cell: load its graph, time its solver, and describe the answer."""

import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import polars as pl

from rrx import algorithms, datasets
from rrx.answer import Answer
from rrx.answer.context import Context
from rrx.errors import QueryWarning, RrxError
from rrx.graph import Graph
from rrx.questions import QUESTIONS
from rrx.resources import Resources
from rrx.runner import identity, startup
from rrx.runner.cells import Cell
from rrx.runner.execution import cpu_time, memory
from rrx.runner.execution.answers import (
    WARNING,
    described,
    grant_of,
    keep_chains,
    lateness,
    question_of,
    to_json,
)
from rrx.runner.hardware import Limits
from rrx.runner.store import files, listings, read_answer
from rrx.runner.store.rows import Row
from rrx.solver import solve

Result = Answer | pl.DataFrame | dict[str, Any]  # of a query, a part of one, or a measurement


class CellRunner:
    """The part of a worker that runs cells. It keeps the last graph for those that share it."""

    def __init__(self) -> None:
        self._graph: Graph | None = None
        self._graph_key = self._indexed_for = ""
        self._idle_bytes: int | None = None  # resident before the graph was loaded
        self._time_is_up = False  # building the index took all of the cell's time
        self._warm: set[tuple[object, ...]] = set()
        self.afterwards: Callable[[], None] | None = None  # work that the answer must not wait for

    def load(self, cell: Cell, limits: Limits) -> Row:
        config, algorithm = cell.config, cell.config["algorithm"]["name"]
        solves = config["problem"]["name"] in QUESTIONS
        if solves:
            identity.require_same_programs(cell)
            # A plug-in sees only the user's queries, and has `prepare` for its own warming up.
            self._warm_up("dfs" if "algorithm" in cell.plugins else algorithm, limits)
        if cell.graph_key != self._graph_key:
            self._graph, self._graph_key = None, ""  # two graphs may not fit
        memory.reset_peak()
        start = time.perf_counter()
        if self._graph is None:
            self._idle_bytes = memory.peak()
            self._graph = datasets.load(config["dataset"], config["seed"], cell.data_dir)
            fingerprint = datasets.fingerprint(config["dataset"], cell.data_dir)
            if fingerprint != cell.fingerprint and "dataset" not in cell.plugins:
                raise RrxError("the data changed after the run began; run it again")
        elif algorithm != self._indexed_for:
            self._graph = replace(self._graph)  # without the other algorithm's index
        graph, self._graph_key, self._indexed_for = self._graph, cell.graph_key, algorithm
        self._time_is_up = False
        if solves:
            resources = Resources.granted(**grant_of(cell, limits))
            try:
                with resources.watch:
                    algorithms.prepare(algorithm, graph, resources)
            except TimeoutError:
                self._time_is_up = True
        return {
            "load_s": time.perf_counter() - start,
            "load_peak_rss_bytes": memory.peak(),
            "idle_rss_bytes": self._idle_bytes,
            "n": graph.n,
            "m": graph.m,
            "tau": int(graph.slot_times[-1] - graph.slot_times[0]) + 1 if graph.m else 0,
            "notes": "\n".join(graph.notes) or None,
        }

    def run(
        self, cell: Cell, limits: Limits, results_dir: str, row: Row, solved: Callable[[], None]
    ) -> bytes | None:
        """Fills in `row`, with the time and memory even of a failure, and returns the answer.

        It calls `solved` once the solver has returned, before the work that is not timed.
        """
        assert self._graph is not None
        limit = limits.time_limit
        if self._time_is_up:  # the solver only says that everything is undecided
            limits = limits._replace(time_limit=1e-9)
        work = _work(self._graph, cell, limits, results_dir)
        memory.reset_peak()
        cpu_before, start = cpu_time.used(), time.perf_counter()
        try:
            with warnings.catch_warnings(action="ignore", category=QueryWarning):  # see `notes`
                result = work()
        finally:
            row["solve_s"] = time.perf_counter() - start
            row["cpu_s"] = max(0.0, cpu_time.used() - cpu_before)
            row["peak_rss_bytes"] = memory.peak()
        solved()
        row["status"] = "ok"
        if isinstance(result, dict):
            row["stats"] = to_json(result)
            return None
        if isinstance(result, Answer):
            row |= described(result)
            if result.warnings:
                warned = (WARNING + message for message in result.warnings)
                row["notes"] = "\n".join((*self._graph.notes, *warned))
            row["cut_by_k"] = _cut_by_k(result, cell, limits, row["solve_s"])
            if cell.traced and cell.config["algorithm"]["name"] == "auto":
                self.afterwards = partial(keep_chains, results_dir, cell.key, result)
            result = result.frame
        row |= lateness(row, limit) | {"answer_rows": len(result)}
        return files.sealed(result)

    def _warm_up(self, algorithm: str, limits: Limits) -> None:
        """Pays for lazy imports and thread pools on a toy, as some solves take milliseconds."""
        if (algorithm, *limits[:2]) not in self._warm:
            self._warm.add((algorithm, *limits[:2]))
            toy = Graph.from_ids([0, 1, 2, 3], [0, 1, 2], [1, 2, 3], [1, 2, 3])
            keys: dict[str, Any] = {"threads": limits.threads, "isa": limits.isa, "k": 4}
            keys["oversubscribe"] = True
            for problem, target in (("reach", None), ("path", 3)):
                with startup.importing(), suppress(RrxError):
                    solve(toy, problem, algorithm, source=0, target=target, delta=1, **keys)


def _cut_by_k(answer: Answer, cell: Cell, limits: Limits, spent: float) -> bool | None:
    """The column `cut_by_k`, found after the timing but within the cell's time limit.

    An experiment takes no pass over the walks, whose index would count in its next cell's memory.
    """
    context = answer._context
    assert context is not None
    known = answer._question.cut_by_query(context.query)
    if known is not None or cell.experiment is not None:
        return known
    left = None if limits.time_limit is None else limits.time_limit - spent
    if left is not None and left <= 0:
        return True
    # A copy keeps `auto`'s index off the graph that another algorithm's cells share.
    graph = context.graph if cell.config["algorithm"]["name"] == "auto" else replace(context.graph)
    grant = grant_of(cell, limits._replace(time_limit=left))
    return answer._question.may_be_cut(
        Context(graph, context.query, context.solution, context.keys, grant)
    )


def _work(graph: Graph, cell: Cell, limits: Limits, results_dir: str) -> Callable[[], Result]:
    keys, options = dict(cell.config["problem"]), dict(cell.config["algorithm"])
    problem, algorithm = keys.pop("name"), options.pop("name")
    grant = grant_of(cell, limits)
    if problem in QUESTIONS and cell.config["parts"] == 1 and QUESTIONS[problem].streams:
        question, asked = question_of(cell.config)
        return lambda: listings.keep(
            results_dir,
            cell.key,
            lambda file: question.ask(graph, asked | {"answer": file}, algorithm, options, **grant),
        )
    if problem in QUESTIONS and cell.config["parts"] == 1:
        return lambda: solve(graph, problem, algorithm, options=options, **grant, **keys)
    module = import_module("rrx.parts" if problem in QUESTIONS else "rrx.runner.measurements")
    frames = [read_answer(results_dir, key) for key in cell.part_keys] if cell.merges else []

    def work() -> Any:
        resources = Resources.granted(**grant)
        with resources.watch:
            if problem not in QUESTIONS:
                return module.measure(problem, graph, resources, **keys)
            if cell.merges:
                return module.merge(graph, problem, keys, frames, resources)
            return module.compute(graph, problem, keys, cell.part, cell.config["parts"], resources)

    return work
