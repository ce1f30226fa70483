"""Imports run one way, as docs/architecture.md lays them out."""

import ast
import graphlib
import re
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# The kernels, the library's five layers, then the runner.
# A part may import those of its own layer and below, but never in a cycle.
LAYERS = [
    "native conf",
    "arrays clock draws errors graph objectives plugins process resources",
    "readers generators datasets statistics",
    "query solution verify transforms keys answer",
    "algorithms",
    "counting routes questions parts solver",
    "bundling checking runner experiments cli __main__",
]
LEVELS = {part: level for level, layer in enumerate(LAYERS) for part in layer.split()}
# The one exception: the runner asks for the report, which reads the runner's store.
STORE = "rrx.runner.store"


def imported(source):
    """Dotted names, also from inside functions and from `import_module`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would escape these tests"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            yield from re.findall(r"'([\w.]+)'", ast.unparse(node))


@cache
def imports():
    """By module, as it is installed."""
    found = {}
    for folder in ("rrx", "native", "conf", "experiments"):
        for path in (ROOT / folder).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            name = name if folder == "rrx" else f"rrx.{name}"
            found[name] = set(imported(path.read_text("utf-8")))
    for path in ROOT.glob("native/**/*.pyx"):
        names = re.findall(r"^\s*(?:from|c?import) (rrx[\w.]*)", path.read_text("utf-8"), re.M)
        found[f"rrx.native.{path.stem}"] = set(names)
    del found["rrx"]  # the public names, which it imports on first use
    return found


def part_of(name):
    return name.split(".")[1]


def links():
    """Pairs of a module and a name that it imports from another part of rrx."""
    return [
        (module, name)
        for module, names in imports().items()
        for name in names
        if name.startswith("rrx.") and part_of(name) not in (part_of(module), "__version__")
    ]


def cycle_in(pairs):
    sorter = graphlib.TopologicalSorter()
    for pair in pairs:
        sorter.add(*pair)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


@pytest.mark.slow(sanitized=True)
def test_every_part_has_a_layer():
    assert {part_of(module) for module in imports()} == set(LEVELS)


@pytest.mark.slow(sanitized=True)
def test_no_part_imports_a_higher_layer():
    # A public name such as `rrx.solve` has no layer: it is for users, so it counts as the top.
    upward = [
        (module, name)
        for module, name in links()
        if LEVELS.get(part_of(name), len(LAYERS)) > LEVELS[part_of(module)]
    ]
    assert upward == []


def test_parts_form_no_cycle():
    pairs = [pair for pair in links() if not pair[1].startswith(STORE)]
    assert cycle_in((part_of(module), part_of(name)) for module, name in pairs) is None


def test_experiments_read_results_and_never_solve():
    used = {name for module, name in links() if part_of(module) == "experiments"}
    assert {name for name in used if not name.startswith((STORE, "rrx.errors"))} == set()


def test_only_the_runner_knows_hydra():
    knowing = {
        part_of(module)
        for module, names in imports().items()
        if any(name.startswith("hydra") for name in names)
    }
    assert knowing == {"runner"}


@pytest.mark.parametrize(
    "source",
    ["import rrx.a", "from rrx import a", "def f(): importlib.import_module('rrx.a')"],
)
def test_a_cycle_is_seen_through_any_kind_of_import(source):
    pairs = [("rrx.a", "rrx.b"), *(("rrx.b", name) for name in imported(source))]
    assert set(cycle_in(pairs)) == {"rrx.a", "rrx.b"}
