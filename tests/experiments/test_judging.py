"""The intervals, and what they promise of a verdict."""

import math
import random
from collections import Counter

import pytest
from made_up import study_of

from rrx.experiments.claims import FAILS, HOLDS, INCONCLUSIVE, UNTESTED, Claim, Outcome, judge
from rrx.experiments.judging import intervals
from rrx.experiments.judging.checks import checked
from rrx.experiments.judging.criteria import bounded
from rrx.experiments.judging.quantities import Pick

TWICE = bounded("twice", Pick("a", {"side": "a"}) / Pick("b", {"side": "b"}), least=2)


def race(ratios):
    usual = {"status": "ok", "dataset.n": 10, "k": 5, "algorithm": "paper", "published": True}
    return study_of(
        usual | {"seed": seed, "side": side, "solve_s": (1 + seed) * factor}
        for seed, ratio in enumerate(ratios)
        for side, factor in (("a", ratio), ("b", 1))
    )


def test_intervals_are_the_textbook_ones():
    found = intervals.of_values([1, 2, 3, 4, 5])
    assert (found.low, found.value, found.high) == pytest.approx((1.0368, 3, 4.9632), abs=1e-4)
    assert intervals.of_values([1, 2, 3, 4, 5], together=5).high == pytest.approx(6.2556, abs=1e-4)
    assert intervals.of_share(10, 10).low == pytest.approx(0.025**0.1)
    assert intervals.of_share(0, 10).high == pytest.approx(1 - 0.025**0.1)


def test_a_lower_bound_leaves_the_upper_end_open():
    found = intervals.of_mean([(1, 1), (1, math.inf), (1, 1)])
    assert (found.low, found.high) == (1, math.inf)
    assert (found.within(0, None), found.within(None, 5)) == (True, None)


@pytest.mark.parametrize("seeds", [3, 9])
def test_noise_on_the_very_threshold_seldom_decides(seeds):
    rng = random.Random(seeds)
    races = (race(2 * rng.lognormvariate(0, 0.3) for _ in range(seeds)) for _ in range(400))
    counts = Counter(judge(TWICE, study).verdict for study in races)
    assert 0.92 * 400 <= counts[INCONCLUSIVE] < 400


def test_a_data_set_run_at_two_k_counts_once():
    claim = bounded("quick", Pick("a", {}), most=9, over="dataset", scope="typical")
    usual = {"status": "ok", "seed": 0, "algorithm": "paper"}
    cases = [("a", 10, 4), ("a", 5, 1), ("b", 5, 4)]
    study = study_of(usual | {"dataset": name, "k": k, "solve_s": s} for name, k, s in cases)
    assert judge(claim, study).measured.startswith("4 over 2 data sets")


def test_blocks_of_seeds_that_disagree_are_noticed():
    agreeing, split = (checked(TWICE, race([3, 3, last] * 3)) for last in (3, 1))
    assert (agreeing.by_block, agreeing.flips) == ((HOLDS,) * 3, False)
    assert (split.by_block, split.flips) == ((HOLDS, HOLDS, FAILS), True)


@pytest.mark.parametrize(
    ("passed", "verdict", "cause"), [(True, HOLDS, ""), (False, FAILS, "7"), (None, UNTESTED, "7")]
)
def test_a_plain_outcome_still_gives_a_verdict(passed, verdict, cause):
    found = judge(Claim("mine", "any", lambda study: Outcome(passed, "7")), study_of([]))
    assert (found.verdict, found.kind, found.cause) == (verdict, "finding", cause)
