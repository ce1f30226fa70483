"""The benchmark of `risk` asks Raphtory the same question."""

import numpy as np
import pytest

import rrx
from rrx.resources import Resources
from rrx.runner.measurements import risk_race

GRAPH = rrx.generate("regular", n=30, degree=8, tau=6)
KEYS = {"source": GRAPH.labels[0], "transmission": 0.5}


@pytest.mark.slow
def test_the_estimates_agree_with_raphtorys():
    pytest.importorskip("raphtory", reason="raphtory is not installed")
    stats = risk_race.race(GRAPH, Resources.granted(), **KEYS)
    assert stats["infected"] > 3
    assert stats["largest_z"] < 4.5


def test_a_baseline_that_estimates_otherwise_or_is_missing_shows(monkeypatch):
    monkeypatch.setattr(risk_race, "find_spec", lambda _: None)
    assert "skipped" in risk_race.race(GRAPH, Resources.granted(), **KEYS)
    monkeypatch.setattr(risk_race, "find_spec", lambda _: True)
    monkeypatch.setattr(risk_race, "_by_raphtory", lambda *_: (np.zeros(GRAPH.n), 1))
    assert risk_race.race(GRAPH, Resources.granted(), **KEYS)["largest_z"] > 10


def test_what_raphtory_cannot_simulate_is_refused():
    with pytest.raises(rrx.RrxError, match="no travel times"):
        risk_race.race(rrx.Graph.from_ids([0, 1], [0], [1], [1], [2]), Resources.granted(), 0, 0.5)
