"""The study in examples/ward.yaml finds what the manual says."""

import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "ward.yaml"


@pytest.mark.slow
def test_one_command_renders_the_wards_study(data_dir, tmp_path):
    keys = [f"experiment={EXAMPLE}", "scale=smoke", f"data_dir={data_dir}"]
    subprocess.run([sys.executable, "-m", "rrx", *keys], cwd=tmp_path, check=True)
    report = tmp_path / "results" / "ward"
    trace, risk, isolate = (
        pl.read_csv(report / f"answer-{grid}.csv") for grid in ("trace", "risk", "isolate")
    )
    assert len(trace) == 11
    assert set(risk["vertex"]) == set(trace["vertex"])
    assert risk["probability"].sum() == pytest.approx(1.1, abs=0.1)
    assert isolate.rows() == [(1115, 1), (1114, 0)]
    assert pl.read_csv(report / "filter.csv")["Most"].to_list() == [71, 68, 62, 11, 0]
    assert pl.read_csv(report / "p_values.csv")["draws"].to_list() == [3] * 10
    assert len([*report.rglob("*.pdf")]) == 5
