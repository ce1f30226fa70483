import pytest

from rrx.runner import hardware

PROFILE = {"name": "large", "threads": 24, "isa": "clmul", "memory_gib": 256, "time_limit": 5}


@pytest.fixture(autouse=True)
def small_machine(monkeypatch):
    monkeypatch.setattr(hardware.machine, "available_threads", lambda: 3)
    monkeypatch.setattr(hardware.machine, "available_memory", lambda: 4 * 2**30)
    monkeypatch.setattr(hardware.cpu, "HAS_OPENMP", True)
    monkeypatch.setattr(hardware.cpu, "supported_isas", lambda: ["portable"])
    hardware._cut_down.cache_clear()
    yield
    hardware._cut_down.cache_clear()


def test_a_profile_is_cut_down_with_one_warning():
    with pytest.warns(UserWarning, match="24 to 3.*256 to 4 GiB.*clmul to portable") as caught:
        limits = {hardware.granted(PROFILE) for _ in range(3)}
    assert (limits, len(caught)) == ({(3, "portable", 4, 5)}, 1)


@pytest.mark.filterwarnings("error")
def test_the_detected_profile_takes_the_machine():
    assert hardware.granted({"name": "detected", "isa": "auto"}) == (3, "portable", 4, None)
