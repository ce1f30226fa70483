"""Turns the command line, and the experiments that it names, into cells."""

import copy
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from rrx import plugins
from rrx.errors import RrxError, one_of, suggestion, whole_number
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.configs.added import AddedSolvers
from rrx.runner.configs.composing import EXPERIMENT_KEYS, SCALE_LAYERS, Composer
from rrx.runner.configs.grids import Grid, cuts, mapping
from rrx.runner.configs.nodes import Config, dotted
from rrx.runner.configs.overrides import GROUPS, MAX_CELLS, Override, literal
from rrx.runner.configs.paths import instance_files
from rrx.runner.configs.requests import CELL_KEYS, Request

_LIST_KEYS = ("problem.source", "problem.separators", "problem.motif", "problem.times")
_UNSWEPT = ("experiment", "hydra")
_STORE_FOLDERS = ("runs", "answers", "jobs", "damaged")
_MAX_PARTS = 2**16


@dataclass
class ExperimentPlan:
    """The cells of one experiment. It has no `name` if it has no grids, or if there is none."""

    name: str | None
    choice: str | None  # as it would follow `experiment=`
    experiment: Config
    request: Request
    cuts: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    with_algorithm: list[str] = field(default_factory=list)  # the names of the added solvers
    first: Config = field(default_factory=dict)  # the settings of its first cell


class Planner:
    """The maker of a command's plans. Its `request` and `config` are the first experiment's."""

    def __init__(
        self, composer: Composer, overrides: Sequence[Override], multirun: bool = False
    ) -> None:
        self._composer, self._overrides, self._multirun = composer, overrides, multirun
        self.request = Request(composer, overrides, multirun)
        self.config = self.request.config
        self._instances = cache(lambda dataset: instance_files(json.loads(dataset)))
        self._taken: set[str] = set()
        self._known = {*GROUPS}
        self._chosen: set[tuple[str, str]] = set()

    def plans(self) -> list[ExperimentPlan]:
        """The plan of each experiment, or one plan for the command line alone."""
        chosen = self.request.experiments
        requests = dict(pair for name in chosen for pair in self._included(str(name), ()))
        plans = [self._plan(*pair) for pair in requests.items()] or [self._plan(None, self.request)]
        for name, count in Counter(plan.name for plan in plans if plan.name).items():
            if count > 1:
                raise RrxError(f"{count} experiments have the name {name}")
        if any(plan.cells for plan in plans):
            for plan in plans:
                self._check_taken([*plan.request.given, *plan.request.removed], "")
        return plans

    def _included(self, choice: str, above: tuple[str, ...]) -> Iterator[tuple[str, Request]]:
        if choice in above:
            raise RrxError(f"experiment {choice} includes itself")
        overrides = [*self._overrides, Override("experiment", [choice])]
        request = Request(self._composer, overrides, self._multirun)
        request.check_beside(self.request)
        node = request.config.get("experiment", {})
        included = node.get("include") or []
        for inner in included if isinstance(included, list) else [included]:
            yield from self._included(str(inner), (*above, choice))
        if "grids" in node or not included:
            yield choice, request

    def _plan(self, choice: str | None, request: Request) -> ExperimentPlan:
        plan = ExperimentPlan(None, choice, request.config.get("experiment") or {}, request)
        added = AddedSolvers(self._composer, request, lists_sweep=bool(plan.experiment))
        self._taken |= added.keys
        given = {key: values for key, values in request.given.items() if key not in added.keys}
        if plan.experiment:
            self._add_grids(plan, given)
        else:
            axes = {"experiment": [choice]} if len(self.request.experiments) > 1 else {}
            grid = _overridden(Grid(axes=axes), given, request, lists_sweep=False)
            self._add_cells(plan, grid, None)
        plan.cells += added.beside(plan.cells)
        plan.with_algorithm = [*dict.fromkeys(it.solver_name for it in plan.cells if it.added)]
        return plan

    def _add_grids(self, plan: ExperimentPlan, given: dict[str, list[Any]]) -> None:
        node, layers = plan.experiment, _layers(self.config["scale"])
        plan.name = name = _folder_name(node.get("name"))
        for key in node:
            one_of(f"key of {name}", key, dict.fromkeys((*EXPERIMENT_KEYS, *layers)))
        sections = mapping(f"{name}: grids", node.get("grids"))
        if not sections:
            raise RrxError(f"experiment {name} has no grids")
        keys: list[str] = []
        # A key of the file may belong to a config that the command line or the scale took out.
        replaced: set[str] = set()
        for title, section in sections.items():
            where, full = f"{name}: grids.{title}", Grid()
            full.merge({"set": node.get("set")}, name)
            full.merge(section, where, others=(*SCALE_LAYERS, *layers))
            grid = copy.deepcopy(full)
            for layer in layers:
                grid.merge(node.get(layer), f"{name}: {layer}")
                grid.merge((section or {}).get(layer), f"{where}.{layer}")
            grid = _overridden(grid, given, plan.request, lists_sweep=True)
            plan.cuts += cuts(str(title), full, grid)
            removed = [key for key in plan.request.removed if key not in plan.request.given]
            plan.cuts += [f"Grid {title}: {key} is removed." for key in removed]
            if not grid.skip:
                self._add_cells(plan, grid, str(title))
                keys += grid.values()
            before, after = full.values(), {} if grid.skip else grid.values()
            replaced |= {group for group in GROUPS if before.get(group) != after.get(group)}
        self._check_taken([key for key in keys if key.split(".")[0] not in replaced], f"{name}: ")

    def _add_cells(self, plan: ExperimentPlan, grid: Grid, title: str | None) -> None:
        if grid.size() > MAX_CELLS:
            raise RrxError(f"{grid.size():,} cells are more than the limit of {MAX_CELLS:,}")
        scale = self.config["scale"]["name"] if plan.name else None
        for point, full in self._points(plan, grid):
            plan.first = plan.first if plan.cells else grid.fixed | point
            config = _checked({key: full[key] for key in CELL_KEYS})
            self._chosen |= {(group, str(config[group]["name"])) for group in plugins.GROUPS}
            data_dir = None if full["data_dir"] is None else str(full["data_dir"])
            for repeat in range(grid.repeats):
                seeded = config | {"seed": config["seed"] + repeat}
                place = (plan.name, title, scale, point, repeat)
                plan.cells.append(Cell(seeded, data_dir, None, *place, retry=self.config["retry"]))

    def _points(self, plan: ExperimentPlan, grid: Grid) -> Iterator[tuple[Config, Config]]:
        """Each point with its config. In a sweep, a folder of instances is a point for each."""
        sweeps = plan.request.multirun or plan.request.experiments
        for point in grid.points():
            full, taken = plan.request.cell(grid.fixed | point)
            self._taken |= taken
            self._known |= dotted({key: full[key] for key in full if key not in _UNSWEPT}).keys()
            dataset = full["dataset"]
            paths = self._instances(json.dumps(dataset)) if sweeps and dataset.get("path") else []
            if not paths:
                yield point, full
            for path in paths:
                one = point | {"dataset.path": path}
                yield one, plan.request.cell(grid.fixed | one | {"dataset.path": literal(path)})[0]

    def _check_taken(self, keys: Sequence[str], where: str) -> None:
        """Refuses a key that no cell has. A key need not fit every cell."""
        for key in keys:
            if key not in self._taken and key != "repeats":
                if key == "dataset.path":
                    raise RrxError(f"{where}dataset.path needs dataset=file")
                group, _, last = key.rpartition(".")
                if any(plugins.is_broken(*each) for each in self._chosen if each[0] == group):
                    continue  # its keys are unknown, and its cells will say why
                same_name = [each for each in sorted(self._known) if each.endswith(f".{last}")]
                siblings = [each for each in sorted(self._known) if each.startswith(f"{group}.")]
                hint = suggestion(same_name[0] if same_name else key, self._known)
                names = ", ".join(each.removeprefix(f"{group}.") for each in siblings)
                listing = f" This {group} has: {names}." if siblings else ""
                raise RrxError(f"{where}unknown key '{key}'.{hint}{listing}")


def _overridden(
    grid: Grid, given: dict[str, list[Any]], request: Request, lists_sweep: bool
) -> Grid:
    axes = {}
    for key, values in given.items():
        if len(values) > 1:
            axes[key] = values
        elif lists_sweep and _is_axis(grid, key, values[0]):
            axes[key] = values[0]
        elif grid.varies(key):
            axes[key] = values
        else:
            grid.fix(key, values[0])
    grid.vary(axes)
    if request.config["repeats"] is not None:
        grid.repeats = whole_number("repeats", request.config["repeats"], 1)
    return grid


def _is_axis(grid: Grid, key: str, value: object) -> bool:
    """Whether a list on an experiment's command line is an axis, and not one value."""
    if not isinstance(value, list) or not value or key == "hardware.setup":
        return False
    if key not in _LIST_KEYS or all(isinstance(item, list) for item in value):
        return True
    return key == "problem.source" and grid.varies(key)


def _checked(config: Config) -> Config:
    whole_number("seed", config["seed"], 0, 2**63 - 1 - MAX_CELLS)
    hardware.check(config["hardware"])
    parts = whole_number("parts", config["parts"], 1, _MAX_PARTS)
    if parts & (parts - 1):
        raise RrxError(f"parts must be a power of two, not {parts}")
    if parts > 1 and config["algorithm"]["name"] != "sieve":
        raise RrxError("parts needs algorithm=sieve")
    return config


def _layers(scale: Config) -> list[str]:
    if not isinstance(scale.get("layers"), list):
        raise RrxError(f"scale {scale['name']} needs layers, a list such as [laptop]")
    return [str(layer) for layer in scale["layers"]]


def _folder_name(name: object) -> str:
    text = str(name)
    if not re.fullmatch(r"\w[\w .,+=-]*(/\w[\w .,+=-]*)*", text):
        raise RrxError(f"an experiment's name must be fit for a folder, unlike '{text}'")
    if text.split("/")[0] in _STORE_FOLDERS:
        raise RrxError(f"an experiment cannot be called '{text}', as the store has that folder")
    return text
