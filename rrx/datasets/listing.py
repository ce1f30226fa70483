"""The named data sets of conf/dataset, and which of them are at hand."""

from importlib.resources import files
from typing import Any, cast

import polars as pl

from rrx.datasets import storage


def named_sets() -> dict[str, dict[str, Any]]:
    """The resolved config of each, by name. Their defaults lists are flat."""
    from omegaconf import OmegaConf  # slow to import, and loading a graph does not need it

    folder = files("rrx.conf") / "dataset"
    parts = {
        f"{prefix}{file.name.removesuffix('.yaml')}": OmegaConf.create(file.read_text("utf-8"))
        for prefix, place in (("", folder), ("family/", folder / "family"))
        for file in place.iterdir()
        if file.name.endswith(".yaml")
    }
    configs = {}
    for name, own in sorted(parts.items()):
        bases = [str(base).removesuffix("@_here_") for base in getattr(own, "defaults", ())]
        if any(base.startswith("family/") for base in bases):
            merged = OmegaConf.merge(*(own if base == "_self_" else parts[base] for base in bases))
            configs[name] = cast(dict[str, Any], OmegaConf.to_container(merged, resolve=True))
            del configs[name]["defaults"]
    return configs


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
