import random

import pytest
from counted import talks

import rrx
from rrx.resources import Resources
from rrx.runner.measurements import race

GRAPH = talks(random.Random(0), 12, 40, 30)


@pytest.mark.parametrize("keys", [{"k": 4}, {"direction": "backward"}, {"walks": True}])
def test_the_loop_asks_the_same_question(keys):
    stats = race.race(GRAPH, Resources.granted(), every=2, delta=2, **keys)
    assert (stats["looped"], stats["differing"]) == (6, 0)


def test_a_loop_that_counts_otherwise_shows(monkeypatch):
    monkeypatch.setattr(race, "_by_rrx", lambda *_, **_keys: lambda _source: -1)
    assert race.race(GRAPH, Resources.granted())["differing"] == GRAPH.n


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("delta", [1, 3, None])
def test_walks_agree_with_reticula(delta):
    pytest.importorskip("reticula", reason="reticula has no wheel for this platform")
    keys = {"rival": "reticula", "walks": True, "start": 12, "delta": delta}
    assert race.race(GRAPH, Resources.granted(), min_wait=1, **keys)["differing"] == 0
    with pytest.raises(rrx.RrxError, match="min_wait"):
        race.race(GRAPH, Resources.granted(), **keys)
