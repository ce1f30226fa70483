"""A paper's finding, the criterion that judges it, and the verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rrx.experiments.rendering.study import Study

VERDICTS = ("holds", "does not hold", "inconclusive", "not tested")
HOLDS, FAILS, INCONCLUSIVE, UNTESTED = VERDICTS
FINDING, DATA = "finding", "data"


class Outcome(NamedTuple):
    """Whether a claim `passed`, or None if the runs do not decide, and what was `measured`."""

    passed: bool | None
    measured: str


@dataclass(frozen=True)
class Ruling:
    """An outcome with any `verdict`, what was `measured`, and its `cause` unless it holds.

    The report groups causes by their words up to the first colon.
    """

    verdict: str
    measured: str
    cause: str = ""

    @property
    def passed(self) -> bool | None:
        """Whether the claim holds, or None if that is open."""
        return {HOLDS: True, FAILS: False}.get(self.verdict)


@dataclass(frozen=True)
class Claim:
    """A `finding` and the `criterion` that judges it, both in words, for the table of verdicts.

    `check` applies the criterion to a study, and returns an `Outcome` or a `Ruling`.

    A `timed` claim rests on times or memory, which compare on one machine only. `where` is the
    paper's section. Its `kind` is `data` if it is about a data set's statistics, which are
    counted apart. If a `main` claim holds, the report says so at its top.
    """

    finding: str
    criterion: str
    check: Callable[[Study], Outcome | Ruling]
    timed: bool = True
    where: str = ""
    kind: str = FINDING
    main: bool = False


@dataclass(frozen=True)
class Verdict:
    experiment: str
    finding: str
    verdict: str
    criterion: str
    measured: str
    scale: str
    kind: str = FINDING
    where: str = ""
    cause: str = ""


def judge(claim: Claim, study: Study) -> Verdict:
    """The verdict on `claim` by the runs of `study`. Times of unlike machines test nothing."""
    ruling: Outcome | Ruling
    if claim.timed and study.mixed:
        mixed = "the runs come from different machines or code versions"
        ruling = Ruling(UNTESTED, mixed, f"Not comparable: {mixed}.")
    else:
        ruling = claim.check(study)
    if not isinstance(ruling, Ruling):
        verdict = UNTESTED if ruling.passed is None else HOLDS if ruling.passed else FAILS
        ruling = Ruling(verdict, ruling.measured, ruling.measured)
    cause = "" if ruling.verdict == HOLDS else ruling.cause
    judged = claim.finding, ruling.verdict, claim.criterion, ruling.measured
    return Verdict(study.name, *judged, study.scale, claim.kind, claim.where, cause)
