"""Finds the module that renders an experiment: one of the user's own, or one that rrx has."""

import ast
import importlib
import runpy
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from rrx.errors import RrxError

_NAMES = {"exhibits", "CLAIMS", "PUBLISHED"}


def renderer(name: str) -> ModuleType | None:
    """experiments/FAMILY/NAME.py for the experiment FAMILY/NAME, if rrx has one."""
    parts = name.replace("-", "_").split("/")
    if len(parts) < 2 or not all(part.isidentifier() and part[0] != "_" for part in parts):
        return None
    if not Path(__file__).parents[1].joinpath(*parts).with_suffix(".py").is_file():
        return None
    return importlib.import_module(".".join(["rrx.experiments", *parts]))


def is_renderer(path: Path) -> bool:
    """Whether the file defines what a renderer does. A plug-in or a script is not run to see."""
    if not path.is_file():
        return False
    text = path.read_bytes()
    try:
        body = ast.parse(text).body
    except (SyntaxError, ValueError):
        return any(name.encode() in text for name in _NAMES)  # loading it names the line
    for node in body:
        if isinstance(node, ast.FunctionDef):
            defined = {node.name}
        elif isinstance(node, ast.ImportFrom):
            defined = {alias.asname or alias.name for alias in node.names}
        else:
            names = [each for each in ast.walk(node) if isinstance(each, ast.Name)]
            defined = {each.id for each in names if isinstance(each.ctx, ast.Store)}
        if defined & _NAMES:
            return True
    return False


def own_renderer(path: Path) -> ModuleType:
    """The user's file as a module. It can import the modules beside it."""
    module = ModuleType(path.stem)
    sys.path.append(str(path.parent))
    try:
        vars(module).update(runpy.run_path(str(path)))
    finally:
        sys.path.remove(str(path.parent))
    return module


@contextmanager
def naming_faults(path: Path | None) -> Iterator[None]:
    """Turns an exception in the user's renderer at `path` into an error that names its line."""
    try:
        yield
    except Exception as error:
        if path is None or isinstance(error, RrxError):
            raise
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {it.lineno}" for it in frames if it.filename == str(path)]
        raise RrxError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from error
