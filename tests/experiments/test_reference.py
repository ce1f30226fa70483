"""The committed reproduction: its rows give its verdicts, and its pages fit a screen."""

import csv
import html
import json
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import astuple
from pathlib import Path

import polars as pl
import pytest

from rrx.experiments.claims import FAILS, FINDING, HOLDS, UNTESTED, VERDICTS
from rrx.experiments.plotting.panels import panels_of
from rrx.experiments.plotting.specs import plots_of
from rrx.experiments.rendering.overview import Overview
from rrx.experiments.rendering.report import plans_in
from rrx.experiments.rendering.section import section_of
from rrx.experiments.rendering.study import read_plan, study_of
from rrx.runner.store import read_rows

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "results/reference"
BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
# Loads each page in a frame of the given size, and writes down how it is laid out.
HARNESS = """<body><script>
const found = [];
for (const [page, width, height] of %s) {
  const frame = Object.assign(document.createElement("iframe"), {src: page, width, height});
  frame.onload = () => {
    const inner = frame.contentDocument, root = inner.documentElement;
    const summary = inner.getElementById("summary");
    found.push({page, width, height, overflow: root.scrollWidth - root.clientWidth,
      broken: [...inner.images].filter(image => !image.naturalWidth).length,
      summary: summary ? summary.getBoundingClientRect().bottom : 0});
    document.title = JSON.stringify(found);
  };
  document.body.append(frame);
}
</script>"""


@pytest.fixture(scope="module")
def sections():
    rows = read_rows(REFERENCE)
    return [
        section_of(study_of(read_plan(path), rows, REFERENCE), folder)
        for folder, path in plans_in(REFERENCE).items()
    ]


@pytest.mark.slow
def test_its_rows_alone_give_its_verdicts(sections):
    assert not (REFERENCE / "answers").exists()
    with (REFERENCE / "verdicts.csv").open(encoding="utf-8") as file:
        committed = [tuple(row) for row in csv.reader(file)][1:]
    assert [astuple(it.verdict) for section in sections for it in section.claims] == committed


@pytest.mark.slow
def test_it_is_whole_and_few_findings_are_untested(sections):
    statuses = sum((section.study.statuses for section in sections), Counter())
    assert statuses.keys() <= {"ok", "timeout", "missing_data"}
    assert not any(section.study.disagreements or section.study.mixed for section in sections)
    assert Overview.of(sections).counts()[UNTESTED] <= 14


@pytest.mark.slow
def test_no_block_of_seeds_turns_a_verdict(sections):
    overview = Overview.of(sections)
    assert overview.flipping == []
    assert {it.claim.verdict.verdict for it in overview.repeated} >= {HOLDS, FAILS}


def test_a_panel_has_points_and_one_time_limit(sections):
    plots = [(each.study, plot) for each in sections for plot in plots_of(each.study)]
    for panel in (it for study, plot in plots for it in panels_of(study, plot)):
        assert panel.has_points
        assert len(panel.time_limits) < 2
        finished = (it for line in panel.series.values() for it in line.values() if it.finished)
        assert all(it.least < limit for it in finished for limit in panel.time_limits)


def test_it_is_small_and_names_no_vertex_and_no_folder():
    stored = [*REFERENCE.glob("runs/*/*"), *REFERENCE.rglob("plan.json")]
    assert sum(path.stat().st_size for path in stored) < 4 * 2**20
    rows = pl.read_parquet(REFERENCE / "runs/**/*.parquet")
    assert rows["notes"].is_null().all()
    assert not rows["sources"].str.contains("[", literal=True).any()
    assert not rows.select(
        pl.any_horizontal(pl.col(pl.String).str.contains('[ "]/\\w')).any()
    ).item()


def test_the_readme_has_its_counts(sections):
    counts = Overview.of(sections).counts(FINDING)
    row = " | ".join(str(counts[verdict]) for verdict in VERDICTS)
    assert f"| {row} |" in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.needs("chromium")
def test_its_pages_fit_a_desktop_and_a_phone(tmp_path):
    pages = [REFERENCE / "index.html", *REFERENCE.rglob("page.html")]
    views = [(page.as_uri(), *size) for page in pages for size in ((1366, 768), (375, 667))]
    (harness := tmp_path / "harness.html").write_text(HARNESS % json.dumps(views))
    flags = ["--headless", "--no-sandbox", "--allow-file-access-from-files", "--dump-dom"]
    flags += [f"--user-data-dir={tmp_path}", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND"]
    done = subprocess.run([BROWSER, *flags, harness], capture_output=True, text=True, timeout=120)
    found = json.loads(html.unescape(re.search("<title>(.*)</title>", done.stdout)[1]))
    assert len(found) == len(views)
    assert [it for it in found if it["overflow"] or it["broken"]] == []
    assert 0 < max(it["summary"] for it in found if it["width"] > 1000) <= 768
