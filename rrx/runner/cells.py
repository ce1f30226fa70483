"""A cell is one run. Its key tells whether the store has it."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

_NO_DATA = "0" * 8


@dataclass(frozen=True)
class Cell:
    """One run of an algorithm on a problem and a data set. It reaches a cluster's node as JSON."""

    config: dict[str, Any]  # dataset, problem, algorithm, hardware, seed and parts
    data_dir: str | None = None
    part: int | None = None  # None for a whole query, and for the merge of its parts

    # Where a plan has it.
    experiment: str | None = None
    grid: str | None = None
    scale: str | None = None
    point: dict[str, Any] = field(default_factory=dict)
    repeat: int = 0
    added: bool = False  # whether its solver is one of `with_algorithm`
    retry: bool = False  # whether it runs again after a timeout at the same limit
    traced: bool = False  # whether the command will want its chains

    # Filled in by `identity.identified`.
    key: str = ""
    graph_key: str = ""  # equal for cells that share a graph
    fingerprint: str | None = None
    solver_version: str | None = None
    plugins: dict[str, Any] = field(default_factory=dict)  # their snapshots, by group
    setup_error: list[str] | None = None  # the status and message of a cell that cannot start

    @property
    def merges(self) -> bool:
        return self.part is None and self.config["parts"] > 1

    @property
    def solver_name(self) -> str:
        """The algorithm's name in rows and reports. An outside program may have a label."""
        node = self.config["algorithm"]
        label = node.get("label") if node["name"] == "program" else None
        return str(node["name"] if label is None else label)

    @property
    def part_keys(self) -> list[str]:
        return [f"{self.key}-{index}" for index in range(self.config["parts"])]

    @property
    def key_without_data(self) -> str:
        """The key that this cell had while its data was missing."""
        whole, dash, part = self.key.partition("-")
        return whole[: -len(_NO_DATA)] + _NO_DATA + dash + part

    def __str__(self) -> str:
        words = [f"{self.experiment}[{self.grid}]"] if self.experiment else []
        names = {group: self.config[group]["name"] for group in ("dataset", "problem", "algorithm")}
        shown = names | self.point | {"seed": self.config["seed"]}
        words += [f"{key}={'null' if value is None else value}" for key, value in shown.items()]
        if self.part is not None:
            words.append(f"part {self.part + 1}/{self.config['parts']}")
        return " ".join(words)


def key_of(facts: object, fingerprint: str | None) -> str:
    return digest(facts, 24) + (_NO_DATA if fingerprint is None else digest(fingerprint, 8))


def digest(value: object, digits: int) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:digits]
