"""Plug-ins: a user's algorithms and generators, named by a .py path or by an entry point.

A command never imports one. It asks a `probe` for the options and the digests of the files, and
gives each cell those digests as a snapshot. The worker then runs that very code, or fails the cell.
"""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rrx.errors import PluginError, RrxError, file_path, suggestion
from rrx.plugins.plugin import KINDS, Location, Plugin, sources_of
from rrx.plugins.probe import PluginInfo, probe
from rrx.plugins.sources import SCRIPT

GROUPS = tuple(KINDS)
Snapshot = dict[str, Any]  # `name` as in a config, `origin` and `digests`; it survives JSON

_installed: dict[tuple[str, str], Location] = {}
_loaded: dict[Location, Plugin] = {}
_probed: dict[Location, tuple[dict[str, str], PluginInfo]] = {}
_in_use: dict[tuple[str, str], Plugin] = {}


def installed(group: str) -> list[str]:
    """The names that installed packages offer for `algorithm` or `dataset`."""
    from importlib.metadata import entry_points  # slow to import

    return sorted(entry_points(group=KINDS[group].entry_points).names)


def locate(group: str, name: object) -> Location | None:
    """Where the plug-in `name` is, or None if there is none. It runs none of the user's code."""
    if not isinstance(name, str | os.PathLike):
        return None
    text = str(name)
    if not text.endswith(".py"):
        return _installed.get((group, text)) or _entry_point(group, text)
    path = file_path(group, name)
    if not path.is_file():
        beside = [str(each) for each in path.parent.glob("*.py")]
        raise RrxError(f"{group}={text}: no such file.{suggestion(text, beside)}")
    return Location(group, str(path), SCRIPT, "", str(path.resolve()))


def load(group: str, name: object) -> Plugin | None:
    """The plug-in as its files are now, or as in the snapshot that is in use."""
    if (group, str(name)) in _in_use:
        return _in_use[group, str(name)]
    if (origin := locate(group, name)) is None:
        return None
    if origin not in _loaded or _loaded[origin].sources.edited():
        _loaded[origin] = Plugin(origin)
    return _loaded[origin]


def info_of(origin: Location) -> PluginInfo:
    digests = sources_of(origin).digests()
    if origin not in _probed or _probed[origin][0] != digests:
        _probed[origin] = digests, probe(origin)
    return _probed[origin][1]


def is_broken(group: str, name: str) -> bool:
    origin = locate(group, name)
    return origin is not None and info_of(origin).fault is not None


def config(group: str, name: object, taken: Collection[str]) -> dict[str, Any] | None:
    """The plug-in's config: its name and its options. No option may have a name in `taken`."""
    if (origin := locate(group, name)) is None:
        return None
    info = info_of(origin)
    if info.fault is not None:
        raise PluginError(info.fault)
    check_names(origin, info.options, taken)
    return {"name": origin.name} | info.options


def check_names(origin: Location, options: Collection[str], taken: Collection[str]) -> None:
    for key in options:
        if key in taken:
            raise RrxError(
                f"{origin.name}: rename the option '{key}', as rrx has its own {origin.group}.{key}"
            )


@contextmanager
def using_snapshots(snapshots: Mapping[str, Snapshot]) -> Iterator[None]:
    """A context in which the name of each group's plug-in means the code of its snapshot."""
    try:
        for group, snapshot in snapshots.items():
            _in_use[group, snapshot["name"]] = _from_snapshot(
                Location(*snapshot["origin"]), snapshot["digests"]
            )
        yield
    finally:
        _in_use.clear()


def _from_snapshot(origin: Location, digests: dict[str, str]) -> Plugin:
    if origin in _loaded and digests.items() <= _loaded[origin].sources.digests().items():
        return _loaded[origin]
    sources = sources_of(origin)
    if sources.digests().items() <= digests.items():
        _loaded[origin] = Plugin(origin, sources)
    if sources.digests() != digests:
        raise RrxError(f"{origin.name} changed after the run began; run it again")
    return _loaded[origin]


def _entry_point(group: str, name: str) -> Location | None:
    from importlib.metadata import entry_points  # slow to import

    points = {each.value: each for each in entry_points(group=KINDS[group].entry_points, name=name)}
    if len(points) > 1:
        raise RrxError(f"several packages offer {group}={name}: {', '.join(sorted(points))}")
    if not points:
        return None
    _, point = points.popitem()
    spec = find_spec(point.module.partition(".")[0])
    if spec is None:
        raise PluginError(f"{group}={name} names the module {point.module}, which is not installed")
    place = Path(next(iter(spec.submodule_search_locations or [str(spec.origin)]))).absolute()
    _installed[group, name] = Location(group, name, point.module, point.attr or "", str(place))
    return _installed[group, name]
