import subprocess
import sys
from pathlib import Path

import pytest
from command import COMMAND, TINY, rows

SCRIPT = """
import gc, sys
from rrx.runner import startup
from rrx.runner.execution import supervisor
assert not {"numpy", "polars", "hydra"} & sys.modules.keys()
with startup.importing():
    assert not gc.isenabled()
    import csv
assert gc.isenabled() and gc.get_freeze_count()
"""


def test_a_worker_starts_before_the_slow_imports_and_the_collector_comes_back():
    assert subprocess.run([sys.executable, "-P", "-c", SCRIPT], check=False).returncode == 0


def ask(*words):
    """In a new process, which also says whether it imported the library."""
    script = "import sys, rrx.cli; code = rrx.cli.main(); "
    script += "print('polars' in sys.modules or 'numpy' in sys.modules); sys.exit(code)"
    done = subprocess.run([*COMMAND[:2], "-c", script, *words], capture_output=True, text=True)
    *lines, imported = done.stdout.splitlines()
    return done.returncode, lines, done.stderr, imported == "True"


@pytest.mark.slow
def test_the_worker_does_all_of_a_single_query(rrx):
    words = [*TINY, "hardware.threads=999", "answer=a.csv"]
    code, lines, err, imported = ask(*words)
    assert (code, imported, err.count("cut down threads")) == (0, False, 1)
    written = Path("a.csv").read_text()
    usual = rrx(*words, "results_dir=other").out.splitlines()
    assert [line for line in lines if "Loaded" not in line] == usual[:-2] + usual[-1:]
    assert Path("a.csv").read_text() == written
    same = ("cell", "status", "answer_digest", "threads", "config")
    assert rows().select(same).equals(rows("other").select(same))
    assert "from the store" in ask(*words)[1][-2]


@pytest.mark.slow
def test_a_single_query_whose_worker_is_stopped_leaves_its_row():
    # A measurement builds no index, whose own check of the limit could come first.
    code, _, err, _ = ask(*TINY[:3], "problem=statistics", "hardware.memory_gib=0.01")
    assert (code, "over the limit of 0.01 GiB" in err) == (1, True)
    assert rows()["status"].to_list() == ["out_of_memory"]


@pytest.mark.slow
def test_a_single_query_that_cannot_start_is_left_to_the_command():
    code, _, err, imported = ask("dataset=sfhh")
    assert (code, imported, "RRX_OFFLINE turns downloads off" in err) == (1, True, True)
    assert rows()["status"].to_list() == ["missing_data"]
