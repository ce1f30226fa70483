"""The solvers that `with_algorithm` adds, and their cells beside those of an experiment."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rrx import plugins
from rrx.errors import RrxError, suggestion
from rrx.runner.cells import Cell
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.grids import Grid
from rrx.runner.configs.nodes import Config, resolved
from rrx.runner.configs.requests import Request


class AddedSolvers:
    """The solvers of a request's `with_algorithm`, composed apart from its experiment.

    `keys` are the command line's options that one of them has. These are for them alone, so that
    they change no baseline. With `lists_sweep`, a list of values is an axis.
    """

    def __init__(self, composer: Composer, request: Request, lists_sweep: bool) -> None:
        self._composer, self._request = composer, request
        self.keys: set[str] = set()
        self._variants: list[tuple[Config, Config]] = []  # a point, and the node `algorithm`
        given = request.config["with_algorithm"] or []
        for entry in given if isinstance(given, list) else [given]:
            self._add(dict(entry) if isinstance(entry, dict) else {"name": entry}, lists_sweep)

    def beside(self, cells: Sequence[Cell]) -> list[Cell]:
        """Their cells: one for each solver and each question that a grid of `cells` asks."""
        if not self._variants:
            return []
        from rrx.questions import QUESTIONS  # slow to import

        planned, added = {*map(_place, cells)}, []
        for cell in cells:
            if cell.config["problem"]["name"] not in QUESTIONS:
                continue  # a measurement runs no solver
            for other in self._in_place_of(cell):
                if (place := _place(other)) not in planned:
                    planned.add(place)
                    added.append(other)
        return added

    def _add(self, entry: Config, lists_sweep: bool) -> None:
        name = entry.pop("name", None)
        if not isinstance(name, str):
            raise RrxError(
                "with_algorithm takes solvers such as mine.py, dfs or "
                f"{{name: program, command: ...}}, not {self._request.config['with_algorithm']!r}"
            )
        fixed = {"algorithm": name} | {f"algorithm.{key}": entry[key] for key in entry}
        typed = {key: values for key, values in self._request.given.items() if _is_option(key)}
        first = {key: values[0] for key, values in typed.items()}
        config, unknown = self._composer.config(fixed | first, self._request.added)
        for key in sorted(unknown & fixed.keys()):
            if not plugins.is_broken("algorithm", name):  # else its cells will say why
                option = key.removeprefix("algorithm.")
                hint = suggestion(option, config["algorithm"])
                raise RrxError(f"with_algorithm: {name} has no option '{option}'.{hint}")
        grid = Grid(fixed)
        for key in [key for key in typed if key not in unknown and key not in fixed]:
            self.keys.add(key)
            values = typed[key]
            if lists_sweep and len(values) == 1 and isinstance(values[0], list) and values[0]:
                grid.vary({key: values[0]})
            elif len(values) > 1:
                grid.vary({key: values})
            else:
                grid.fix(key, values[0])
        for point in grid.points():
            config, _ = self._composer.config(grid.fixed | point, self._request.added)
            self._variants.append((point, resolved(config, "algorithm")["algorithm"]))

    def _in_place_of(self, cell: Cell) -> Iterator[Cell]:
        shared = {
            key: it for key, it in cell.point.items() if not _is_option(key) and key != "parts"
        }
        for point, node in self._variants:
            other = replace(cell, config=cell.config | {"algorithm": node, "parts": 1}, added=True)
            yield replace(other, point=shared | {"algorithm": other.solver_name} | point)


def _is_option(key: str) -> bool:
    return key.startswith("algorithm.")


def _place(cell: Cell) -> str:
    """What tells a cell from the others of its plan, but for a time limit that is no axis."""
    point = {key: it for key, it in cell.point.items() if not key.startswith("algorithm")}
    config = cell.config | {"hardware": cell.config["hardware"] | {"time_limit": None}}
    return json.dumps([cell.grid, point, config], sort_keys=True)
