"""Writes the files that `chains=` and `plot=` name, from a cell's stored answer and its graph."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rrx import plugins, questions
from rrx.answer import Answer
from rrx.answer.context import Context
from rrx.errors import RrxError, flag
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.command import export
from rrx.runner.configs.scalars import PLOT_TEXTS
from rrx.runner.execution.answers import grant_of, kept_chains, question_of, stored_answer
from rrx.runner.store import files, read_answer
from rrx.runner.store.rows import Row
from rrx.solution import Solution

_SUFFIXES = {"chains": (".csv", ".parquet"), "plot": (".png", ".pdf", ".svg")}
_PRINT_DPI = 300


def plot_options(config: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Answer.plot` that the keys beside `plot` give, checked."""
    given = {key: config[key] for key in ("plot_size", *PLOT_TEXTS) if config.get(key) is not None}
    if given and config.get("plot") is None:
        raise RrxError(f"{min(given)} needs plot, the file to draw")
    if "plot_size" in given:
        from rrx.answer.pictures.picture import checked_size  # matplotlib is slow to import

        checked_size(given["plot_size"], "plot_size")
    return {key.removeprefix("plot_"): value for key, value in given.items()}


def wants_methods(config: Mapping[str, Any], cells: Sequence[Cell], single: bool) -> bool:
    """The key `methods`, checked."""
    if not flag("methods", config.get("methods", False)):
        return False
    if not single:
        raise RrxError(
            "methods describes one answer, so it cannot go with a sweep or an experiment"
        )
    if (problem := cells[0].config["problem"]["name"]) not in questions.QUESTIONS:
        raise RrxError(f"methods describes an answer, and problem={problem} has none")
    return True


def checked_paths(config: Mapping[str, Any], cells: Sequence[Cell]) -> dict[str, Path]:
    """The files that are asked for, by key. Refuses before the work, not after it."""
    paths = {
        key: export.checked_path(config[key], cells, key, suffixes)
        for key, suffixes in _SUFFIXES.items()
        if config.get(key) is not None
    }
    for problem in {cell.config["problem"]["name"] for cell in cells}:
        question = questions.QUESTIONS.get(problem)
        if "chains" in paths and not (question and question.has_chains):
            raise RrxError(f"chains needs the problem reach or reached_by, not {problem}")
        if "plot" in paths and question is None:
            raise RrxError(f"plot has no picture of problem={problem}")
    if "plot" in paths and len(cells) != 1:
        raise RrxError(f"plot draws one answer, but this command has {len(cells):,} cells")
    if "chains" in paths and paths["chains"].resolve() == Path(str(config["answer"])).resolve():
        raise RrxError(f"chains and answer both name {paths['chains']}")
    return paths


def write(
    paths: Mapping[str, Path],
    results_dir: Path,
    ended: Sequence[tuple[Cell, Row]],
    plot: Mapping[str, Any],
) -> list[Path]:
    """The files that were written: none if no cell has an answer. `plot` is `plot_options`."""
    done = [(cell, row) for cell, row in ended if row["answer_rows"] is not None]
    if not paths or not done:
        return []
    tables = []
    for cell, row in done:
        answer = with_context(cell, row, results_dir)
        if "chains" in paths:
            tables.append((cell, answer.chains))
    if tables:
        export.write_together(paths["chains"], tables)
    if "plot" in paths:
        buffer = io.BytesIO()
        dpi = _PRINT_DPI if "size" in plot else "figure"
        answer.plot(**plot).savefig(buffer, format=paths["plot"].suffix[1:].lower(), dpi=dpi)
        files.write_atomically(paths["plot"], buffer.getvalue())
    return list(paths.values())


def with_context(cell: Cell, row: Row, results_dir: Path) -> Answer:
    """The stored answer, with its graph and query again."""
    from rrx import datasets  # slow to import

    config = cell.config
    question, keys = question_of(config)
    with plugins.using_snapshots(cell.plugins):
        graph = datasets.load(config["dataset"], config["seed"], cell.data_dir)
    graph = question.refine_ticks(graph, keys)
    query = next(question.queries(graph, keys, config["seed"]))
    frame = read_answer(results_dir, cell.key)
    chains = kept_chains(results_dir, cell.key, frame)
    solution = Solution(chains=None if chains is None else lambda: chains)
    limits = grant_of(cell, hardware.granted(config["hardware"]))
    context = Context(graph, query, solution, keys, limits)
    return replace(stored_answer(row, frame), _context=context)
