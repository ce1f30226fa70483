"""The named data sets of conf/dataset, and which of them are at hand."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, cast

import polars as pl

from rrx.datasets import storage
from rrx.errors import one_of


def named_sets() -> dict[str, dict[str, Any]]:
    """The resolved config of each, by name."""
    return {name: named_set(name, {}) for name in _layers()}


def named_set(name: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The resolved config of one, as `dataset=name` with these `overrides` composes it."""
    from omegaconf import OmegaConf  # slow to import, and reading a file does not need it

    # Other keys may depend on a choice, as on `arcs`. Paths and dates are not for interpolation.
    choices = {key: str(value) for key, value in overrides.items() if str(value).isalnum()}
    layers = _layers()[one_of("data set", name, _layers())]
    merged = OmegaConf.merge(*layers, choices)
    config = cast(dict[str, Any], OmegaConf.to_container(merged, resolve=True))
    del config["defaults"]
    return config | dict(overrides)


@cache
def _layers() -> dict[str, list[Any]]:
    """The configs that make each named set, in the order of its defaults list, which is flat."""
    from omegaconf import OmegaConf

    folder = files("rrx.conf") / "dataset"
    parts = {
        f"{prefix}{file.name.removesuffix('.yaml')}": OmegaConf.create(file.read_text("utf-8"))
        for prefix, place in (("", folder), ("family/", folder / "family"))
        for file in place.iterdir()
        if file.name.endswith(".yaml")
    }
    layers = {}
    for name, own in sorted(parts.items()):
        bases = [str(base).removesuffix("@_here_") for base in getattr(own, "defaults", ())]
        if any(base.startswith("family/") for base in bases):
            layers[name] = [own if base == "_self_" else parts[base] for base in bases]
    return layers


def catalogue(data_dir: storage.Folder = None) -> pl.DataFrame:
    """One row for each named set, `at_hand` if its file is in `data_dir`. It downloads nothing.

    A set is `tried` if it was loaded from its file, and `rebuilt` if that file was made anew from
    the publisher's sources.
    """
    rows = [
        {
            "name": name,
            "paper": config["paper"],
            "at_hand": storage.location(config, data_dir).exists(),
            **{key: config[key] for key in ("tried", "file", "url", "licence", "citation")},
            "rebuilt": config.get("rebuilt", False),
        }
        for name, config in named_sets().items()
    ]
    return pl.DataFrame(rows).sort("paper", "file", descending=[True, False])
