"""One experiment's part of the report: its exhibits, verdicts and warnings."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from rrx.errors import RrxError
from rrx.experiments.figure import Figure
from rrx.experiments.judging.checks import Checked, checked
from rrx.experiments.plotting.exhibits import plotted
from rrx.experiments.published import PAPERS
from rrx.experiments.rendering.answers import ShownAnswer, shown_answers
from rrx.experiments.rendering.renderers import naming_faults, own_renderer, renderer
from rrx.experiments.rendering.solvers import Names
from rrx.experiments.rendering.study import Study, study_of
from rrx.experiments.rendering.summary import points_table, summary_table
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
    answers: list[ShownAnswer]  # their tables are among the exhibits


def section_of(study: Study, folder: str, own_file: Path | None = None) -> Section:
    """The section of `study`. `own_file` is the user's renderer, which replaces one of rrx."""
    with naming_faults(own_file):
        module = renderer(study.name) if own_file is None else own_renderer(own_file)
        study = replace(study, published=getattr(module, "PUBLISHED", study.published))
        # rrx's renderers of other experiments than the papers' have no place for one more solver.
        takes_added = own_file is not None or study.name.partition("/")[0] in PAPERS
        exhibits = [*getattr(module, "exhibits", lambda _: ())(study if takes_added else study.own)]
        claims = [checked(claim, study.own) for claim in getattr(module, "CLAIMS", ())]
        for exhibit in exhibits:
            if not isinstance(exhibit, Figure | Table):
                raise TypeError(f"exhibits gave a {type(exhibit).__name__}, not a Table or Figure")
    plots, p_values = plotted(study)
    exhibits += plots
    _check_names(study, exhibits)

    def add(table: Table) -> Table:
        """Adds a table of rrx's own, under another name if the user has taken its name."""
        while any(table.name == exhibit.name for exhibit in exhibits):
            table = replace(table, name=f"{table.name}_")
        exhibits.append(table)
        return table

    if p_values is not None:
        add(p_values)
    if study.runs:
        summary = summary_table(study)
        add(replace(summary, folded=summary.folded or module is not None))
    shown = shown_answers(study) if module is None or own_file is not None else ()
    answers = [replace(answer, table=add(answer.table)) for answer in shown]
    if study.runs:
        add(points_table(study, folded=bool(plots) or module is not None))
    context = list(filter(None, [provenance(study), " ".join(study.cuts)])) if study.runs else []
    context += dispute(study)
    exhibits = [_with_context(exhibit, context) for exhibit in exhibits]
    return Section(study, folder, exhibits, claims, _warnings(study), answers)


def check_plots(plan: Mapping[str, Any], rows: pl.DataFrame) -> None:
    """Refuses what `section_of` would of the plan's `plots`, from `rows` that are only PLANNED."""
    study = study_of(plan, rows, Path())
    _check_names(study, plotted(study)[0])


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
    if early := study.runs.where(stopped_early=True):
        warnings.append(
            f"{len(early)} run(s) timed out under a shorter limit than this report's, and count as "
            "not run. Run the experiment again."
        )
    for name in sorted(Names(study).unused):
        warnings.append(f"display_names has '{name}', which is no algorithm of these runs.")
    if unrun := study.statuses["not_run"]:
        warnings.append(f"{unrun} of {len(study.runs)} planned runs have no result yet.")
    for (algorithm,), runs in study.refused.distinct().by("algorithm").items():
        why = runs.values("message")[0]
        warnings.append(f"{algorithm} is left out of {len(runs)} run(s) that it refused: {why}")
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
