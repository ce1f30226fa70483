"""Starts a report, with what it cannot get from the store: the user's files, and the graphs."""

import io
import json
import shlex
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import chdir, suppress
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from rrx.errors import RrxError
from rrx.runner.cells import Cell
from rrx.runner.command import tracing
from rrx.runner.configs.composing import REPORT_KEYS, Composer
from rrx.runner.configs.overrides import is_file, parse
from rrx.runner.store import files
from rrx.runner.store.rows import Row

Plan = dict[str, Any]  # the content of a plan.json

# A picture loads the graph again and traces the chains, in this process and with no limits.
_MOST_ARCS, _MOST_SECONDS = 2_000_000, 10


class _Command(NamedTuple):
    """What a plan's command says about where its experiment came from."""

    choice: str
    config_dirs: tuple[str, ...]
    config_name: str
    settings: dict[str, Any]  # its keys below `experiment`

    @classmethod
    def of(cls, plan: Plan) -> "_Command":
        words = shlex.split(plan["command"])
        after = [*pairwise(words)]
        given = [parse(it, False) for it in words if it.lstrip("+").startswith("experiment.")]
        return cls(
            next((it.partition("=")[2] for it in words if it.startswith("experiment=")), ""),
            tuple(value for flag, value in after if flag == "--config-dir"),
            next((value for flag, value in after if flag == "--config-name"), "config"),
            {each.key: each.values[0] for each in given},
        )

    def files_in(self, folder: Path) -> list[Path]:
        """The places of the user's own YAML file, had the command run in `folder`."""
        if is_file(self.choice):
            return [folder / self.choice]
        return [folder / each / "experiment" / f"{self.choice}.yaml" for each in self.config_dirs]


def render(
    results_dir: Path,
    names: list[str] | None,
    cells: Sequence[Cell] = (),
    rows: Mapping[str, Row] | None = None,
) -> None:
    """Draws the report of the experiments `names`, whose `cells` have just ended with `rows`.

    Without names it draws all that are stored, by what their YAML files say today.
    """
    from rrx.experiments.rendering import report, study  # slow to import

    renderers = {}
    composer = cache(lambda _folder, *configs: Composer(*configs))
    for name, path in report.plans_in(results_dir).items():
        try:
            plan = study.read_plan(path)
            command = _Command.of(plan)
        except (RrxError, ValueError):
            continue  # the report names a damaged plan
        folder = _folder_of(plan, command, results_dir)
        if names is None:
            _follow_edits(path, plan, command, folder, partial(composer, folder))
        if (file := _own_renderer(plan, command, folder, results_dir)) is not None:
            renderers[name] = file
    draw = partial(_picture, {cell.key: cell for cell in cells}, rows or {}, results_dir)
    print(f"Report: {report.write_report(results_dir, names, renderers, draw)}")


def _folder_of(plan: Plan, command: _Command, results_dir: Path) -> Path:
    """The folder in which the command ran, or the current one if the project has moved here."""
    folders = [Path(str(plan.get("folder", "."))).resolve(), Path.cwd()]

    def merit(folder: Path) -> tuple[bool, ...]:
        has_file = any(file.is_file() for file in command.files_in(folder))
        return has_file, results_dir.resolve().is_relative_to(folder), folder.is_dir()

    return max(folders, key=merit)


def _follow_edits(
    path: Path, plan: Plan, command: _Command, folder: Path, composer: Callable[..., Composer]
) -> None:
    """Stores in the plan at `path` what the experiment's file now says about its report."""
    is_own = any(file.is_file() for file in command.files_in(folder))
    if not is_own and (is_file(command.choice) or command.config_dirs or "folder" not in plan):
        return  # the file is not at hand, or it may be another release's
    settings = {"experiment": command.choice} | command.settings
    try:
        with chdir(folder):
            config, _ = composer(command.config_dirs, command.config_name).config(
                settings, command.settings
            )
    except RrxError as error:
        if is_own:
            raise RrxError(f"{plan['name']}: {error}") from None
        return
    today, stored = config.get("experiment") or {}, plan["experiment"]
    if any(today.get(key) != stored.get(key) for key in (today | stored).keys() - {*REPORT_KEYS}):
        message = "more than its plots has changed; run it again to get the rest"
        warnings.warn(f"{plan['name']}: {message}", stacklevel=1)
    edits = {key: today.get(key) for key in REPORT_KEYS if today.get(key) != stored.get(key)}
    if edits and (is_own or today.get("grids") == stored.get("grids")):
        edited = plan | {"experiment": stored | edits, "title": today.get("title", plan["name"])}
        files.write_atomically(path, json.dumps(edited, indent=1).encode())


def _own_renderer(plan: Plan, command: _Command, folder: Path, results_dir: Path) -> Path | None:
    """NAME.py beside the experiment's NAME.yaml, or in a folder `experiments` of the user's."""
    from rrx import experiments
    from rrx.experiments.rendering.renderers import is_renderer

    places = [file.with_suffix(".py") for file in command.files_in(folder)]
    for root in (folder, *(folder / each for each in command.config_dirs)):
        for name in (plan["name"], plan["name"].replace("-", "_")):
            places.append(root / "experiments" / f"{name}.py")
    packaged, store = Path(experiments.__file__).resolve().parent, results_dir.resolve()
    for file in (place.resolve() for place in places if is_renderer(place)):
        if file.is_relative_to(store) and store != Path.cwd():  # a store may be a stranger's
            warnings.warn(f"{file} is not loaded, as it lies within results_dir", stacklevel=1)
        elif not file.is_relative_to(packaged):
            return file
    return None


def _picture(
    cells: Mapping[str, Cell], rows: Mapping[str, Row], results_dir: Path, key: str
) -> dict[str, bytes]:
    """The picture of a cell's answer as PNG and PDF, if it has one and that is cheap."""
    row, pictures = rows.get(key), {}
    if row is None or row["status"] != "ok" or (row["m"] or 0) > _MOST_ARCS:
        return {}
    if row["solve_s"] > _MOST_SECONDS:
        return {}
    # The data may be on a cluster only, and not every question has a picture.
    with suppress(RrxError, NotImplementedError, TimeoutError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the cell's run has said all this
        figure = tracing.with_context(cells[key], row, results_dir).plot()
        for suffix in ("pdf", "png"):
            figure.savefig(buffer := io.BytesIO(), format=suffix, dpi=200)
            pictures[suffix] = buffer.getvalue()
    return pictures
