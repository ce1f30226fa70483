"""Figures 12 to 15: what their claims share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from rrx.experiments.claims import Claim, Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.intervals import Interval
from rrx.experiments.judging.rulings import main, ruling, untested
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import listed
from rrx.experiments.restless._curves import RULE, SHARE, TITLES, Curves, paired

LEAST_SOURCES, LEAST_DATA_SETS = 30, 3
MARGIN = 0.01


class Gain(NamedTuple):
    """By how much highest-degree separators lower mean reachability below random ones."""

    interval: Interval
    wins: int
    sources: int

    def __str__(self) -> str:
        return f"{signed(self.interval)}, lower for {self.wins} of {self.sources} sources"


def signed(interval: Interval) -> str:
    return interval.text("{:+.3f}".format)


def claim(finding: str, criterion: str, check: Callable[[Study], Ruling]) -> Claim:
    basis = f" Each mean is over {LEAST_SOURCES} or more paired sources at k = 10."
    return Claim(finding, criterion + basis, check, timed=False)


def samples(study: Study, *settings: dict[str, Any]) -> dict[str, dict[int, Curves]]:
    """Of the data sets that have enough sources under all of the settings."""
    found = {name: paired(study, name, *settings) for name in TITLES}
    return {name: seeds for name, seeds in found.items() if len(seeds) >= LEAST_SOURCES}


def too_few(study: Study, names: Iterable[str] = TITLES) -> Ruling:
    """For want of runs on these data sets."""
    runs = study.runs.where(dataset=list(names))
    return untested(runs.where(dataset=runs.where(status="ok").values("dataset")) or runs)


def gains(study: Study, share: float, together: int = len(TITLES)) -> dict[str, Gain]:
    found = {}
    rules = ({SHARE: share, RULE: rule} for rule in ("random", "degree"))
    for name, seeds in samples(study, *rules).items():
        random, degree = np.mean(list(seeds.values()), axis=2).T
        interval = intervals.of_values(random - degree, together)
        found[name] = Gain(interval, int((random > degree).sum()), len(seeds))
    return found


def by_title(values: Mapping[str, object]) -> str:
    return "; ".join(f"{TITLES[name]} {value}" for name, value in values.items())


def only_on(share: float, winners: tuple[str, ...]) -> Claim:
    def check(study: Study) -> Ruling:
        if len(found := gains(study, share)) < LEAST_DATA_SETS:
            return too_few(study)
        answers = {
            name: gain.interval.within(*((MARGIN, None) if name in winners else (None, MARGIN)))
            for name, gain in found.items()
        }
        passed = intervals.at_least(len(answers), list(answers.values()))
        wrong = [name for name, answer in answers.items() if answer is False]
        return ruling(passed, by_title(found), _against(found, wrong, winners))

    names = listed([TITLES[name] for name in winners])
    return main(
        claim(
            f"With {share:.0%} separators, highest degree beats random only on {names}.",
            f"Mean reachability over time is lower with highest-degree separators, by {MARGIN} or "
            f"more, on exactly those of the data sets that were run ({LEAST_DATA_SETS} or more).",
            check,
        )
    )


def _against(found: dict[str, Gain], wrong: list[str], winners: tuple[str, ...]) -> str:
    def sizes(names: Iterable[str]) -> str:
        return listed([f"{TITLES[it]} ({100 * found[it].interval.value:.1f})" for it in names])

    clear = [name for name, gain in found.items() if gain.interval.low > 0]
    parts = [f"It wins on {sizes(clear)}, in percentage points of reach."] * bool(clear)
    if small := [name for name in wrong if name in winners]:
        parts.append(f"On {listed([TITLES[it] for it in small])} the gain is under one point.")
    sources = min(gain.sources for gain in found.values())
    return " ".join([*parts, f"The paper drew 5 sources, and this run {sources}."])
