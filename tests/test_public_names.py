"""What users import stays where it is, and says how it is used."""

import dataclasses
import inspect
import re
from importlib import import_module

import pytest

import rrx

# As of 0.1.0.
RELEASED = {
    "rrx": "Answer Graph RrxError generate read_graph solve write_graph",
    "rrx.graph": "Arcs Defaults Graph Label MAX_ARCS MAX_VERTICES check_size",
    "rrx.query": "Objective Output Palette Query",
    "rrx.solution": "Reached SUMMED_STATS Solution Undecided after best_of",
    "rrx.resources": "GIB Resources",
    "rrx.errors": "MemoryLimitError MissingDataError RrxError UnsupportedError file_path flag "
    "one_of positive_number suggestion whole_number",
    "rrx.draws": "Draws",
    "rrx.experiments": "render",
    "rrx.experiments.table": "Table",
    "rrx.experiments.figure": "Figure line_style say_empty",
    "rrx.experiments.claims": "Claim Outcome Verdict judge",
    "rrx.experiments.runs": "Estimate Run Runs Where",
}
PUBLIC = {name: getattr(rrx, name) for name in rrx.__all__ if not name.isupper()}
PUBLIC |= {
    name: getattr(import_module(f"rrx.{module}"), name)
    for module, names in {
        "query": "Palette",
        "solution": "Undecided",
        "draws": "Draws",
        "errors": "MemoryLimitError MissingDataError UnsupportedError",
        "experiments": "render",
        "experiments.table": "Table",
        "experiments.figure": "Figure",
        "experiments.claims": "Claim Outcome",
        "experiments.runs": "Estimate Runs",
    }.items()
    for name in names.split()
}


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_keep_their_places(module):
    found = import_module(module)
    assert [name for name in RELEASED[module].split() if not hasattr(found, name)] == []


def unsaid(thing):
    """What its docstring leaves out. One that opens with "The" names its result."""
    text = vars(thing).get("__doc__") if inspect.isclass(thing) else thing.__doc__
    if not text or text.startswith((f"{thing.__name__}(", "Alias for")):  # as Python makes up
        return ["a docstring"]
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        names = [*signature.parameters]
        if signature.return_annotation not in (None, signature.empty):
            names += [] if re.match(r"(The|An?|Each|Every|Whether) ", text) else ["Returns"]
    elif dataclasses.is_dataclass(thing):
        names = [field.name for field in dataclasses.fields(thing)]
    else:
        names = getattr(thing, "_fields", ())
    named = (name for name in names if name not in ("self", "cls") and name[0] != "_")
    return [name for name in named if not re.search(rf"\b{name}\b", text)]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_its_parameters_and_result_described(name):
    thing = PUBLIC[name]
    gaps = {name: unsaid(thing)}
    for key, member in vars(thing).items() if inspect.isclass(thing) else ():
        function = getattr(member, "__func__", member)
        if key[0] != "_" and inspect.isfunction(function):
            gaps[key] = unsaid(function)
        elif key[0] != "_" and isinstance(member, property) and not member.__doc__:
            gaps[key] = ["a docstring"]
    assert {key: gap for key, gap in gaps.items() if gap} == {}


def test_a_thin_docstring_is_seen():
    def double(number: int, twice: bool) -> int:
        """Doubles `number`."""

    assert unsaid(double) == ["twice", "Returns"]
