"""The solvers of a study: what they are called, and how each did on each instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from rrx.errors import RrxError
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Phrase
from rrx.experiments.runs import TIME, Runs, is_number

# `paper` alone would read as a value from the paper.
_USUAL_NAMES = {"paper": "paper (reimplemented)", "authors": "authors' program"}
# Where these are not exact, that is for a reason of the query's, such as a simulation.
_NO_HEURISTICS = ("auto", "authors")


class SolverVariant(NamedTuple):
    """An algorithm, and in words the settings that tell it from others of that algorithm."""

    algorithm: str
    variant: str = ""


class Names:
    """The names under which a study shows its algorithms."""

    def __init__(self, study: Study) -> None:
        given = study.config.get("display_names") or {}
        if not isinstance(given, dict) or any(
            isinstance(name, dict | list | None) for name in given.values()
        ):
            raise RrxError(
                f"display_names of {study.name} is a mapping such as {{dfs: Exhaustive search}}"
            )
        self.given = {str(algorithm): str(name) for algorithm, name in given.items()}
        planned = {*study.runs.values("algorithm"), *study.refused.values("algorithm")}
        self.unused = self.given.keys() - planned
        inexact = study.runs.where(status="ok", exact=False).values("algorithm")
        self.heuristics = [name for name in inexact if name not in _NO_HEURISTICS]

    def of(self, solver: SolverVariant) -> Phrase:
        """Its display name. A CSV file has the name of its config, which is what rows have."""
        name = (_USUAL_NAMES | self.given).get(solver.algorithm, solver.algorithm)
        name += " (heuristic)" * (solver.algorithm in self.heuristics)
        shown = ", ".join(filter(None, [name, solver.variant]))
        return Phrase(shown, ", ".join(filter(None, solver)))

    def within(self, keys: Sequence[str], values: Sequence[Any]) -> list[Any]:
        """The values of `keys`, with a display name in place of an algorithm."""
        return [
            self.of(SolverVariant(value)) if key == "algorithm" and value else value
            for key, value in zip(keys, values, strict=True)
        ]


@dataclass(frozen=True)
class Contest:
    """The runs of each solver on each of its instances: one, or repeats that ask the same.

    An instance is left out for all solvers while one of them has yet to run it, since a solver
    would look better without its open cases. `pending` counts those instances.
    """

    results: dict[SolverVariant, dict[str, Runs]]
    pending: int

    @classmethod
    def of(cls, study: Study, runs: Runs, series: Sequence[str] = ()) -> "Contest":
        """An algorithm is several solvers by `series`, or if it ran an instance in several ways."""
        runs = _with_instances(study, runs.where(status=lambda it: it != "missing_data"))
        pending = set(runs.where(status="not_run").values("instance"))
        known = dict.fromkeys([*study.axes, *(key for run in runs for key in run)])
        keys = [key for key in known if is_of_solver(key)]
        results: dict[SolverVariant, dict[str, Runs]] = {}
        for (algorithm,), own in runs.distinct().by("algorithm").items():
            own = own.where(instance=lambda it: it not in pending)
            variant = [*series, *own.splitting(["instance", "seed", *series], keys)]
            for values, alike in own.by(*variant).items():
                solver = SolverVariant(str(algorithm), wording.variant(variant, values))
                results[solver] = {it: each for (it,), each in alike.by("instance").items()}
        return cls(results, len(pending))

    def shared(self, solvers: Sequence[SolverVariant]) -> list[str]:
        """The instances that all of `solvers` were given."""
        first, *others = [self.results[solver] for solver in solvers] or [{}]
        return [instance for instance in first if all(instance in it for it in others)]

    @property
    def notes(self) -> list[str]:
        """Sentences on what makes the solvers' counts less than comparable."""
        shared = len(self.shared(list(self.results)))
        notes = []
        if any(len(runs) > shared for runs in self.results.values()):
            notes.append(
                f"The solvers were given different instances, of which they share {shared:,}."
            )
        if self.pending:
            notes.append(f"{self.pending:,} instance(s) that a solver has yet to run are left out.")
        return notes


def cost(repeats: Runs, key: str = TIME) -> float:
    """The median of `key` on one instance. A run that did not finish counts as infinity."""
    return float(
        median(
            run[key] if run["status"] == "ok" and is_number(run.get(key)) else math.inf
            for run in repeats
        )
    )


def is_of_solver(key: str) -> bool:
    """Whether the key can tell how an instance is solved, and not what it asks."""
    return key.partition(".")[0] in ("algorithm", "hardware", "parts")


def _with_instances(study: Study, runs: Runs) -> Runs:
    """A cell without a row asks what the other solvers were asked at its place in the grid."""
    keys = ["grid", "repeat", *(key for key in study.axes if not is_of_solver(key))]
    placed = []
    for place, alike in runs.by(*keys).items():
        instance = next(iter(alike.values("instance")), repr(place))
        placed += [{**run, "instance": run.get("instance") or instance} for run in alike]
    return Runs(placed)
