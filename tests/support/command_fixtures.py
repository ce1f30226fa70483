"""Fixtures of the folders that test the `rrx` command."""

import warnings
from types import SimpleNamespace

import pytest

from rrx.cli import main


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RRX_DATA_DIR", str(tmp_path / "data"))


@pytest.fixture
def rrx(capsys):
    """Runs the command in this process."""

    def run(*words):
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            code = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
