import atexit
import os
import sys
from pathlib import Path

import pytest
import system
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("RRX_TEST_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_report_header():
    from rrx.native import cpu

    return f"kernels: {Path(cpu.__file__).parent}, {cpu.supported_isas()}, OpenMP {cpu.HAS_OPENMP}"


def pytest_addoption(parser):
    parser.addoption(
        "--require-needs", action="store_true", help="fail if a test that needs a package skips"
    )


def _needs(item):
    return [name for mark in item.iter_markers("needs") for name in mark.args]


def pytest_runtest_setup(item):
    for name in _needs(item):
        if not system.is_met(name):
            pytest.skip(f"needs {name} ({system.NEEDS[name].how})")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    needs = [system.NEEDS[name] for name in _needs(item)]
    required = item.config.option.require_needs and needs and all(need.in_ci for need in needs)
    if required and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"It must run here. {report.longrepr[2]}"
    return report


def pytest_unconfigure():
    if "reticula" in sys.modules:  # it lists its own types as leaks once Python has ended
        atexit.register(os.dup2, os.open(os.devnull, os.O_WRONLY), 2)


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test reaches the network, or the user's own data and cache folders."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RRX_OFFLINE", "1")
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("RRX_DATA_DIR", raising=False)
        patch.delenv("RRX_CACHE_DIR", raising=False)
        yield


def _shared(folder):
    root = os.environ.get("RRX_TEST_DATA")
    if not root or not Path(root, folder).is_dir():
        pytest.skip(f"RRX_TEST_DATA names no folder that holds {folder}/")
    return Path(root, folder).resolve()


@pytest.fixture(scope="session")
def data_dir():
    """The real data sets."""
    return _shared("data")


@pytest.fixture(scope="session")
def answers_dir():
    """Known answers on the real data sets."""
    return _shared("answers")


@pytest.fixture
def shrunk():
    """Tiny thresholds, so that small graphs are split among threads, blocks and batches."""
    from rrx.native.common.thresholds import shrink

    shrink(True)
    yield
    shrink(False)
