"""Hydra's own launchers and its flags that show configs."""

import uuid
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

import yaml
from hydra._internal.callbacks import Callbacks
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, open_dict

from rrx.errors import RrxError
from rrx.resources import machine
from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.nodes import explained, plain
from rrx.runner.configs.overrides import literal, written
from rrx.runner.configs.planning import ExperimentPlan
from rrx.runner.configs.scalars import yaml_as_written
from rrx.runner.execution import jobs
from rrx.runner.store import Store
from rrx.runner.store.rows import Row

_QUIET = ("hydra/hydra_logging=disabled", "hydra/job_logging=disabled", "hydra.output_subdir=null")


class Launcher:
    """A launcher plug-in of Hydra, which is handed each cell as one job."""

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
            specs = [
                jobs.JobSpec.create(store, [cell], force, take_turns=self.cluster is None)
                for cell in cells[start : start + self._at_once]
            ]
            fault = "the launcher's job ended without a result"
            try:
                for job in plugin.launch([[f"+spec='{each.name}'"] for each in specs], start):
                    job.return_value  # noqa: B018 (raises what the job raised)
            except Exception as error:
                fault = f"{fault}: {console.describe(error).splitlines()[0]}"
            for spec in specs:
                yield from spec.collect(store, "error", fault)
                spec.discard(store)


def chosen(composer: Composer, plan: ExperimentPlan, results_dir: Path) -> Launcher | None:
    """The launcher that the arguments or the configs select, unless it is the basic one."""
    if plan.request.launcher == "basic":
        return None
    config = _composed(composer, plan, RunMode.MULTIRUN, *_QUIET)
    if config.hydra.launcher._target_.endswith("BasicLauncher"):
        return None
    if not plan.request.multirun:
        warnings.warn("hydra/launcher has no effect without -m", stacklevel=1)
        return None
    own = results_dir.absolute() / "jobs" / "hydra" / uuid.uuid4().hex[:8]
    with open_dict(config):
        config.hydra.sweep.dir = folder = literal(str(plan.request.hydra("sweep.dir") or own))
        # A job needs no config but its spec.
        config.hydra.job.config_name = None
        config.hydra.overrides.hydra = [*_QUIET, f"hydra.sweep.dir={written(folder)}"]
    return Launcher(composer, config)


def show(composer: Composer, arguments: Namespace, plans: Sequence[ExperimentPlan]) -> None:
    """Prints what `--cfg` or `--info` asks for, of the first cell."""
    plan = next((each for each in plans if each.cells), plans[0])
    if arguments.info:
        words = plan.request.arguments(plan.first)
        with explained(), yaml_as_written():
            composer.hydra.show_info(arguments.info, composer.config_name, words)
        return
    shown = plan.request.cell(plan.first)[0] if plan.cells else plan.request.config
    shown = {key: shown[key] for key in shown if key != "hydra" and arguments.cfg != "hydra"}
    if "experiment" in shown and len(plans) > 1:
        shown["experiment"] = [each.name or each.choice for each in plans]
    if arguments.cfg != "job":
        shown["hydra"] = plain(_composed(composer, plan, RunMode.RUN).hydra)
    node: Any = shown
    for key in arguments.package.split(".") if arguments.package not in (None, "_global_") else ():
        if not isinstance(node, dict) or key not in node:
            raise RrxError(f"the config has no '{arguments.package}'")
        node = node[key]
    print(yaml.safe_dump(node, sort_keys=False, allow_unicode=True).removesuffix("...\n"), end="")


def _composed(composer: Composer, plan: ExperimentPlan, mode: RunMode, *more: str) -> DictConfig:
    """The config of the first cell as Hydra itself composes it, with the node `hydra`."""
    words = [*plan.request.arguments(plan.first), *more]
    with explained(), yaml_as_written():
        return cast(DictConfig, composer.hydra.compose_config(composer.config_name, words, mode))


def _run_job(results_dir: str, config: DictConfig) -> None:
    jobs.run_job(results_dir, config.spec)
