"""One experiment's part of the report: its exhibits, verdicts and warnings."""

import importlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.experiments.figure import Figure
from rrx.experiments.judging.checks import Checked, checked
from rrx.experiments.rendering import plots
from rrx.experiments.rendering.study import Study, study_of
from rrx.experiments.table import Table
from rrx.runner.store.disagreement import Disagreement

_MESSAGES_SHOWN = 5


@dataclass(frozen=True)
class Section:
    study: Study
    folder: str  # within the results
    exhibits: list[Figure | Table]
    claims: list[Checked]
    warnings: list[str]


def renderer(name: str) -> ModuleType | None:
    """experiments/FAMILY/NAME.py for the experiment FAMILY/NAME, if there is one."""
    parts = name.replace("-", "_").split("/")
    if len(parts) < 2 or not all(part.isidentifier() and part[0] != "_" for part in parts):
        return None
    if not Path(__file__).parents[1].joinpath(*parts).with_suffix(".py").is_file():
        return None
    return importlib.import_module(".".join(["rrx.experiments", *parts]))


def section_of(study: Study, folder: str) -> Section:
    module = renderer(study.name)
    study = replace(study, published=getattr(module, "PUBLISHED", study.published))
    exhibits = [*getattr(module, "exhibits", lambda _: ())(study), *plots.declared(study)]
    if study.runs:
        exhibits.append(plots.runs_table(study, folded=bool(exhibits)))
    _check_names(study, exhibits)
    context = list(filter(None, [provenance(study), " ".join(study.cuts)])) if study.runs else []
    context += dispute(study)
    return Section(
        study,
        folder,
        [_with_context(exhibit, context) for exhibit in exhibits],
        [checked(claim, study) for claim in getattr(module, "CLAIMS", ())],
        _warnings(study),
    )


def check_plots(plan: Mapping[str, Any], rows: pl.DataFrame) -> None:
    """Refuses what `section_of` would of the plan's `plots`, from `rows` that are only PLANNED."""
    study = study_of(plan, rows, Path())
    _check_names(study, [*plots.declared(study)])


def provenance(study: Study) -> str:
    mixed = "MIXED machines or code versions: " if study.mixed else ""
    return f"{study.name} at scale {study.scale}. Measured here: {mixed}{study.hardware}."


def _with_context(exhibit: Figure | Table, context: list[str]) -> Figure | Table:
    return replace(exhibit, context=context) if isinstance(exhibit, Table) else exhibit


def _check_names(study: Study, exhibits: list[Figure | Table]) -> None:
    for (_, name), count in Counter((type(it), it.name) for it in exhibits).items():
        if count > 1:
            raise RrxError(f"{study.name} has two plots or tables named '{name}'")
        if not name or not all(char.isalnum() or char in "-_. " for char in name):
            raise RrxError(
                f"{study.name}: the name '{name}' becomes a file name; use letters, digits, - and _"
            )


def _warnings(study: Study) -> list[str]:
    warnings = []
    if study.mixed:
        warnings.append(
            "These runs come from different machines or code versions, so their times do not "
            "compare, and no claim about time or memory is judged."
        )
    if unrun := study.statuses["not_run"]:
        warnings.append(f"{unrun} of {len(study.runs)} planned runs have no result yet.")
    failed = study.runs.where(status=["error", "out_of_memory"]).by("algorithm", "message")
    for (algorithm, message), runs in list(failed.items())[:_MESSAGES_SHOWN]:
        warnings.append(f"{len(runs)} run(s) of {algorithm} failed: {message}")
    return warnings + _disagreements(study)


def _disagreements(study: Study) -> list[str]:
    def named(answers: Disagreement) -> str:
        rows = (each[0] for each in answers)
        return " and ".join(
            f"{row['algorithm']} on {row['dataset']} (cell {row['cell'][:12]})" for row in rows
        )

    shown = study.disagreements[:_MESSAGES_SHOWN]
    return dispute(study) + [f"The answers of {named(answers)} differ." for answers in shown]


def dispute(study: Study) -> list[str]:
    """A sentence for all that is rendered of a study whose exact answers differ, else none."""
    count = len(study.disagreements)
    return [
        f"Exact algorithms disagree on {count:,} question{'s' * (count > 1)}, so at least one of "
        "them is wrong. Values from those runs are marked 'disagrees'."
    ] * bool(count)
