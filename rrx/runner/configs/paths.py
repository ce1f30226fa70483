"""Paths in configs: those that lie beside a YAML file, and those that name many instances."""

import glob
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from rrx.errors import RrxError

_PATH_KEY = re.compile(r"(^|\.)(dataset\.(path|vertices)|algorithm\.\w*binary|data_dir)$")
_CHOICE_KEY = re.compile(r"(^|[./ ])(dataset|problem|(with_)?algorithm(\.name)?|hardware|include)$")
_COMMAND_KEY = re.compile(r"algorithm\.command$")
_PATTERN = re.compile(r"[*?[]")


def resolve_paths(document: yaml.Node, scalars: list[tuple[str, yaml.ScalarNode]]) -> None:
    """Rewrites each path that leads nowhere from here, but does from the document's folder.

    `scalars` are the document's values, with their dotted keys.
    """
    file = Path(document.start_mark.name)
    if not os.path.isfile(file) or (folder := file.absolute().parent) == Path.cwd():  # noqa: PTH113
        return
    folder = folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder
    moved: dict[str, str] = {}
    for key, node in scalars:
        text = node.value
        is_choice = _CHOICE_KEY.search(key) and text.endswith((".py", ".yaml"))
        if is_choice or (_PATH_KEY.search(key) and not node.tag.endswith(":null")):
            node.value = _beside(folder, text)
        elif _COMMAND_KEY.search(key):
            node.value = _command_beside(folder, text)
        if node.value != text:
            node.tag = yaml.SafeLoader.DEFAULT_SCALAR_TAG
            moved |= {text: node.value} if Path(text).suffix else {}
    # Plots and display names refer to a plug-in or a file by its path, so they follow it.
    for node in _mentions(document) if moved else ():
        node.value = moved.get(node.value, node.value)


def instance_files(dataset: Mapping[str, Any]) -> list[str]:
    """The instances that `dataset.path` names as a pattern or a folder; none if it is one graph."""
    text = str(dataset["path"])
    folder = Path(text.removesuffix("/*"))
    if os.path.isdir(folder):  # noqa: PTH112 (Path's may raise)
        if not text.endswith("/*") and (dataset.get("member") or _is_one_graph(folder)):
            return []
        paths = _data_in(folder)
    elif _PATTERN.search(text) and not os.path.exists(text):  # noqa: PTH110
        paths = [*map(Path, glob.glob(text, recursive=True))]  # noqa: PTH207 (it may be absolute)
    else:
        return []
    vertices = dataset.get("vertices") and Path(str(dataset["vertices"])).resolve()
    if not (found := [str(path) for path in paths if path.resolve() != vertices]):
        raise RrxError(f"dataset.path={text} matches no file")
    return sorted(found, key=_numbers_in_order)


def _beside(folder: Path, text: str) -> str:
    def exists(path: str) -> bool:
        return os.path.exists(path) or bool(glob.glob(path, recursive=True))  # noqa: PTH110, PTH207

    there = str(folder / text)
    return there if text and not exists(text) and exists(there) else text


def _command_beside(folder: Path, command: str) -> str:
    try:
        program, *arguments = words = shlex.split(command)
    except ValueError:  # the cell will say what is wrong with it
        return command
    # A program without a slash is sought on the PATH, and only a file is sure to be a path.
    found = [_beside(folder, program) if os.sep in program else program]
    found += [_beside(folder, it) if os.path.isfile(folder / it) else it for it in arguments]  # noqa: PTH113
    return command if found == words else shlex.join(found)


def _mentions(node: yaml.Node, in_report: bool = False) -> Iterator[yaml.ScalarNode]:
    """The keys and values below `plots` and `display_names`."""
    if isinstance(node, yaml.MappingNode):
        for name, value in node.value:
            yield from _mentions(name, in_report)
            yield from _mentions(value, in_report or name.value in ("plots", "display_names"))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _mentions(item, in_report)
    elif in_report and isinstance(node, yaml.ScalarNode):
        yield node


def _is_one_graph(folder: Path) -> bool:
    """Whether the reader makes one graph of the folder: of a feed, of parts, or of one file."""
    from rrx.readers.formats import gtfs, parquet  # slow to import
    from rrx.readers.keys import Keys
    from rrx.readers.unpack import Package

    with suppress(RrxError), parquet.errors_of(folder.name):
        package, has_parts = Package(folder), bool(parquet.parts_in(folder))
        if gtfs.find_feed(package, Keys()) or (has_parts and parquet.parts_table(folder, None)):
            return True
        return bool(package.choose(None))
    return False


def _data_in(folder: Path) -> list[Path]:
    """The folder's data files, without a README and the like; if it has none, its folders."""
    from rrx.readers.unpack import Package  # slow to import

    files = [folder / name for name in Package(folder).data_files]
    return files or [path for path in folder.glob("[!.]*") if path.is_dir()]


def _numbers_in_order(path: str) -> list[Any]:
    """A sort key that puts g2 before g10."""
    return [int(it) if at % 2 else it for at, it in enumerate(re.split(r"([0-9]+)", path))]
