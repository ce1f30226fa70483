"""What the two Table 7s share: a data set's counts against the published ones."""

from collections.abc import Callable, Mapping
from typing import Any

from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import status_text
from rrx.experiments.runs import Run


def loaded(study: Study, name: str, **where: Any) -> tuple[Run | None, str]:
    """A run that has the data set's counts, or why there is none."""
    runs = study.runs.where(dataset=name)
    why = ", ".join(map(status_text, runs.values("status"))) or "not run"
    return next(iter(runs.where(where, m=bool)), None), why


def differences(counts: Mapping[str, tuple[str, int]]) -> list[str]:
    """Of (published, measured) pairs."""
    return [
        f"{name}: {ours:,}, not {int(theirs):,}"
        for name, (theirs, ours) in counts.items()
        if ours != int(theirs)
    ]


def statistics_claim(
    row: Mapping[str, str],
    criterion: str,
    compare: Callable[[Run], list[str]],
    finished_only: bool = True,
) -> Claim:
    def check(study: Study) -> Outcome:
        run, why = loaded(study, row["name"], **({"status": "ok"} if finished_only else {}))
        if run is None:
            return Outcome(None, why)
        found = compare(run)
        return Outcome(not found, "; ".join(found) or "no difference")

    return Claim(f"{row['dataset']} has the published statistics.", criterion, check, timed=False)
