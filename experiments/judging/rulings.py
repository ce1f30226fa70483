"""From answers to verdicts and their causes, and the authors' last word on their own program."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from rrx.experiments.claims import FAILS, HOLDS, INCONCLUSIVE, UNTESTED, Claim, Ruling
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import listed, status_text
from rrx.experiments.runs import OPERATIONS, TIME, Runs

Check = Callable[[Study], Ruling]

_STRADDLES = "Too close to call: the confidence interval lies on both sides of the criterion."
_UNCONFIRMED = (
    "Unconfirmed: our implementation goes against it, but the authors' program has no such run."
)
_AT_ODDS = "Unconfirmed: it holds for our implementation, and not for the authors' program."


def ruling(passed: bool | None, measured: str, against: str) -> Ruling:
    """`against` is the cause if the claim does not hold."""
    if passed is None:
        return Ruling(INCONCLUSIVE, measured, _STRADDLES)
    return Ruling(HOLDS, measured) if passed else Ruling(FAILS, measured, against)


def untested(runs: Runs, measured: str = "nothing") -> Ruling:
    """For want of runs. `runs` are those that the claim would have used."""
    failures = [it for it in runs.values("status") if it not in ("ok", "missing_data")]
    if missing := runs.where(status="missing_data").values("dataset"):
        more = [f"{len(missing) - 4} more"] * (len(missing) > 4)
        cause = f"Missing data: {listed([*missing[:4], *more])}."
    elif failures:
        cause = f"No result: runs ended as {listed(list(map(status_text, failures)))}."
    else:
        cause = f"Not run: this scale has {'too few runs' if runs else 'no run'} at that setting."
    return Ruling(UNTESTED, measured, cause)


def confirmed(check: Check) -> Check:
    """Time and memory belong to a program. So only the authors' can refute a claim about them."""

    def by_both(study: Study) -> Ruling:
        ours = check(study)
        if study.runs.values("published"):
            return ours
        theirs = check(replace(study, runs=_as_paper(study.runs)))
        if theirs.verdict == UNTESTED:
            refuted = ours.verdict == FAILS
            return Ruling(INCONCLUSIVE, ours.measured, _UNCONFIRMED) if refuted else ours
        measured = f"Our implementation: {ours.measured}. The authors' program: {theirs.measured}"
        if ours.verdict == HOLDS and theirs.verdict == FAILS:
            return Ruling(INCONCLUSIVE, measured, _AT_ODDS)
        return replace(ours if ours.verdict == HOLDS else theirs, measured=measured)

    return by_both


def _as_paper(runs: Runs) -> Runs:
    """The authors' runs in the place of `paper`'s. They count nothing, so time stands in."""
    return Runs(
        {**run, "algorithm": "paper", "grid": run["grid"].removesuffix("_authors")}
        | {OPERATIONS: run.get(TIME)}
        for run in runs.where(algorithm="authors")
    )


def both(finding: str, first: Claim, second: Claim) -> Claim:
    """A finding in two parts. It gets the verdict of the part that fares worse."""

    def check(study: Study) -> Ruling:
        parts = [_ruling_on(claim, study) for claim in (first, second)]
        worst = min(parts, key=lambda it: (FAILS, UNTESTED, INCONCLUSIVE, HOLDS).index(it.verdict))
        return replace(worst, measured=". ".join(dict.fromkeys(it.measured for it in parts)))

    return Claim(finding, f"{first.criterion} {second.criterion}", check)


def _ruling_on(claim: Claim, study: Study) -> Ruling:
    found = claim.check(study)
    assert isinstance(found, Ruling)
    return found


def located(where: str, claims: Iterable[Claim]) -> list[Claim]:
    """The claims, in the section `where` unless they name their own."""
    return [replace(claim, where=claim.where or where) for claim in claims]


def main(claim: Claim) -> Claim:
    return replace(claim, main=True)


def needing(cause: str, claim: Claim) -> Claim:
    """The claim, with what keeps a small machine from testing it."""

    def check(study: Study) -> Ruling:
        found = _ruling_on(claim, study)
        is_left_out = found.cause.startswith("Not run")
        return replace(found, cause=f"Beyond this run: it needs {cause}.") if is_left_out else found

    return replace(claim, check=check)
