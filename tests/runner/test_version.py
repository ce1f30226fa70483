"""An edit changes the code version if it can change a result or a time, and otherwise not."""

from pathlib import Path

import pytest

import rrx
from rrx import native
from rrx.runner import version

ROOT = Path(__file__).parents[2]
MODULE = '''
"""A module."""
def solve(k):
    """A function."""
    if k < 2:  # a comment
        raise Stop("error", f"k is {k}, too small")
    warnings.warn("mind the gap", stacklevel=1)
    return lookup("earliest arrival")
class Reach:
    def describe_rows(self): return "3 rows"
    def draw(self): return "a line"
    def drawn_source(self): return 17
'''


@pytest.fixture
def version_with(tmp_path, monkeypatch):
    """The version of a made-up package, once the file `path` holds `text`."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(rrx, "__file__", str(tmp_path / "rrx/__init__.py"))
    monkeypatch.setattr(native, "__file__", str(tmp_path / "rrx/native/__init__.py"))

    def write(path, text):
        Path("rrx", path).parent.mkdir(parents=True, exist_ok=True)
        Path("rrx", path).write_text(text)
        return version.code_version.__wrapped__()

    return write


@pytest.mark.parametrize(
    ("path", "old", "new", "counts"),
    [
        ("solver.py", "A module.", "Other words.", False),
        ("solver.py", '"""A function."""', "", False),
        ("solver.py", "# a comment", "\n\n", False),
        ("solver.py", "k is {k}, too small", "k must be 2 or more", False),
        ("solver.py", "mind the gap", "mind the step", False),
        ("solver.py", "k < 2", "k < 3", True),
        ("solver.py", "raise Stop", "raise Other", True),
        ("solver.py", '"error"', '"timeout"', True),
        ("solver.py", "earliest arrival", "latest arrival", True),
        ("solver.py", "def solve(k):", "def solve(", True),
        ("questions/reach.py", "3 rows", "three rows", False),
        ("questions/reach.py", "a line", "a curve", False),
        ("questions/reach.py", "17", "18", True),
        ("statistics/__init__.py", "3 rows", "three rows", True),
        ("answer/summary.py", "17", "18", False),
        ("answer/pictures/new.py", "17", "18", False),
        ("readers/warnings.py", "17", "18", False),
        ("experiments/table.py", "17", "18", False),
        ("runner/command/printing.py", "17", "18", False),
        ("runner/execution/solving.py", "17", "18", True),
        ("unheard_of/experiments/new.py", "17", "18", True),
        ("native/sieve.so", "a comment", "a remark", True),
    ],
)
def test_an_edit(version_with, path, old, new, counts):
    assert old in MODULE
    before = version_with(path, MODULE)
    assert (version_with(path, MODULE.replace(old, new)) != before) == counts


def test_only_edited_files_are_parsed_again_and_a_damaged_cache_does_no_harm(
    version_with, monkeypatch
):
    before, parsed, digest = version_with("solver.py", MODULE), [], version._digest
    monkeypatch.setattr(version, "_digest", lambda *file: parsed.append(file[0]) or digest(*file))
    assert version_with("other.py", "") != before
    assert parsed == ["other.py"]
    Path("rrx/other.py").unlink()
    version._cache_file(Path("rrx").absolute()).write_text("{")
    assert version_with("solver.py", MODULE) == before


def test_every_exclusion_names_something():
    places = (ROOT, ROOT / "rrx")
    assert [p for p in version.EXCLUDED if not any((top / p).exists() for top in places)] == []
