"""`rrx inspect FILE [keys]`: prints how a file would be read, as the config of a data set."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from omegaconf import OmegaConf

from rrx import datasets
from rrx.datasets.loading import own_file, source_keys
from rrx.errors import RrxError
from rrx.readers.detection import proposed_keys
from rrx.readers.files import File
from rrx.readers.keys import Keys
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import literal, parse
from rrx.runner.configs.planning import Planner


def inspect(arguments: Namespace) -> int:
    """Prints the keys that were given or detected, then the graph's size and notes as comments."""
    if len(arguments.words) < 2:
        raise RrxError("rrx inspect needs a file, as in: rrx inspect contacts.csv directed=false")
    _, file, *words = arguments.words
    words = [word.removeprefix("dataset.") for word in (f"path={file}", *words)]
    overrides = [parse(each, False) for each in ("dataset=file", *(f"dataset.{w}" for w in words))]
    (plan,) = Planner(Composer(arguments.config_dir, "config"), overrides).plans()
    config = plan.cells[0].config["dataset"]
    given = Keys(**{key: value for key, value in source_keys(config).items() if key != "vertices"})
    proposed = asdict(proposed_keys(File(own_file(config), given), given))

    shown = {key: config[key] for key in config if any(w.startswith(f"{key}=") for w in words)}
    shown |= {key: value for key, value in proposed.items() if value is not None}
    print("defaults: [file, _self_]", OmegaConf.to_yaml(_escaped(shown)), sep="\n", flush=True)
    graph = datasets.load(config, seed=0)
    for line in "\n".join((f"{graph.n:,} vertices, {graph.m:,} arcs", *graph.notes)).splitlines():
        print(f"# {line}")
    return 0


def _escaped(value: Any) -> Any:
    """The `value` with its texts escaped, so that a config takes none for an interpolation."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_escaped(item) for item in value]
    return literal(value) if isinstance(value, str) else value
