"""What the two Table 7s share: a data set's counts against the published ones."""

from collections.abc import Callable, Mapping
from typing import Any

from rrx.experiments.claims import DATA, HOLDS, INCONCLUSIVE, Claim, Ruling
from rrx.experiments.judging.rulings import untested
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import status_text
from rrx.experiments.runs import Run

_OTHER_GRAPH = (
    "Unknown preprocessing: the graph here has another size, and the paper does not say enough "
    "to build its own."
)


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


def by_size(differing: list[str]) -> Ruling:
    """Another size refutes nothing: it may come from a step that the paper does not name."""
    if differing:
        return Ruling(INCONCLUSIVE, "; ".join(differing), _OTHER_GRAPH)
    return Ruling(HOLDS, "no difference")


def statistics_claim(
    row: Mapping[str, str], criterion: str, compare: Callable[[Run], Ruling], **where: Any
) -> Claim:
    def check(study: Study) -> Ruling:
        run, why = loaded(study, row["name"], **where)
        return untested(study.runs.where(dataset=row["name"]), why) if run is None else compare(run)

    finding = f"{row['dataset']} has the published statistics."
    return Claim(finding, criterion, check, timed=False, kind=DATA)
