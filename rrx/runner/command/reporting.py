"""Starts a report, with what it cannot get from the store: the user's files, and the graphs."""

import io
import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import chdir, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rrx.errors import RrxError
from rrx.runner.cells import Cell
from rrx.runner.command import tracing
from rrx.runner.configs.composing import REPORT_KEYS, Composer
from rrx.runner.configs.nodes import Config
from rrx.runner.configs.overrides import is_file, parse
from rrx.runner.store import files
from rrx.runner.store.rows import Row

if TYPE_CHECKING:
    from rrx.experiments.rendering.invocation import Invocation

Plan = dict[str, Any]  # the content of a plan.json

# A picture loads the graph again and traces the chains, in the command's own process.
_MOST_ARCS, _MOST_SECONDS = 2_000_000, 10


def render(
    results_dir: Path, names: list[str], cells: Sequence[Cell], rows: Mapping[str, Row]
) -> None:
    """Draws the report of the experiments `names`, whose `cells` have just ended with `rows`."""
    from rrx.experiments.rendering import report  # slow to import

    draw = partial(_picture, {cell.key: cell for cell in cells}, rows, results_dir)
    print(f"Report: {report.write_report(results_dir, names, draw)}")


def render_again(results_dir: Path) -> None:
    """Draws every stored experiment, by what its YAML file says today."""
    from rrx.experiments.rendering import invocation, report, study

    composer = cache(lambda _folder, *configs: Composer(*configs))
    for path in report.plans_in(results_dir).values():
        try:
            plan = study.read_plan(path)
        except RrxError:
            continue  # the report names a damaged plan
        source = invocation.Invocation.of(plan, results_dir)
        if (today := _experiment_today(plan, source, composer)) is not None:
            _follow_edits(path, plan, today)
    print(f"Report: {report.write_report(results_dir, None)}")


def _experiment_today(
    plan: Plan, origin: "Invocation", composer: Callable[..., Composer]
) -> Config | None:
    """The experiment's config as it would be composed today, if that can be trusted to fit."""
    folders = origin.values_of("--config-dir")
    name = next(iter(origin.values_of("--config-name")), "config")
    if origin.file is None and (is_file(origin.choice) or folders):
        return None  # the user's file is not at hand
    given = [parse(it, False) for it in origin.words if it.lstrip("+").startswith("experiment.")]
    settings = {each.key: each.values[0] for each in given}
    try:
        with chdir(origin.folder):
            composing = composer(origin.folder, folders, name)
            config, _ = composing.config({"experiment": origin.choice} | settings, settings)
    except RrxError as error:
        if origin.file is not None:
            raise RrxError(f"{plan['name']}: {error}") from None
        return None
    today: Config = config.get("experiment") or {}
    # Another release may have other grids under the name of a packaged experiment.
    return today if origin.file or today.get("grids") == plan["experiment"].get("grids") else None


def _follow_edits(path: Path, plan: Plan, today: Config) -> None:
    """Stores in the plan at `path` what the experiment's config says `today` about its report."""
    stored = plan["experiment"]
    edits = {key: today.get(key) for key in stored | today if today.get(key) != stored.get(key)}
    if others := [key for key in edits if key not in REPORT_KEYS]:
        message = f"the changes to {', '.join(others)} show once the experiment is run again"
        warnings.warn(f"{plan['name']}: {message}", stacklevel=1)
    if edits := {key: value for key, value in edits.items() if key in REPORT_KEYS}:
        edited = plan | {"experiment": stored | edits, "title": today.get("title", plan["name"])}
        files.write_atomically(path, json.dumps(edited, indent=1).encode())


def _picture(
    cells: Mapping[str, Cell], rows: Mapping[str, Row], results_dir: Path, key: str
) -> dict[str, bytes]:
    """The picture of a cell's answer as PNG and PDF, if it has one and that is cheap."""
    row, pictures = rows.get(key), {}
    if row is None or row["status"] != "ok" or (row["m"] or 0) > _MOST_ARCS:
        return {}
    if row["solve_s"] > _MOST_SECONDS:
        return {}
    config = cells[key].config
    hurried = config | {"hardware": config["hardware"] | {"time_limit": _MOST_SECONDS}}
    # The data may be on a cluster only, and not every question has a picture.
    with suppress(RrxError, NotImplementedError, TimeoutError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the cell's run has said all this
        figure = tracing.with_context(replace(cells[key], config=hurried), row, results_dir).plot()
        for suffix in ("pdf", "png"):
            figure.savefig(buffer := io.BytesIO(), format=suffix, dpi=200)
            pictures[suffix] = buffer.getvalue()
    return pictures
