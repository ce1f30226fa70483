"""A paper's finding, the criterion that judges it, and the verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rrx.experiments.rendering.study import Study

HOLDS, FAILS, UNTESTED = VERDICTS = ("holds", "does not hold", "not tested")


class Outcome(NamedTuple):
    """Whether a claim `passed`, or None if the runs do not decide, and what was `measured`."""

    passed: bool | None
    measured: str


@dataclass(frozen=True)
class Claim:
    """A `finding` and the `criterion` that judges it, both in words, for the table of verdicts.

    `check` applies the criterion to a study, and returns the `Outcome`.

    A `timed` claim rests on times or memory, which compare on one machine only.
    """

    finding: str
    criterion: str
    check: Callable[[Study], Outcome]
    timed: bool = True


@dataclass(frozen=True)
class Verdict:
    experiment: str
    finding: str
    verdict: str
    criterion: str
    measured: str
    scale: str


def judge(claim: Claim, study: Study) -> Verdict:
    """The verdict on `claim` by the runs of `study`. Times of unlike machines test nothing."""
    if claim.timed and study.mixed:
        outcome = Outcome(None, "the runs come from different machines or code versions")
    else:
        outcome = claim.check(study)
    verdict = UNTESTED if outcome.passed is None else HOLDS if outcome.passed else FAILS
    return Verdict(
        study.name, claim.finding, verdict, claim.criterion, outcome.measured, study.scale
    )
