import subprocess
import sys

SCRIPT = """
import gc, sys
from rrx.runner import startup
from rrx.runner.execution import supervisor
assert not {"numpy", "polars", "hydra"} & sys.modules.keys()
with startup.importing():
    assert not gc.isenabled()
assert gc.isenabled() and gc.get_freeze_count()
"""


def test_a_worker_starts_before_the_slow_imports_and_the_collector_comes_back():
    assert subprocess.run([sys.executable, "-P", "-c", SCRIPT], check=False).returncode == 0
