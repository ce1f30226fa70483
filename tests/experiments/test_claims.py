"""Each claim of the papers: on its published table, and on made-up runs of its full grid."""

from dataclasses import replace
from pathlib import Path

import pytest
from made_up import as_the_papers_say, study_of

from rrx.experiments import published
from rrx.experiments.claims import DATA, FAILS, HOLDS, INCONCLUSIVE, UNTESTED, judge
from rrx.experiments.judging.checks import checked
from rrx.experiments.rendering.section import renderer
from rrx.experiments.restless import fig20

FOLDER = Path(published.__file__).parents[1]
MODULES = sorted([*FOLDER.glob("restless/[a-z]*.py"), *FOLDER.glob("motifs/[a-z]*.py")])
CLAIMING = [
    name
    for path in MODULES
    if hasattr(renderer(name := f"{path.parent.name}/{path.stem}"), "CLAIMS")
]
NAMES = [name for name in CLAIMING if name != "restless/fig20"]
# These need no run, or data that nobody has.
BY_THE_TABLE = "On most data sets the feedback numbers are orders of magnitude above the diameter."
METRO = "Madrid metro has the published statistics."


def other_answers(run):
    counts = {key: run[key] + 1 for key in ("stats.fen",) if key in run}
    return counts | {"answer_digest": "same", "found": run["algorithm"] != "dfs"}


def by_rule(run):
    fewer = run.get("dataset.separator_rule") == "degree"
    share = run.get("dataset.separators", 0)
    return {"reached": (1 - share) * run["n"] * (share + 0.1 + 0.2 * (not fewer))}


CONTRARY_WORLDS = [
    lambda run: {"solve_s": 1e5, "held_gb": 200, "input_share": 0.1},
    lambda run: {"solve_s": 1.0} | other_answers(run),
    lambda run: {"solve_s": 1e20 * run["solve_s"] ** 20 if run["solve_s"] < 1e9 else 1},
    lambda run: {"solve_s": 1e9 * run["solve_s"] ** 4},
    lambda run: {"solve_s": 1e4 if run["algorithm"] == "dfs" else 1 + run["seed"] % 2},
    lambda run: {"solve_s": 100.0 if run["algorithm"] == "casteigts" else 1},
    lambda run: {"solve_s": 9 if {"genf1", "powerlaw"} & {*map(str, run.values())} else 1},
    lambda run: {"solve_s": 9 if run["grid"] == "plain" else 1},
    by_rule,
    lambda run: {"reached": run["seed"] % 2 * 50 * (run["dataset"] == "sfhh")},
]


def verdicts(name, change=lambda run: {}, keep=lambda run: True, authors=None):
    """With `authors`, a change of its own, their program repeats each run of `paper`."""
    usual = list(filter(keep, as_the_papers_say(name)))
    runs = [run | change(run) for run in usual]
    if authors is not None:
        own = (run for run in usual if run["algorithm"] == "paper")
        runs += [run | authors(run) | {"algorithm": "authors"} for run in own]
    study = study_of(runs, name)
    claims = (it for it in renderer(name).CLAIMS if it.finding not in (BY_THE_TABLE, METRO))
    return {claim.finding: judge(claim, study) for claim in claims}


def kinds(judged):
    return {it.verdict for it in judged.values()}


@pytest.mark.parametrize("name", CLAIMING)
def test_each_claim_names_its_section(name):
    assert all(claim.where.startswith(("§", "Appendix")) for claim in renderer(name).CLAIMS)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *(("restless/table3", 2), ("restless/table4", 5), ("restless/table5", 1)),
        *(("motifs/table3", 5), ("motifs/table4", 4), ("motifs/table5", 6)),
        *(("motifs/table6", 4), ("motifs/table7", 2), ("motifs/fig10", 3)),
    ],
)
def test_the_papers_own_table_meets_each_criterion_that_it_bears_on(name, count):
    study = replace(study_of([], name), published=renderer(name).PUBLISHED)
    found = [checked(claim, study).by_table for claim in renderer(name).CLAIMS]
    assert [it for it in found if it] == [HOLDS] * count


def test_the_papers_own_table_refutes_its_claim_on_the_feedback_numbers():
    claim = next(it for it in renderer("restless/table7").CLAIMS if it.finding == BY_THE_TABLE)
    verdict = judge(claim, study_of([]))
    assert (verdict.verdict, "at most 12 of the 40" in verdict.cause) == (FAILS, True)
    narrow = [run | {"stats.diameter": 1} for run in as_the_papers_say("restless/table7")]
    assert judge(claim, study_of(narrow)).verdict == HOLDS


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_claims_hold_where_the_runs_are_as_published(name):
    judged = verdicts(name).values()
    if name == "motifs/table3":  # five misses of five do not show that most instances are missed
        judged = [it for it in judged if "missed on 5 of 5" not in it.measured]
    assert [it for it in judged if it.verdict != HOLDS or it.cause] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_finding_can_fail(name):
    """As the paper's own numbers, which need no confirmation."""
    standing = {it.finding for it in renderer(name).CLAIMS if it.kind != DATA} - {BY_THE_TABLE}
    for change in CONTRARY_WORLDS:
        judged = verdicts(name, lambda run, change=change: change(run) | {"published": True})
        assert all(it.cause for it in judged.values() if it.verdict != HOLDS)
        standing -= {finding for finding, it in judged.items() if it.verdict == FAILS}
        if not standing:
            break
    assert not [it for it in standing if "random walks" not in it]


@pytest.mark.parametrize(("missed", "verdict"), [(12, HOLDS), (7, INCONCLUSIVE), (0, FAILS)])
def test_random_walks_are_judged_by_the_share_that_they_miss(missed, verdict):
    pair = [it for it in as_the_papers_say("motifs/table3") if it["grid"] == "walks"][::5]
    runs = [
        run | {"seed": seed, "answer_digest": not run["exact"] and seed < missed}
        for seed in range(12)
        for run in pair
    ]
    assert judge(renderer("motifs/table3").CLAIMS[-1], study_of(runs)).verdict == verdict


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("status", ["missing_data", "not_run", "error", "timeout"])
def test_nothing_is_judged_without_finished_runs(name, status):
    blank = {"status": status, "solve_s": None, "time_limit": 0.5, "m": None, "found": None}
    judged = verdicts(name, lambda run: blank)
    assert kinds(judged) == {UNTESTED}
    assert all(it.cause for it in judged.values())


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_judged_without_runs(name):
    assert kinds(verdicts(name, keep=lambda run: False)) == {UNTESTED}


def test_our_own_algorithms_decide_no_claim_about_time():
    assert kinds(verdicts("restless/fig9", lambda run: {"algorithm": "sieve"})) == {UNTESTED}


def test_times_of_two_machines_are_not_judged():
    mixed = verdicts("restless/fig9", lambda run: {"machine": run["seed"] % 2}).values()
    assert {(it.verdict, "different machines" in it.measured) for it in mixed} == {(UNTESTED, True)}


def test_only_the_authors_program_refutes_a_claim_about_time():
    def verdict(**keys):
        return verdicts("motifs/fig13", slow, **keys)["The two layouts take the same time."].verdict

    def slow(run):
        return {"solve_s": 9 if run["algorithm.layout"] == "genf1" else 1}

    assert verdict() == INCONCLUSIVE
    assert verdict(authors=slow) == FAILS
    assert verdict(authors=lambda run: {}) == HOLDS


@pytest.mark.parametrize(("threads", "verdict"), [(2, INCONCLUSIVE), (24, FAILS)])
def test_a_smaller_machine_refutes_no_published_time(threads, verdict):
    def slow(run):
        return {"solve_s": 1e5, "threads": threads}

    assert kinds(verdicts("motifs/fig16", slow, authors=slow)) == {verdict}


def test_a_bound_on_all_data_sets_needs_the_one_that_sets_it():
    judged = verdicts("restless/table3", keep=lambda run: run["dataset"] != "thiers13")
    bound = judged["At k = 5, reachability takes under a minute on each data set."]
    assert (bound.verdict, "thiers13" in bound.cause) == (INCONCLUSIVE, True)


def test_a_graph_of_another_size_decides_nothing():
    def larger(run):
        return {"edges": run["edges"] + 100}

    assert kinds(verdicts("motifs/table6", larger)) == {UNTESTED}
    assert kinds(verdicts("motifs/table7", larger)) == {UNTESTED, INCONCLUSIVE}


def test_a_graph_of_the_published_size_refutes_its_other_statistics():
    assert kinds(verdicts("restless/table7", other_answers)) == {FAILS}


def test_growth_and_variation_are_judged_by_counted_operations():
    def noisy(run):
        return {"operations": run["solve_s"], "solve_s": 10.0 ** (run["seed"] % 3)}

    judged = verdicts("restless/fig9", noisy)
    for start in ("is linear in the number of edges", "doubles with k", "varies little"):
        (found,) = (it for finding, it in judged.items() if f"time {start}" in finding)
        assert (found.verdict, "by time" in found.measured) == (HOLDS, True)


@pytest.mark.parametrize(("limit", "verdict"), [(0.02, INCONCLUSIVE), (10**4, HOLDS)])
def test_a_baseline_that_timed_out_is_a_lower_bound(limit, verdict):
    stopped = {"status": "timeout", "solve_s": limit, "time_limit": limit}
    judged = verdicts("restless/fig9", lambda run: stopped if run["algorithm"] == "dfs" else {})
    loses = judged["Exhaustive search fails on power-law graphs, where the sieve does not."]
    assert (loses.verdict, "≥" in loses.measured) == (verdict, True)
    ten_hours = judged["Exhaustive search gives no answer within ten hours at k ≥ 10."]
    assert ten_hours.verdict == INCONCLUSIVE


@pytest.mark.parametrize(("steps", "verdict"), [(4e12, HOLDS), (3e12, INCONCLUSIVE)])
def test_an_estimated_search_runs_at_the_highest_rate_seen_and_says_so(steps, verdict):
    search = {"algorithm": "dfs", "algorithm.prune": False, "status": "ok", "dataset": "powerlaw"}
    search |= {"dataset.n": 1000, "dataset.degree": 100, "solve_s": 1.0}
    runs = [search | {"k": 5, "seed": 0, "operations": rate} for rate in (1e7, 1e8)]
    sized = search | {"k": 10, "problem": "search_size", "stats.estimated_steps": steps}
    runs += [sized | {"seed": seed, "operations": None} for seed in range(3)]
    claim = next(it for it in renderer("restless/fig9").CLAIMS if "ten hours" in it.finding)
    found = judge(claim, study_of(runs))
    assert (found.verdict, "estimated" in found.measured) == (verdict, True)


def test_a_job_that_slurm_ended_bounds_no_time_and_spares_the_other_claims():
    ended = {"status": "timeout", "solve_s": None, "time_limit": 36000, "machine": None}
    judged = verdicts(
        "restless/fig9", lambda run: ended if run["algorithm"] == "dfs" else {"machine": "one"}
    )
    assert (
        judged["Exhaustive search gives no answer within ten hours at k ≥ 10."].verdict == UNTESTED
    )
    assert judged["The sieve's time doubles with k."].verdict == HOLDS


def test_separators_are_compared_only_from_the_same_sources():
    judged = verdicts("restless/fig15", lambda run: {"sources": run["dataset.separator_rule"]})
    assert kinds(judged) == {UNTESTED}


@pytest.mark.parametrize(("sources", "verdict"), [(29, UNTESTED), (30, HOLDS)])
def test_the_case_study_needs_thirty_sources(sources, verdict):
    assert kinds(verdicts("restless/fig14", keep=lambda run: run["seed"] < sources)) == {verdict}


def test_a_fit_needs_enough_points_and_its_slowest_one():
    def linear(**keys):
        return next(iter(verdicts("restless/fig9", **keys).values())).verdict

    stopped = {"status": "timeout", "time_limit": 20}
    assert linear(keep=lambda run: run["n"] <= 10**4) == HOLDS
    assert linear(keep=lambda run: run["n"] <= 10**3) == UNTESTED
    assert linear(change=lambda run: stopped if run["n"] > 10**4 else {}) == UNTESTED


@pytest.mark.parametrize(("arcs", "passed"), [(10**6, False), (10**5, True)])
def test_the_crossing_of_the_two_bounds_follows_from_the_formulas(monkeypatch, arcs, passed):
    monkeypatch.setattr(fig20, "M", arcs)
    assert fig20.CLAIMS[0].check(None).passed is passed
