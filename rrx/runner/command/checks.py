"""What a dry run checks: the names and keys that a worker would refuse, but with no graph."""

import inspect
import json
from collections.abc import Sequence
from dataclasses import fields
from importlib import import_module

from rrx import algorithms, generators, plugins, questions
from rrx.datasets.loading import source_keys
from rrx.datasets.options import Options
from rrx.errors import RrxError, one_of
from rrx.plugins.plugin import REQUIRED
from rrx.readers.keys import Keys
from rrx.runner.cells import Cell
from rrx.runner.configs.nodes import Config
from rrx.runner.store import rows


def check(cells: Sequence[Cell], records: Sequence[Config]) -> None:
    """Raises an RrxError that names each mistake, and the first cell with it.

    `records` holds the plan.json of each experiment.
    """
    checks = {"dataset": _dataset, "problem": _problem, "algorithm": _algorithm}
    faults: dict[str, Cell] = {}
    seen = set()
    for cell in cells:
        if cell.setup_error is not None and cell.setup_error[0] == "error":
            faults.setdefault(cell.setup_error[1], cell)
        for group, check_node in checks.items():
            if (node := (group, json.dumps(cell.config[group]))) not in seen:
                seen.add(node)
                try:
                    check_node(dict(cell.config[group]))
                except RrxError as error:
                    faults.setdefault(str(error), cell)
    if faults:
        raise RrxError("\n".join(f"{fault}\n  in {cell}" for fault, cell in faults.items()))
    for record in records:
        if record["experiment"].get("plots"):
            _plots(record, [cell for cell in cells if cell.experiment == record["name"]])


def _plots(record: Config, cells: Sequence[Cell]) -> None:
    from rrx.experiments.rendering import section, study  # slow to import

    planned = [rows.unrun(cell, study.PLANNED) for cell in cells]
    section.check_plots(record, rows.frame_of(*planned))


def _dataset(node: Config) -> None:
    Options.checked(node)
    keys, name = source_keys(node), node["name"]
    if node["kind"] != "generator":
        keys.pop("vertices", None)
        for key in keys:
            one_of(f"key of dataset {name}", key, [field.name for field in fields(Keys)])
        Keys(**keys)
    elif name in generators.names() or not _is_plugin("dataset", name, keys):
        module = f"{generators.__name__}.{one_of('generator', name, generators.names())}"
        _, *known = inspect.signature(import_module(module).generate).parameters
        for key in keys:
            one_of(f"key of generator {name}", key, known)


def _problem(node: Config) -> None:
    name = node.pop("name")
    if name in questions.QUESTIONS:
        questions.resolve(name, node)
    else:
        from rrx.runner import measurements  # slow to import

        measurements.check_keys(name, node)


def _algorithm(node: Config) -> None:
    name = node.pop("name")
    if name in algorithms.names() or not _is_plugin("algorithm", name, node):
        algorithms.check_options(name, node)


def _is_plugin(group: str, name: str, options: Config) -> bool:
    """Checks the options of one, without its import into this process."""
    if (origin := plugins.locate(group, name)) is None:
        return False
    info = plugins.info_of(origin)
    if info.fault is not None:
        raise RrxError(info.fault)
    for key, value in (info.options | options).items():
        if not info.takes_any:
            one_of(f"option of {group} {name}", key, info.options)
        if value == REQUIRED:
            raise RrxError(f"{name}: {group}.{key} has no default; set it")
    return True
