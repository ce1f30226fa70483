"""From a command's arguments to what it does.

Hydra and the library are both slow to import, so the library waits until the configs are composed.
"""

import os
import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from rrx.errors import RrxError
from rrx.runner import delegation, startup
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.nodes import explained
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import ExperimentPlan, Planner
from rrx.runner.configs.requests import Request
from rrx.runner.configs.scalars import PLOT_TEXTS
from rrx.runner.execution.supervisor import Worker

# Arguments that change no result, and are left out of the command that a plan records.
_INCIDENTAL = (
    "experiment",
    "results_dir",
    "data_dir",
    "force",
    "retry",
    "refetch",
    "answer",
    "chains",
    "plot",
    "plot_size",
    *PLOT_TEXTS,
    "methods",
    "hardware.wait",
)


def run(arguments: Namespace, worker: Worker) -> int:
    """Runs a query, a sweep or experiments, and returns the exit code."""
    composer = Composer(_config_dirs(arguments), arguments.config_name)
    # The configs may say that this is a sweep, and a path is read otherwise if it is not.
    planner = Planner(composer, [parse(word, True) for word in arguments.words], arguments.multirun)
    if not planner.request.multirun and not planner.request.experiments:
        planner = Planner(composer, [parse(word, False) for word in arguments.words])
    config, plans = planner.config, planner.plans()
    if environment := planner.request.hydra("job.env_set"):
        os.environ.update({key: str(value) for key, value in environment.items()})
        worker.stop()
    cells = [cell for plan in plans for cell in plan.cells]
    single = len(cells) == 1 and not any(plan.name or plan.request.multirun for plan in plans)
    shows, launches = arguments.cfg or arguments.info, plans[0].request.launcher != "basic"
    plain = single and not shows and not launches
    if plain and (code := delegation.delegated(config, cells[0], worker)) is not None:
        return code
    with startup.importing():
        from rrx.runner.command import commands, launchers

    if shows:
        launchers.show(composer, arguments, plans)
        return 0
    launcher = launchers.chosen(composer, plans[0], commands.results_folder(config["results_dir"]))
    experiments = [_described(plan, config, arguments) for plan in plans if plan.name]
    return commands.run(config, cells, worker, single, experiments, launcher)


def complete(arguments: Namespace) -> int:
    """`-sc`: Hydra's completion of keys and choices in a shell."""
    composer = Composer(arguments.config_dir, arguments.config_name)
    with explained():
        composer.hydra.shell_completion(composer.config_name, arguments.words)
    return 0


def report(arguments: Namespace) -> int:
    """Runs `rrx report`, which draws the stored experiments again."""
    from rrx.runner.command import commands, reporting

    composer = Composer(arguments.config_dir, arguments.config_name)
    folder = commands.results_folder(_only(composer, arguments, "results_dir") or "results")
    reporting.render_again(folder)
    return 0


def list_datasets(arguments: Namespace) -> int:
    """Runs `rrx datasets`."""
    from rrx.runner.command import commands

    composer = Composer(arguments.config_dir, arguments.config_name)
    data_dir = _only(composer, arguments, "data_dir")
    return commands.list_datasets(data_dir, composer.choices("dataset"))


def _only(composer: Composer, arguments: Namespace, key: str) -> str | None:
    command, *words = arguments.words
    overrides = [parse(word, sweeps=False) for word in words]
    if any(each.key != key for each in overrides):
        raise RrxError(f"rrx {command} takes only {key}=...")
    value = Request(composer, overrides, arguments.multirun).config[key]
    return None if value is None else str(value)


def _config_dirs(arguments: Namespace) -> list[str]:
    """The folders that `--config-dir` and `hydra.searchpath=[file://DIR]` name."""
    lists = [word.partition("=")[2] for word in arguments.words if _key(word) == "hydra.searchpath"]
    entries = [entry.strip(" '\"") for text in lists for entry in text.strip("[]").split(",")]
    return [*arguments.config_dir, *(entry.removeprefix("file://") for entry in entries)]


def _key(word: str) -> str:
    return word.partition("=")[0].lstrip("+")


def _described(
    plan: ExperimentPlan, config: dict[str, Any], arguments: Namespace
) -> dict[str, Any]:
    """An experiment's plan.json, but for its cells."""
    flags = ["-m"] if arguments.multirun else []
    flags += [word for each in arguments.config_dir for word in ("--config-dir", each)]
    if arguments.config_name != "config":
        flags += ["--config-name", arguments.config_name]
    words = [word for word in arguments.words if _key(word) not in _INCIDENTAL]
    return {
        "name": plan.name,
        "title": plan.experiment.get("title", plan.name),
        "scale": config["scale"]["name"],
        "command": shlex.join(["rrx", *flags, f"experiment={plan.choice}", *words]),
        "folder": str(Path.cwd()),
        "experiment": plan.experiment,
        "cuts": plan.cuts,
        "with_algorithm": plan.with_algorithm,
    }
