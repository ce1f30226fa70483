"""Writes each experiment's files, the verdicts and the pages."""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import astuple, fields
from itertools import product
from pathlib import Path

import jinja2

from rrx.errors import RrxError
from rrx.experiments.claims import DATA, FINDING, Verdict
from rrx.experiments.figure import Figure, images
from rrx.experiments.judging.checks import BLOCKS
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.invocation import Invocation
from rrx.experiments.rendering.overview import Overview
from rrx.experiments.rendering.renderers import naming_faults
from rrx.experiments.rendering.section import Section, dispute, provenance, section_of
from rrx.experiments.rendering.study import read_plan, study_of
from rrx.experiments.table import Table, as_csv, as_latex, as_markdown
from rrx.runner.store import read_rows, write_rendered

_TABLE_FORMATS = {"md": as_markdown, "csv": as_csv, "tex": as_latex}
_FAMILIES = ("restless", "motifs", "theory")


# The picture of the answer of the cell with a key, by suffix; it is empty if there is none.
DrawAnswer = Callable[[str], Mapping[str, bytes]]


def write_report(
    results_dir: Path, names: list[str] | None, draw_answer: DrawAnswer | None = None
) -> Path:
    """The report shows every experiment, but only the named or outdated ones are drawn again.

    Only the runner can give `draw_answer`, since a picture needs the graph.
    """
    plans = plans_in(results_dir)
    if not plans:
        raise RrxError(
            f"{results_dir} holds no experiment; run one, as in rrx experiment=restless/fig9"
        )
    for name in set(names or ()) - set(plans):
        raise RrxError(f"{results_dir} holds no experiment '{name}'; it has {', '.join(plans)}")
    rows = read_rows(results_dir)
    sections, faults = [], {}
    for folder, path in plans.items():
        try:
            plan = read_plan(path)
            own_file = Invocation.of(plan, results_dir).renderer(plan["name"], results_dir)
            section = section_of(study_of(plan, rows, results_dir), folder, own_file)
            with naming_faults(own_file):
                _write_exhibits(section, path, names is None or folder in names)
            if draw_answer is not None:
                _write_pictures(section, path.parent, draw_answer)
            sections.append(section)
            for sentence in dispute(section.study) if names is None else ():
                print(f"warning: {folder}: {sentence}", file=sys.stderr)
        except RrxError as error:
            faults[folder] = str(error)
    if (overview := Overview.of(sections)).entries:
        _write_verdicts(results_dir, overview)
    page = _write_pages(results_dir, sections, faults)
    if asked := [fault for folder, fault in faults.items() if names is None or folder in names]:
        raise RrxError("\n".join(asked))
    for fault in faults.values():
        print(f"warning: {fault}", file=sys.stderr)
    return page


def plans_in(results_dir: Path) -> dict[str, Path]:
    """The plan of each experiment, by its folder and in reading order."""
    found = {
        path.parent.relative_to(results_dir).as_posix(): path
        for path in results_dir.rglob("plan.json")
    }
    # A folder with a report of its own is another results_dir.
    nested = [page.parent for page in results_dir.glob("*/**/index.html")]
    return {
        folder: found[folder]
        for folder in sorted(found, key=_reading_order)
        if not any(found[folder].is_relative_to(other) for other in nested)
    }


def _reading_order(folder: str) -> tuple[int, str]:
    family = folder.partition("/")[0]
    rank = _FAMILIES.index(family) if family in _FAMILIES else len(_FAMILIES)
    return rank, re.sub(r"\d+", lambda digits: digits[0].zfill(9), folder)


def _write_exhibits(section: Section, plan: Path, asked: bool) -> None:
    study = section.study
    for exhibit in section.exhibits:
        if isinstance(exhibit, Table):
            for suffix, form in _TABLE_FORMATS.items():
                write_rendered(plan.with_name(f"{exhibit.name}.{suffix}"), form(exhibit).encode())
            continue
        png = plan.with_name(f"{exhibit.name}.png")
        if asked or not png.exists() or png.stat().st_mtime < plan.stat().st_mtime:
            cut = " Cut from the full grid." if study.cuts else ""
            footer = provenance(study) + cut if study.runs else "Computed, not measured."
            for suffix, content in images(exhibit, " ".join([footer, *dispute(study)])).items():
                write_rendered(png.with_suffix(f".{suffix}"), content)


def _write_pictures(section: Section, folder: Path, draw_answer: DrawAnswer) -> None:
    """A picture's file is named by its cell, so it is drawn once and is never out of date."""
    for answer in section.answers:
        png = folder / f"{answer.picture}.png"
        if answer.pictured and not png.exists():
            for suffix, content in draw_answer(answer.run["cell"]).items():
                write_rendered(png.with_suffix(f".{suffix}"), content)


def _write_verdicts(results_dir: Path, overview: Overview) -> None:
    claims = [entry.claim for entry in overview.entries]
    counts = {"Findings": overview.counts(FINDING), "Data statistics": overview.counts(DATA)}
    verdicts = Table(
        "verdicts",
        ". ".join(
            f"{kind}: " + ", ".join(f"{verdict} {count}" for verdict, count in found.items())
            for kind, found in counts.items()
        ),
        [field.name for field in fields(Verdict)],
        [astuple(claim.verdict) for claim in claims],
        grouped=True,
    )
    blocks = [f"block {number}" for number in range(1, BLOCKS + 1)]
    checks = Table(
        "checks",
        "Each criterion on the paper's own table, and on each block of seeds alone",
        ["experiment", "finding", "verdict", "published table", *blocks],
        [
            [*astuple(it.verdict)[:3], it.by_table, *(it.by_block or [None] * BLOCKS)]
            for it in claims
            if it.verdict.kind == FINDING
        ],
        grouped=True,
    )
    for table, suffix in product((verdicts, checks), ("md", "csv")):
        content = _TABLE_FORMATS[suffix](table).encode()
        write_rendered(results_dir / f"{table.name}.{suffix}", content)


def _write_pages(results_dir: Path, sections: list[Section], faults: dict[str, str]) -> Path:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("pages")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["figure"] = lambda exhibit: isinstance(exhibit, Figure)
    environment.filters["status"] = wording.status_text
    environment.tests["stored"] = lambda path: (results_dir / path).is_file()
    for section in sections:
        text = environment.get_template("experiment.html").render(section=section)
        write_rendered(results_dir / section.folder / "page.html", text.encode())
    studies = [section.study for section in sections]
    text = environment.get_template("front.html").render(
        sections=sections,
        overview=Overview.of(sections),
        faults=faults,
        scales=sorted({study.scale for study in studies}),
        machines=sorted({machine for study in studies for machine in study.machines}),
        missing=sorted({name for study in studies for name in study.missing}),
    )
    write_rendered(results_dir / "index.html", text.encode())
    return results_dir / "index.html"
