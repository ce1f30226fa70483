"""Rows and plans that tests of reports make up, and readers of what a report writes."""

import csv
import json
from datetime import UTC, datetime
from html.parser import HTMLParser

import matplotlib.figure

from rrx.experiments.figure import Figure
from rrx.experiments.rendering.section import section_of
from rrx.experiments.rendering.study import read_plan, study_of
from rrx.runner.store import files, read_rows, rows


def row(algorithm="sieve", n=100, solve_s=1.0, point=None, **columns):
    point = {"dataset.n": n, "algorithm": algorithm} if point is None else point
    config = {"dataset": {"name": "regular", "n": n}, "problem": {"name": "reach", "exact": False}}
    usual = {"status": "ok", "dataset": "regular", "problem": "reach", "k": 10, "threads": 2}
    machine = {"cpu": "Some chip", "machine": "one", "code_version": "1", "grid": "main", "seed": 0}
    own = {"algorithm": algorithm, "n": n, "solve_s": solve_s, "config": json.dumps(config)}
    return usual | machine | own | {"point": json.dumps(point)} | columns


def store(folder, runs, name="mine", plots=None, limit=..., **changes):
    """`limit` is the plan's time limit. By default it has none, as a plan of rrx 0.2."""
    cells = []
    for index, run in enumerate(runs):
        key = f"{name.replace('/', '')}{index}"
        cells.append({"cell": key, "grid": run["grid"], "point": json.loads(run["point"])})
        cells[-1] |= {} if limit is ... else {"time_limit": limit}
        if run.get("answer") is not None:
            path = folder / "answers" / key[:2] / f"{key}.parquet"
            files.write_atomically(path, files.sealed(run["answer"]))
            run = run | {"answer_rows": len(run["answer"]), "found": len(run["answer"]) > 0}
        if run["status"] != "not_run":
            known = {"cell": key, "experiment": name, "started_at": datetime.now(UTC)}
            frame = rows.frame_of(
                {it: run[it] for it in run if it != "answer"}
                | known
                | {"format_version": rows.FORMAT_VERSION}
            )
            files.write_atomically(folder / "runs" / f"{key}.parquet", files.sealed(frame))
    plan = {"format_version": 1, "name": name, "title": "A sweep", "scale": "laptop", "cuts": []}
    plan |= {"command": f"rrx experiment={name}", "experiment": {"plots": plots}, "cells": cells}
    files.write_atomically(folder / name / "plan.json", json.dumps(plan | changes).encode())


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def drawn(folder, name="mine"):
    """The axes of each of the experiment's figures, by the figure's name."""
    study = study_of(read_plan(folder / name / "plan.json"), read_rows(folder), folder)
    found = {}
    for figure in section_of(study, name).exhibits:
        if isinstance(figure, Figure):
            canvas = matplotlib.figure.Figure()
            found[figure.name] = canvas.subplots(1, figure.panels, squeeze=False)[0]
            figure.draw(found[figure.name])
    return found


def legend(axes):
    """The handle of each entry, by its text."""
    box = axes.get_legend()
    return {
        text.get_text().strip(): it for text, it in zip(box.texts, box.legend_handles, strict=True)
    }
