"""`./run`, the build's flags, and how tests declare the system packages that they need."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import system

from rrx.native import cpu

pytest_plugins = ["pytester"]
ROOT = Path(__file__).parents[1]

# What bash gained after 3.2, which macOS has.
NEWER_BASH = {
    "globstar and other options": r"\*\*/|shopt -s (globstar|lastpipe|inherit_errexit)",
    "builtins": r"\b(mapfile|readarray|coproc|wait -[nfp]|(declare|local|typeset) -\w*[Aglnu])",
    "expansions": r"\$\{\w+(\[.\])?(\^|,|@[A-Za-z])|\[-\d+\]\}|\{\w+\.\.\w+\.\.",
    "operators": r"\|&|&>>|;;?&|\[\[ -v |\{\w+\}[<>]",
    "variables": r"\b(BASHPID|EPOCHSECONDS|EPOCHREALTIME)\b",
}


@pytest.mark.parametrize("script", ["run", ".ci/lint"])
@pytest.mark.parametrize("feature", NEWER_BASH)
def test_the_scripts_for_every_platform_keep_to_bash_3_2(script, feature):
    assert not re.search(NEWER_BASH[feature], (ROOT / script).read_text())


@pytest.fixture
def checkout(tmp_path):
    """`./run` with an environment in which every program succeeds at once."""
    names = ["setup.py", "pyproject.toml", "constraints.txt", "native/a.so", ".venv/pyvenv.cfg"]
    for name in [*names, ".venv/bin/pip", ".venv/bin/python", ".venv/bin/rrx"]:
        write(tmp_path / name, "#!/bin/sh\n")
    shutil.copy(ROOT / "run", tmp_path)
    return tmp_path


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


def builds(checkout):
    done = subprocess.run([checkout / "run", "rrx"], capture_output=True, text=True, check=True)
    return "Installing the kernels" in done.stderr


def test_run_builds_again_when_any_source_changes(checkout):
    kinds = {path.suffix for path in (ROOT / "native").rglob("*.*")}
    kinds -= {".py", ".pyi", ".pyc", ".so"}
    sources = [f"native/{folder}a{kind}" for kind in kinds for folder in ("", "b/c/d e/")]
    for name in sources:
        write(checkout / name, "")
    assert builds(checkout)
    assert not builds(checkout)
    for name in ["setup.py", *sources]:
        write(checkout / name, "changed")
        assert builds(checkout), name


def test_of_two_runs_at_once_only_one_builds(checkout):
    slow_pip = f'#!/bin/sh\ncase $1 in -IS) exec "{sys.executable}" "$@" ;; -m) sleep 0.1 ;; esac\n'
    write(checkout / ".venv/bin/python", slow_pip)
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(builds, [checkout, checkout])) == [False, True]


APPLE_CLANG = """#!/bin/sh
case " $* " in
*" -Xpreprocessor -fopenmp "* | *" -lomp "*) ;;
*" -fopenmp "*) echo "clang: error: unsupported option '-fopenmp'" >&2; exit 1 ;;
esac
for word; do
    shift
    case $word in -Xpreprocessor) ;; -lomp) set -- "$@" -fopenmp ;; *) set -- "$@" "$word" ;; esac
done
exec {compiler} "$@"
"""


@pytest.mark.skipif(not cpu.HAS_OPENMP or sys.platform != "linux", reason="needs OpenMP on Linux")
@pytest.mark.parametrize(
    ("platform", "apple", "expected"),
    [
        ("darwin", True, (["-Xpreprocessor", "-fopenmp"], ["-lomp"])),
        ("darwin", False, (["-fopenmp"], ["-fopenmp"])),
        ("linux", True, None),
    ],
)
def test_the_build_finds_the_compilers_openmp_flags(
    tmp_path, monkeypatch, platform, apple, expected
):
    pytest.importorskip("Cython", reason="setup.py needs Cython")
    openmp_flags = runpy.run_path(ROOT / "setup.py")["openmp_flags"]
    from distutils.ccompiler import new_compiler  # which setuptools provides

    program = os.environ.get("CC", "cc")
    if apple:
        (tmp_path / "clang").write_text(APPLE_CLANG.format(compiler=program))
        program = f"sh {tmp_path}/clang"
    compiler = new_compiler()
    compiler.set_executables(compiler_so=f"{program} -fPIC", linker_so=f"{program} -shared")
    monkeypatch.setenv("LD_PRELOAD", "")
    assert openmp_flags(compiler, platform) == expected


@pytest.mark.parametrize(
    ("met", "flags", "outcome"),
    [(True, [], "passed"), (False, [], "skipped"), (False, ["--require-needs"], "errors")],
)
def test_a_missing_need_skips_but_fails_in_ci(pytester, monkeypatch, met, flags, outcome):
    monkeypatch.setattr(system, "is_met", lambda _name: met)
    pytester.makeconftest((ROOT / "tests/conftest.py").read_text())
    pytester.makeini("[pytest]\nmarkers = needs")
    pytester.makepyfile("import pytest\n@pytest.mark.needs('simde')\ndef test_it(): pass")
    result = pytester.runpytest("-ra", *flags)
    result.assert_outcomes(**{outcome: 1})
    assert ("libsimde-dev" in result.stdout.str()) != met


def test_a_test_that_looks_for_a_program_declares_it():
    """Otherwise it would skip where CI hides the program, and so never run."""
    for path in ROOT.glob("tests/**/test_*.py"):
        text = path.read_text("utf-8")
        assert "mark.needs(" in text or not re.search(r"shutil\.which\(", text), path
