"""The whole reproduction at its smallest scale."""

import csv
import os
import subprocess
from itertools import product
from pathlib import Path

import polars as pl
import pytest
from command import COMMAND

from rrx.experiments.claims import VERDICTS

FIGURES = {"restless": [*range(9, 16), 20], "motifs": range(9, 17)}
TABLES = {"restless": [3, 4, 5, 7], "motifs": range(3, 8)}


@pytest.mark.slow
def test_every_experiment_runs_and_renders(tmp_path):
    """With the real data sets if RRX_TEST_DATA has them, else with all of them missing."""
    data = Path(os.environ.get("RRX_TEST_DATA") or tmp_path, "data").resolve()
    environment = os.environ | {"RRX_DATA_DIR": str(data)}
    command = [*COMMAND, "experiment=all", "scale=smoke"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    results = tmp_path / "results"
    statuses = pl.read_parquet(results / "runs/**/*.parquet")["status"]
    assert {"ok"} <= {*statuses} <= {"ok", "timeout", "missing_data"}
    assert "disagree" not in (results / "index.html").read_text(encoding="utf-8")
    kinds = [("fig", FIGURES, ("png", "pdf")), ("table", TABLES, ("md", "csv", "tex"))]
    for kind, numbers, suffixes in kinds:
        for paper in numbers:
            for number, suffix in product(numbers[paper], suffixes):
                path = results / f"{paper}/{kind}{number}/{kind}{number}.{suffix}"
                assert path.stat().st_size > 0
                assert path.name in path.with_name("page.html").read_text(encoding="utf-8")
    with (results / "verdicts.csv").open(encoding="utf-8") as file:
        verdicts = list(csv.DictReader(file))
    assert {it["verdict"] for it in verdicts} == {*VERDICTS}
    assert all(it["where"] and bool(it["cause"]) != (it["verdict"] == "holds") for it in verdicts)
    assert all(it["criterion"] and it["measured"] and it["scale"] == "smoke" for it in verdicts)
