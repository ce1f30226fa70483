"""Each claim, on made-up runs of its published grid: it can hold, fail, and be left untested."""

from functools import cache
from pathlib import Path

import polars as pl
import pytest

from rrx.experiments import published
from rrx.experiments.claims import FAILS, HOLDS, UNTESTED, judge
from rrx.experiments.rendering.section import renderer
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import fig20
from rrx.experiments.runs import Runs
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.grids import Grid

FOLDER = Path(published.__file__).parents[1]
MODULES = sorted([*FOLDER.glob("restless/[a-z]*.py"), *FOLDER.glob("motifs/[a-z]*.py")])
NAMES = [f"{path.parent.name}/{path.stem}" for path in MODULES if path.stem != "fig20"]
NEVER_TESTED = ["Madrid metro has the published statistics."]
DATA_SETS = {
    paper: {row["name"]: row for row in published.table(paper, 7)} for paper in published.PAPERS
}
PAPER_KEYS = {
    "algorithm.extraction": "fine_grained",
    "algorithm.preprocess": "none",
    "algorithm.layout": "genf2",
}
EXTRACTION_COSTS = {"none": 1, "fine_grained": 1, "localization": 1, "self_reduction": 7}
DEGREE_WINS = {0.05: ("sfhh", "thiers13"), 0.1: (), 0.25: ("invs15", "lyonschool")}


class MadeUp(Study):
    def answer(self, run):
        return pl.DataFrame({"arrival": [1] * run["reached"]}, {"arrival": pl.Int64})


@cache
def composer():
    return Composer()


@cache
def as_the_papers_say(name):
    node, runs = composer().config({"experiment": name})[0]["experiment"], []
    for title, section in node["grids"].items():
        grid = Grid()
        grid.merge({"set": node["set"]}, name)
        grid.merge(section, title, others=("laptop", "smoke"))
        for point in () if grid.skip else grid.points():
            for repeat in range(grid.repeats):
                run = described(name, grid.fixed | point | {"grid": title, "seed": repeat})
                runs.append(run | measured(name, run))
    return runs


def described(name, settings):
    run = {"algorithm": "auto", "dataset.n": 1000, "dataset.degree": 100} | settings
    ours = run["algorithm"] != "paper"
    run = {key: None if ours else run.get(key, it) for key, it in PAPER_KEYS.items()} | {
        key: value for key, value in run.items() if key not in PAPER_KEYS
    }
    n, arcs = run["dataset.n"], run["dataset.n"] * run["dataset.degree"]
    run |= {"n": n, "m": arcs, "edges": arcs // 2, "tau": 100}
    if row := DATA_SETS[name.split("/")[0]].get(run["dataset"]):
        run |= {"n": int(row["n"]), "m": int(row["m"]), "edges": int(row["m"])}
        run |= {"tau": int(row.get("t") or row["tau"])}
        run |= {f"stats.{key}": int(row[key]) for key in row if row[key].isdigit()}
        run |= {f"stats.fvn_{end}": run.get("stats.fvn", 10**4) for end in ("lower", "upper")}
    return run | {
        "k": run.get("problem.k") or run.get("dataset.motif_size") or run.get("dataset.colors"),
        "delta": run.get("problem.delta"),
        "threads": run.get("hardware.threads", 4),
        "status": "ok",
        "found": True,
        "exact": run["algorithm"] != "random_walk",
        "answer_digest": run["algorithm"],
    }


def measured(name, run):
    k, degree = run["k"] or 1, run["dataset.degree"]
    time = 5e-9 * max(run["m"], 10**6 * (run["dataset"] not in ("regular", "powerlaw"))) * 2**k
    time *= ((run["delta"] or 10) / 10) ** 0.5 * (degree / 100) ** -0.2 / 2
    time *= EXTRACTION_COSTS.get(run["algorithm.extraction"], 1)
    spread = 0.1 if run["algorithm.extraction"] == "self_reduction" else 0.01
    if run["problem"] == "reach" and not run.get("problem.exact"):
        time *= 1.5
    if run["problem"] == "path_motif":
        time, spread = time * (1 if run["algorithm.preprocess"] == "static" else 4), 0.1
    if run["threads"] == 1:
        time *= 2.7 if degree > 20 else 1.9
    if run["algorithm"] == "casteigts" and run["problem"] == "reach":
        time *= run["n"]
    if run["algorithm"] == "dfs":
        time, spread = (time / 9 if run["dataset"] == "regular" else time * 10**8), 1
    return {
        "solve_s": time * (1 + spread * run["seed"]),
        "peak_gb": 1,
        "work_gb": 4 if run["algorithm.layout"] == "genf1" else 1,
        "reached": round(run["n"] * reachability(run)),
    }


def reachability(run):
    share = run.get("dataset.separators")
    if share is None:
        return 0.98 - (0.002 if run["dataset"] in ("invs13", "sfhh") else 0.02) * run["seed"]
    degree = run["dataset.separator_rule"] == "degree"
    gain = degree * (0.03 if run["dataset"] in DEGREE_WINS[share] else -0.03)
    return (1 - share) * (0.9 - 2 * share - gain)


def other_counts(run):
    counts = {key: run[key] + 1 for key in ("n", "stats.n") if key in run}
    return counts | {"stats.diameter": 10**6, "answer_digest": "optimal"}


def degree_always_wins(run):
    return {"reached": 0 if run.get("dataset.separator_rule") == "degree" else run["n"] // 2}


CONTRARY_WORLDS = [
    lambda run: {"solve_s": 1e5, "work_gb": 1},
    lambda run: {"solve_s": 1.0} | other_counts(run),
    lambda run: {"solve_s": 1e20 * run["solve_s"] ** 20 if run["solve_s"] < 1e9 else 1},
    lambda run: {"solve_s": 1e9 * run["solve_s"] ** 4},
    lambda run: {"solve_s": 100.0 if run["algorithm"] == "dfs" else 1 + run["seed"]},
    lambda run: {"solve_s": 100.0 if run["algorithm"] == "casteigts" else 1},
    lambda run: {"solve_s": 9 if "genf1" in run.values() or "powerlaw" in run.values() else 1},
    degree_always_wins,
    lambda run: {"reached": run["seed"] * 50 * (run["dataset"] == "sfhh")},
]


def verdicts(name, change=lambda run: {}, keep=lambda run: True):
    runs = Runs(run | change(run) for run in as_the_papers_say(name) if keep(run))
    study = MadeUp(name, name, "paper", "", {}, [], [], runs, Path())
    claims = [claim for claim in renderer(name).CLAIMS if claim.finding not in NEVER_TESTED]
    return [judge(claim, study) for claim in claims]


@pytest.mark.parametrize("name", NAMES)
def test_claims_hold_where_the_runs_are_as_published(name):
    # On the 25 cities of the published table itself, the FVN is a few times the diameter.
    few_cities = ("calls", "lh10", "invs13", "sfhh")
    others = [it for it in verdicts(name) if it.verdict != HOLDS]
    if name == "restless/table7":
        assert verdicts(name, keep=lambda run: run["dataset"] in few_cities)[0].verdict == HOLDS
        others = [it for it in others if "orders of magnitude" not in it.finding]
    assert not others


@pytest.mark.parametrize("name", NAMES)
def test_each_claim_can_fail(name):
    worlds = zip(*(verdicts(name, change) for change in CONTRARY_WORLDS), strict=True)
    assert not [each[0].finding for each in worlds if all(it.verdict != FAILS for it in each)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("status", ["missing_data", "not_run", "error", "timeout"])
def test_nothing_is_judged_without_finished_runs(name, status):
    blank = {"status": status, "solve_s": None, "time_limit": 0.5, "m": None, "found": None}
    assert {it.verdict for it in verdicts(name, lambda run: blank)} == {UNTESTED}


@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_judged_without_runs(name):
    assert {it.verdict for it in verdicts(name, keep=lambda run: False)} == {UNTESTED}


def test_our_own_algorithms_decide_no_claim_about_time():
    ours = verdicts("restless/fig9", keep=lambda run: run["algorithm"] in ("sieve", "auto"))
    assert {it.verdict for it in ours} == {UNTESTED}


def test_times_of_two_machines_are_not_judged():
    mixed = verdicts("restless/fig9", lambda run: {"machine": run["seed"] % 2})
    assert {(it.verdict, "different machines" in it.measured) for it in mixed} == {(UNTESTED, True)}


@pytest.mark.parametrize(("limit", "verdict"), [(0.02, UNTESTED), (10**4, HOLDS)])
def test_a_baseline_that_timed_out_is_a_lower_bound(limit, verdict):
    stopped = {"status": "timeout", "solve_s": limit, "time_limit": limit}
    judged = verdicts("restless/fig9", lambda run: stopped if run["algorithm"] == "dfs" else {})
    by_finding = {it.finding: it for it in judged}
    loses = by_finding["Exhaustive search fails on power-law graphs, where the sieve does not."]
    assert (loses.verdict, "≥" in loses.measured) == (verdict, True)
    ten_hours = by_finding["Exhaustive search gives no answer within ten hours at k ≥ 10."]
    assert ten_hours.verdict == UNTESTED


def test_a_job_that_slurm_ended_bounds_no_time_and_spares_the_other_claims():
    ended = {"status": "timeout", "solve_s": None, "time_limit": 36000, "machine": None}
    judged = verdicts(
        "restless/fig9", lambda run: ended if run["algorithm"] == "dfs" else {"machine": "one"}
    )
    by_finding = {it.finding: it.verdict for it in judged}
    assert by_finding["Exhaustive search gives no answer within ten hours at k ≥ 10."] == UNTESTED
    assert by_finding["Time doubles with k."] == HOLDS


def test_separators_are_compared_only_from_the_same_sources():
    judged = verdicts("restless/fig15", lambda run: {"sources": run["dataset.separator_rule"]})
    assert {it.verdict for it in judged} == {UNTESTED}


def test_a_fit_needs_enough_points_and_its_slowest_one():
    def linear(**keys):
        return verdicts("restless/fig9", **keys)[0].verdict

    stopped = {"status": "timeout", "time_limit": 20}
    assert linear(keep=lambda run: run["n"] <= 10**4) == HOLDS
    assert linear(keep=lambda run: run["n"] <= 10**3) == UNTESTED
    assert linear(change=lambda run: stopped if run["n"] > 10**4 else {}) == UNTESTED


@pytest.mark.parametrize(("arcs", "passed"), [(10**6, False), (10**5, True)])
def test_the_crossing_of_the_two_bounds_follows_from_the_formulas(monkeypatch, arcs, passed):
    monkeypatch.setattr(fig20, "M", arcs)
    assert fig20.CLAIMS[0].check(None).passed is passed
