"""The code version: a digest of the code that can change a result or a time.

Every module and kernel counts unless it is excluded here. A module counts by its syntax tree,
without comments, docstrings and the sentences of its errors and warnings.
"""

import ast
import json
import os
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path
from xxhash import xxh3_128_hexdigest

import rrx
from rrx.runner.cells import digest

# Folders and modules below the package that do not count. A module named warnings.py never does.
EXCLUDED = (
    # These only present results.
    *("experiments/", "answer/pictures/", "answer/summary.py", "runner/store/disagreement.py"),
    *("runner/console.py", "runner/execution/progress.py", "runner/execution/status_line.py"),
    *("checking/", "datasets/listing.py", "plugins/user_frames.py"),
    # These choose the configs and fetch the data, both of which a cell's key covers.
    *("bundling/", "cli.py", "conf/", "runner/command/", "runner/configs/"),
    "datasets/download.py",
)
# In these, a function named describe* or draw* only presents. Elsewhere it may compute or sample.
_WITH_PRESENTATION = ("questions/", "answer/presentation.py")
_PRESENTING = re.compile(r"_?(describe|draw)(_\w+)?")


@cache
def code_version() -> str:
    """The version of the installed package, followed by the digest of its code."""
    from rrx import native  # it loads OpenMP, which must wait for a worker's environment

    root, kernels = Path(rrx.__file__).parent, Path(native.__file__).parent
    # In a checkout the kernels lie beside the package, and must count as they do once installed.
    below = _files(kernels, ".so", ()) | _files(kernels, ".py", ())
    files = _files(root, ".py", EXCLUDED) | {f"native/{path}": below[path] for path in below}
    return f"{rrx.__version__}+{digest(_digests(files, _cache_file(root)), 12)}"


def _files(top: Path, suffix: str, excluded: tuple[str, ...]) -> dict[str, bytes]:
    """The content of each file that counts, by its path below `top`."""
    contents = {}
    for folder, _, names in os.walk(top):  # several times as fast as Path.rglob
        for name in names:
            path = f"{folder}/{name}".removeprefix(f"{top}/")
            if name.endswith(suffix) and name != "warnings.py" and not path.startswith(excluded):
                contents[path] = Path(folder, name).read_bytes()
    return contents


def _digests(files: dict[str, bytes], cache_file: Path) -> dict[str, str]:
    """The digest of each file. Parsing them all takes a second, so the digests are cached."""
    try:
        known = dict(json.loads(cache_file.read_bytes()))
    except (OSError, ValueError, TypeError):
        known = {}
    keys = {path: f"{path} {xxh3_128_hexdigest(content)}" for path, content in files.items()}
    current = {key: known.get(key) or _digest(path, files[path]) for path, key in keys.items()}
    if current != known:
        with suppress(OSError):  # a file that is half written is not JSON, and is made again
            cache_file.parent.mkdir(parents=True, exist_ok=True)
            cache_file.write_text(json.dumps(current), "ascii")
    return {path: current[key] for path, key in keys.items()}


def _cache_file(root: Path) -> Path:
    """The cache of one installation, for this Python and these rules."""
    rules = xxh3_128_hexdigest(Path(__file__).read_bytes())
    return (
        user_cache_path("rrx") / "code-v1" / f"{digest([str(root), sys.version, rules], 16)}.json"
    )


def _digest(path: str, content: bytes) -> str:
    if path.endswith(".py"):
        with suppress(SyntaxError, ValueError):
            stripper = _TextStripper(path.startswith(_WITH_PRESENTATION))
            content = ast.dump(stripper.visit(ast.parse(content))).encode()
    return xxh3_128_hexdigest(content)


class _TextStripper(ast.NodeTransformer):
    """A pass over a syntax tree that removes what only a person reads."""

    def __init__(self, has_presentation: bool) -> None:
        self._has_presentation = has_presentation

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST | None:
        presents = self._has_presentation and _PRESENTING.fullmatch(node.name)
        return None if presents else self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        if isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "warnings.warn":
            _blank_sentences(node.value)
        return None if isinstance(node.value, ast.Constant) else node  # a docstring

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        if isinstance(node.exc, ast.Call):
            _blank_sentences(node.exc)
        return node


def _blank_sentences(call: ast.Call) -> None:
    """Blanks the arguments that are text with a space in it. A single word may be a status."""
    for index, argument in enumerate(call.args):
        texts = (each.value for each in ast.walk(argument) if isinstance(each, ast.Constant))
        is_text = isinstance(argument, ast.Constant | ast.JoinedStr | ast.BinOp | ast.IfExp)
        if is_text and any(isinstance(text, str) and " " in text for text in texts):
            call.args[index] = ast.Constant("")
