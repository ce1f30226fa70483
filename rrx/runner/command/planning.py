"""Turns the command line, and the experiments that it names, into cells."""

import copy
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rrx.errors import RrxError, flag, one_of, suggestion, whole_number
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.command.composing import Composer, Config, dotted
from rrx.runner.command.grids import Grid, cuts, mapping
from rrx.runner.command.overrides import GROUPS, MAX_CELLS, Override

_CELL_KEYS = ("dataset", "problem", "algorithm", "hardware", "seed", "parts")
_COMMAND_KEYS = (
    "experiment",
    "scale",
    "answer",
    "results_dir",
    "force",
    "dry_run",
    "repeats",
    "refetch",
)
_LIST_KEYS = ("problem.source", "problem.separators", "problem.motif", "problem.times")
_EXPERIMENT_KEYS = ("name", "title", "set", "grids", "include", "plots")
_LAYERS = ("laptop", "smoke")
_STORE_FOLDERS = ("runs", "answers", "jobs", "damaged")
_MAX_PARTS = 2**16


@dataclass
class Plan:
    """The cells of one experiment, or with no `name` those of the command line alone."""

    name: str | None
    choice: str | None  # as it would follow `experiment=`
    experiment: Config
    cuts: list[str]
    cells: list[Cell]


class Planner:
    def __init__(self, composer: Composer, overrides: Sequence[Override]) -> None:
        self._composer = composer
        given = {each.key: each.values for each in overrides}
        self._added = {each.key for each in overrides if each.adds}
        self._experiments = [name for name in given.pop("experiment", []) if name is not None]
        self._given = {key: values for key, values in given.items() if key not in _COMMAND_KEYS}
        for key in {*given} - {*self._given}:
            if len(given[key]) > 1:
                raise RrxError(f"{key} takes one value, and cannot be swept")
        self._taken: set[str] = set()
        self._known = {*GROUPS}
        # The config of the first cell, which also holds the keys that are the same for all.
        self.config = composer.config(
            {
                key: values[0]
                for key, values in given.items()
                if key not in GROUPS or not isinstance(values[0], list)
            },
            self._added,
        )[0]
        for key in ("force", "dry_run"):
            flag(key, self.config[key])

    def plans(self) -> list[Plan]:
        if self._experiments:
            nodes = dict(pair for name in self._experiments for pair in self._included(name, ()))
            plans = [self._experiment(choice, node) for choice, node in nodes.items()]
            for name, count in Counter(plan.name for plan in plans).items():
                if count > 1:
                    raise RrxError(f"{count} experiments have the name {name}")
        else:
            cells = self._cells(self._overridden(Grid(), lists_sweep=False), None, None)
            plans = [Plan(None, None, {}, [], cells)]
        if any(plan.cells for plan in plans):
            self._check_taken([*self._given], "")
        return plans

    def _included(self, choice: str, above: tuple[str, ...]) -> Iterator[tuple[str, Config]]:
        if choice in above:
            raise RrxError(f"experiment {choice} includes itself")
        node = self._composer.node("experiment", choice)
        included = node.get("include") or []
        for inner in included if isinstance(included, list) else [included]:
            yield from self._included(str(inner), (*above, choice))
        if "grids" in node or not included:
            yield choice, node

    def _experiment(self, choice: str, node: Config) -> Plan:
        name, layers = _folder_name(node["name"]), _layers(self.config["scale"])
        for key in node:
            one_of(f"key of {name}", key, dict.fromkeys((*_EXPERIMENT_KEYS, *_LAYERS, *layers)))
        sections = mapping(f"{name}: grids", node.get("grids"))
        if not sections:
            raise RrxError(f"experiment {name} has no grids")
        plan = Plan(name, choice, node, [], [])
        keys: list[str] = []
        # A key of the file may belong to a config that the command line or the scale took out.
        replaced: set[str] = set()
        for title, section in sections.items():
            where, full = f"{name}: grids.{title}", Grid()
            full.merge({"set": node.get("set")}, name)
            full.merge(section, where, others=(*_LAYERS, *layers))
            grid = copy.deepcopy(full)
            for layer in layers:
                grid.merge(node.get(layer), f"{name}: {layer}")
                grid.merge((section or {}).get(layer), f"{where}.{layer}")
            grid = self._overridden(grid, lists_sweep=True)
            plan.cuts += cuts(str(title), full, grid)
            if not grid.skip:
                plan.cells += self._cells(grid, name, str(title))
                keys += grid.values()
            before, after = full.values(), {} if grid.skip else grid.values()
            replaced |= {group for group in GROUPS if before.get(group) != after.get(group)}
        self._check_taken([key for key in keys if key.split(".")[0] not in replaced], f"{name}: ")
        return plan

    def _overridden(self, grid: Grid, lists_sweep: bool) -> Grid:
        axes = {}
        for key, values in self._given.items():
            if len(values) > 1:
                axes[key] = values
            elif lists_sweep and _is_axis(grid, key, values[0]):
                axes[key] = values[0]
            elif grid.varies(key):
                axes[key] = values
            else:
                grid.fix(key, values[0])
        grid.vary(axes)
        if self.config["repeats"] is not None:
            grid.repeats = whole_number("repeats", self.config["repeats"], 1)
        return grid

    def _cells(self, grid: Grid, experiment: str | None, title: str | None) -> list[Cell]:
        if grid.size() > MAX_CELLS:
            raise RrxError(f"{grid.size():,} cells are more than the limit of {MAX_CELLS:,}")
        scale = self.config["scale"]["name"] if experiment else None
        cells = []
        for point in grid.points():
            settings = grid.fixed | point
            full, unknown = self._composer.config(settings, self._added)
            self._taken |= settings.keys() - unknown
            self._known |= dotted(full).keys()
            config = _checked({key: full[key] for key in _CELL_KEYS})
            data_dir = None if full["data_dir"] is None else str(full["data_dir"])
            for repeat in range(grid.repeats):
                seeded = config | {"seed": config["seed"] + repeat}
                cells.append(Cell(seeded, data_dir, None, experiment, title, scale, point, repeat))
        return cells

    def _check_taken(self, keys: Sequence[str], where: str) -> None:
        """A key need not fit every cell, but one that fits none is a mistake."""
        for key in keys:
            if key not in self._taken and key != "repeats":
                if key == "dataset.path":
                    raise RrxError(f"{where}dataset.path needs dataset=file")
                group, _, last = key.rpartition(".")
                same_name = [each for each in sorted(self._known) if each.endswith(f".{last}")]
                siblings = [each for each in sorted(self._known) if each.startswith(f"{group}.")]
                hint = suggestion(same_name[0] if same_name else key, self._known)
                names = ", ".join(each.removeprefix(f"{group}.") for each in siblings)
                listing = f" This {group} has: {names}." if siblings else ""
                raise RrxError(f"{where}unknown key '{key}'.{hint}{listing}")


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
