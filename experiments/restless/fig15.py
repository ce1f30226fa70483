"""Reachability as the separators grow."""

from functools import partial
from itertools import product

import numpy as np

from rrx.experiments.claims import FAILS, INCONCLUSIVE, Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.rulings import located, main, ruling
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _exhibits
from rrx.experiments.restless._case_study import (
    LEAST_DATA_SETS,
    MARGIN,
    by_title,
    claim,
    gains,
    samples,
    signed,
    too_few,
)
from rrx.experiments.restless._curves import RULE, SHARE, TITLES

SHARES = (0.05, 0.1, 0.25)

exhibits = partial(_exhibits.exhibits, rows=RULE)


def _falls(study: Study) -> Ruling:
    settings = product(("random", "degree"), (SHARES[0], SHARES[-1]))
    found = samples(study, *({RULE: rule, SHARE: share} for rule, share in settings))
    if len(found) < LEAST_DATA_SETS:
        return too_few(study)
    drops = {}
    for name, seeds in found.items():
        means = np.mean(list(seeds.values()), axis=2)
        drops[name] = (means[:, 0::2] - means[:, 1::2]).mean(axis=1)
    each = {name: intervals.of_values(it, len(found) + 1) for name, it in drops.items()}
    overall = intervals.of_values(np.concatenate(list(drops.values())), len(found) + 1)
    answers = [overall.within(MARGIN, None), *(it.within(-MARGIN, None) for it in each.values())]
    shown = by_title({name: signed(it) for name, it in each.items()})
    return ruling(
        intervals.at_least(len(answers), answers),
        f"lower by {signed(overall)} in all; {shown}",
        "Reachability does not fall from 5% to 25% of separators.",
    )


def _not_always(study: Study) -> Ruling:
    found = {share: gains(study, share, len(TITLES) * len(SHARES)) for share in SHARES}
    if (count := min(map(len, found.values()))) < LEAST_DATA_SETS:
        return too_few(study)
    answers = [it.interval.within(None, 0) for each in found.values() for it in each.values()]
    measured = ". ".join(f"At {share:.0%}: {by_title(each)}" for share, each in found.items())
    result = ruling(intervals.at_least(1, answers), measured, "Highest degree wins everywhere.")
    if result.verdict == FAILS and count < len(TITLES):
        cause = "Part of the data: highest degree wins on all that are at hand, but some are not."
        return Ruling(INCONCLUSIVE, measured, cause)
    return result


def _lyon_school(study: Study) -> Ruling:
    if (gain := gains(study, 0.1, 1).get("lyonschool")) is None:
        return too_few(study, ["lyonschool"])
    return ruling(gain.interval.within(None, 0), str(gain), "Highest degree wins there too.")


CLAIMS = located(
    "§5.5, Figure 15",
    [
        main(
            claim(
                "More separators reduce reachability.",
                "Averaged over time and both rules, reachability is lower at 25% than at 5%: by "
                f"{MARGIN} or more over all data sets that were run ({LEAST_DATA_SETS} or more), "
                f"and on none is it higher by over {MARGIN}.",
                _falls,
            )
        ),
        claim(
            "Highest-degree separators do not always beat random ones.",
            "At 5%, 10% or 25%, on some data set, mean reachability over time is no lower with "
            "highest-degree separators than with random ones.",
            _not_always,
        ),
        claim(
            "On LyonSchool, 10% of random separators do better than those of highest degree.",
            "Mean reachability over time is no lower with highest-degree separators.",
            _lyon_school,
        ),
    ],
)
