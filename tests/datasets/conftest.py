import pytest


@pytest.fixture(autouse=True)
def _offline(monkeypatch, tmp_path):
    """No test reaches a real address, or the user's own cache folder."""
    monkeypatch.setenv("RRX_OFFLINE", "1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
