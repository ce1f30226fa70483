import pytest

from rrx.algorithms.engine import plan as planning


@pytest.fixture
def chunks(monkeypatch):
    """The first slots of the chunks, for each pass over walks that was split in time."""
    seen = []

    class Walks(planning.Walks):
        def sweep_in_chunks(self, starts, mended):
            seen.append(starts[:-1].tolist())
            super().sweep_in_chunks(starts, mended)

    monkeypatch.setattr(planning, "Walks", Walks)
    return seen
