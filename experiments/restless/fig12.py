"""Reachability over time."""

from functools import partial
from itertools import product

import numpy as np

from rrx.experiments.claims import Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.rulings import located, ruling
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import listed
from rrx.experiments.restless import _exhibits
from rrx.experiments.restless._case_study import LEAST_DATA_SETS, claim, samples, signed, too_few
from rrx.experiments.restless._curves import TITLES, Curves

WAITS = (5, 20)
STEADY = ("invs13", "sfhh")
NEAR_ONE = 0.9

exhibits = partial(_exhibits.exhibits, rows="dataset.wait")


def _by_data_set(study: Study) -> dict[str, dict[int, Curves]]:
    return samples(study, *({"dataset.wait": wait} for wait in WAITS))


def _approaches_one(study: Study) -> Ruling:
    found = {name: seeds for name, seeds in _by_data_set(study).items() if name != "lh10"}
    if len(found) < LEAST_DATA_SETS:
        return too_few(study)
    # Most sources reach nearly all and a few nearly none. A sample without those few would give
    # too narrow an interval, so one source of each kind is added.
    finals = {
        f"{TITLES[name]} at Δ = {wait}": intervals.of_values(
            [*(curves[side, -1] for curves in seeds.values()), 0, 1], len(found) * len(WAITS)
        )
        for name, seeds in found.items()
        for side, wait in enumerate(WAITS)
    }
    answers = {name: it.within(NEAR_ONE, None) for name, it in finals.items()}
    short = [f"{finals[name].value:.2f} on {name}" for name in finals if answers[name] is False]
    return ruling(
        intervals.at_least(len(answers), list(answers.values())),
        "; ".join(f"{name}: {it.text('{:.2f}'.format)}" for name, it in finals.items()),
        f"The mean over many sources ends at {listed(short)}.",
    )


def _deviations(seeds: list[Curves]) -> Curves:
    """Jackknife pseudo-values, one a source, whose mean and spread are those of the deviation."""
    curves, count = np.array(seeds), len(seeds)
    left_out = [np.delete(curves, one, axis=0).std(axis=0).mean() for one in range(count)]
    return np.array(count * curves.std(axis=0).mean() - (count - 1) * np.array(left_out))


def _sources_differ(study: Study) -> Ruling:
    found = _by_data_set(study)
    pairs = list(product(STEADY, (name for name in found if name not in STEADY)))
    if not found.keys() >= set(STEADY) or len(pairs) < 2 * len(STEADY):
        return too_few(study)
    count = min(map(len, found.values()))
    spread = {name: _deviations(list(seeds.values())[:count]) for name, seeds in found.items()}
    excess = {
        (TITLES[steady], TITLES[other]): intervals.of_values(
            spread[other] - spread[steady], len(pairs)
        )
        for steady, other in pairs
    }
    answers = {pair: it.within(0, None) for pair, it in excess.items()}
    wider = [
        f"on {steady} than on {other}" for (steady, other), it in answers.items() if it is False
    ]
    return ruling(
        intervals.at_least(len(answers), list(answers.values())),
        "; ".join(f"{other} less {steady}: {signed(it)}" for (steady, other), it in excess.items()),
        f"Over {count} sources they differ more {listed(wider)}. The paper drew 5.",
    )


CLAIMS = located(
    "§5.4, Figure 12",
    [
        claim(
            "Reachability approaches 1 on every data set but LH10.",
            f"Final mean reachability is at least {NEAR_ONE}, at Δ = 5 and at Δ = 20, on all other "
            f"data sets that were run ({LEAST_DATA_SETS} or more).",
            _approaches_one,
        ),
        claim(
            "Sources differ less on InVS13 and SFHH than on the other data sets.",
            "The standard deviation between sources, averaged over time and both Δ, is lower on "
            "both than on each other data set that was run (2 or more).",
            _sources_differ,
        ),
    ],
)
