"""Writes the files that `chains=` and `plot=` name, from a cell's stored answer and its graph."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rrx import plugins, problems
from rrx.answer import Answer, tracing
from rrx.answer.basis import Basis
from rrx.errors import RrxError
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.command import export
from rrx.runner.execution.answers import grant_of, kept_chains, stored_answer
from rrx.runner.store import files, read_answer
from rrx.runner.store.rows import Row
from rrx.solution import Solution

_SUFFIXES = {"chains": (".csv", ".parquet"), "plot": (".png", ".pdf", ".svg")}


def checked_paths(config: Mapping[str, Any], cells: Sequence[Cell]) -> dict[str, Path]:
    """The files that are asked for, by key. Refuses before the work, not after it."""
    paths = {
        key: export.checked_path(config[key], cells, key, suffixes)
        for key, suffixes in _SUFFIXES.items()
        if config.get(key) is not None
    }
    for problem in {cell.config["problem"]["name"] for cell in cells}:
        if "chains" in paths:
            tracing.check_applies("chains", problem)
        if "plot" in paths and problem not in problems.PROBLEMS:
            raise RrxError(f"plot has no picture of problem={problem}")
    if "plot" in paths and len(cells) != 1:
        raise RrxError(f"plot draws one answer, but this command has {len(cells):,} cells")
    if "chains" in paths and paths["chains"].resolve() == Path(str(config["answer"])).resolve():
        raise RrxError(f"chains and answer both name {paths['chains']}")
    return paths


def write(
    paths: Mapping[str, Path], results_dir: Path, ended: Sequence[tuple[Cell, Row]]
) -> list[Path]:
    """The files that were written: none if no cell has an answer."""
    done = [(cell, row) for cell, row in ended if row["answer_rows"] is not None]
    if not paths or not done:
        return []
    tables = []
    for cell, row in done:
        answer = _revived(cell, row, results_dir)
        if "chains" in paths:
            tables.append((cell, answer.chains))
    if tables:
        export.write_together(paths["chains"], tables)
    if "plot" in paths:
        buffer = io.BytesIO()
        answer.plot().savefig(buffer, format=paths["plot"].suffix[1:].lower())
        files.write_atomically(paths["plot"], buffer.getvalue())
    return list(paths.values())


def _revived(cell: Cell, row: Row, results_dir: Path) -> Answer:
    """The stored answer, with its graph and query again."""
    from rrx import datasets  # slow to import, as is the solver
    from rrx.solver import equipped

    config, keys = cell.config, dict(cell.config["problem"])
    problem = keys.pop("name")
    with plugins.using_snapshots(cell.plugins):
        graph = datasets.load(config["dataset"], config["seed"], cell.data_dir)
    graph = problems.fine_enough(graph, problem, keys)
    query = next(problems.queries(graph, problem, keys, config["seed"]))
    frame = read_answer(results_dir, cell.key)
    chains = kept_chains(results_dir, cell.key, frame)
    basis = Basis(graph, query, Solution(chains=None if chains is None else lambda: chains))
    grant = grant_of(cell, hardware.granted(config["hardware"]))
    answer = replace(stored_answer(row, frame), _basis=basis)
    return equipped(answer, row["algorithm"], keys, grant)
