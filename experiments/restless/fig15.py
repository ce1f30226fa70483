"""Reachability as the separators grow."""

from functools import partial
from itertools import pairwise

from rrx.experiments.claims import Outcome
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _reachability
from rrx.experiments.restless._reachability import MARGIN, RULE, SHARE, TITLES

SHARES = (0.05, 0.1, 0.25)

exhibits = partial(_reachability.exhibits, rows=RULE)


def _falls(study: Study) -> Outcome:
    answers, measured = {}, []
    for name, title in TITLES.items():
        curves = [
            [_reachability.judged(study, name, {SHARE: share, RULE: rule}) for share in SHARES]
            for rule in ("random", "degree")
        ]
        if all(map(all, curves)):
            means = [[it.mean for it in filter(None, line)] for line in curves]
            answers[name] = all(a >= b - MARGIN for line in means for a, b in pairwise(line))
            answers[name] &= all(line[0] > line[-1] for line in means)
            random, degree = (", ".join(f"{mean:.4f}" for mean in line) for line in means)
            measured.append(f"{title}: random {random}, degree {degree}")
    return _reachability.on_data_sets(answers, measured)


def _not_always(study: Study) -> Outcome:
    gains = [_reachability.advantages(study, share) for share in SHARES]
    complete = {
        name: [it[name] for it in gains] for name in TITLES if all(name in it for it in gains)
    }
    passed, measured = _reachability.on_data_sets(
        {name: min(line) < MARGIN for name, line in complete.items()},
        [
            f"{TITLES[name]} {', '.join(f'{it:+.3f}' for it in line)}"
            for name, line in complete.items()
        ],
        needed=1,
    )
    # The exception could lie in a data set that was not run.
    return Outcome(None if passed is False and len(complete) < len(TITLES) else passed, measured)


def _lyon_school(study: Study) -> Outcome:
    gain = _reachability.advantages(study, 0.1).get("lyonschool")
    if gain is None:
        return Outcome(None, "LyonSchool is missing, or has too few runs")
    return Outcome(gain < 0, f"{gain:+.3f}")


CLAIMS = [
    _reachability.claim(
        "More separators reduce reachability.",
        "Under both rules, mean reachability over time is lower at 25% than at 5%, and no step "
        f"raises it by over {MARGIN}, on all data sets that were run (3 or more).",
        _falls,
    ),
    _reachability.claim(
        "Highest-degree separators do not always beat random ones.",
        "At 5%, 10% or 25%, on some data set (of 3 or more), mean reachability over time with "
        f"random separators less that with highest-degree ones is below {MARGIN}.",
        _not_always,
    ),
    _reachability.claim(
        "On LyonSchool, 10% of random separators do better than those of highest degree.",
        "Mean reachability over time with random separators less that with highest-degree ones is "
        "below 0.",
        _lyon_school,
    ),
]
