"""Reachability over time."""

from functools import partial
from statistics import fmean

from rrx.experiments.claims import Outcome
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless import _reachability
from rrx.experiments.restless._reachability import TITLES, Curves

WAITS = (5, 20)
STEADY = ("invs13", "sfhh")

exhibits = partial(_reachability.exhibits, rows="dataset.wait")


def _curves(study: Study) -> dict[str, list[Curves]]:
    """Of the data sets that have both waits."""
    found = {}
    for name in TITLES:
        both = [_reachability.judged(study, name, {"dataset.wait": wait}) for wait in WAITS]
        if all(both):
            found[name] = list(filter(None, both))
    return found


def _approaches_one(study: Study) -> Outcome:
    finals = {name: min(it.final for it in both) for name, both in _curves(study).items()}
    finals.pop("lh10", None)
    return _reachability.on_data_sets(
        {name: final >= 0.9 for name, final in finals.items()},
        [f"{TITLES[name]} {final:.3f}" for name, final in finals.items()],
    )


def _sources_differ(study: Study) -> Outcome:
    spread = {name: fmean(it.deviation for it in both) for name, both in _curves(study).items()}
    steady = [spread[name] for name in STEADY if name in spread]
    others = [value for name, value in spread.items() if name not in STEADY]
    measured = "; ".join(f"{TITLES[name]} {value:.3f}" for name, value in spread.items())
    if len(steady) < 2 or len(others) < 2:
        return Outcome(None, f"too few data sets have enough runs: {measured or 'none'}")
    return Outcome(max(steady) < min(others), measured)


CLAIMS = [
    _reachability.claim(
        "Reachability approaches 1 on every data set but LH10.",
        "Final mean reachability is at least 0.9, at Δ = 5 and at Δ = 20, on all other data sets "
        "that were run (3 or more).",
        _approaches_one,
    ),
    _reachability.claim(
        "Sources differ less on InVS13 and SFHH than on the other data sets.",
        "The standard deviation between sources, averaged over time and both Δ, is lower on both "
        "than on each other data set that was run (2 or more).",
        _sources_differ,
    ),
]
