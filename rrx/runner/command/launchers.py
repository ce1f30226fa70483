"""Hydra's own launchers and its flags that show configs."""

import uuid
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from hydra._internal.callbacks import Callbacks
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf, open_dict

from rrx.errors import RrxError
from rrx.resources import machine
from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.command.composing import Composer, Config, explained
from rrx.runner.command.planning import Plan
from rrx.runner.execution import jobs
from rrx.runner.store import Store
from rrx.runner.store.rows import Row

_QUIET = ("hydra/hydra_logging=disabled", "hydra/job_logging=disabled", "hydra.output_subdir=null")


class Launcher:
    """Hands the cells to a launcher plugin, one job each."""

    def __init__(self, composer: Composer, config: DictConfig) -> None:
        self._composer, self._config = composer, config
        kind = config.hydra.launcher._target_.rpartition(".")[2]
        on_slurm = kind == "SlurmLauncher"
        self.cluster = f"slurm {config.hydra.launcher.partition}" if on_slurm else None
        # submitit_local starts all its jobs at once, and a Slurm array holds 1001 by default.
        self._at_once = machine.available_threads() if kind == "LocalLauncher" else 1000

    def run(self, cells: Sequence[Cell], store: Store, force: bool) -> Iterator[tuple[Cell, Row]]:
        task = partial(_run_job, str(store.folder.absolute()))
        context = HydraContext(self._composer.hydra.config_loader, Callbacks(self._config))
        HydraConfig.instance().set_config(self._config)
        with explained():
            plugin = Plugins.instance().instantiate_launcher(context, task, self._config)
        for start in range(0, len(cells), self._at_once):
            tickets = [
                jobs.Ticket.issue(store, [cell], force, take_turns=self.cluster is None)
                for cell in cells[start : start + self._at_once]
            ]
            fault = "the launcher's job ended without a result"
            try:
                for job in plugin.launch([[f"+ticket='{each.name}'"] for each in tickets], start):
                    job.return_value  # noqa: B018 (raises what the job raised)
            except Exception as error:
                fault = f"{fault}: {console.describe(error).splitlines()[0]}"
            for ticket in tickets:
                yield from ticket.collect(store, "error", fault)
                ticket.discard(store)


def chosen(
    composer: Composer, words: Sequence[str], results_dir: Path, multirun: bool
) -> Launcher | None:
    """The launcher that the `hydra...` arguments select, unless it is the basic one."""
    if not words:
        return None
    config = composer.composed([*_QUIET, *words], RunMode.MULTIRUN)
    if config.hydra.launcher._target_.endswith("BasicLauncher"):
        return None
    if not multirun:
        raise RrxError("hydra/launcher needs -m")
    with open_dict(config):
        if not any(word.startswith("hydra.sweep.dir=") for word in words):
            folder = results_dir.absolute() / "jobs" / "hydra" / uuid.uuid4().hex[:8]
            config.hydra.sweep.dir = str(folder).replace("${", r"\${")
        config.hydra.overrides.hydra.append(f"hydra.sweep.dir={_quoted(config.hydra.sweep.dir)}")
    return Launcher(composer, config)


def show(
    composer: Composer,
    arguments: Namespace,
    for_hydra: list[str],
    config: Config,
    plans: Sequence[Plan],
) -> None:
    """`--cfg` and `--info`."""
    if arguments.info:
        with explained():
            composer.hydra.show_info(arguments.info, composer.config_name, for_hydra)
        return
    shown = {} if arguments.cfg == "hydra" else dict(config)
    if arguments.cfg != "hydra" and plans[0].name is not None:
        shown["experiment"] = plans[0].experiment if len(plans) == 1 else [p.name for p in plans]
    if arguments.cfg != "job":
        shown["hydra"] = OmegaConf.to_container(composer.composed(for_hydra).hydra)
    node: Any = shown
    for key in arguments.package.split(".") if arguments.package else ():
        if not isinstance(node, dict) or key not in node:
            raise RrxError(f"the config has no '{arguments.package}'")
        node = node[key]
    print(yaml.safe_dump(node, sort_keys=False, allow_unicode=True).removesuffix("...\n"), end="")


def _run_job(results_dir: str, config: DictConfig) -> None:
    jobs.run_ticket(results_dir, config.ticket)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", r"\'") + "'"
