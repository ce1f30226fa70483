"""What the front page says of all verdicts together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rrx.experiments.claims import DATA, FAILS, FINDING, HOLDS, INCONCLUSIVE, UNTESTED, VERDICTS
from rrx.experiments.judging.checks import Checked
from rrx.experiments.published import PAPERS
from rrx.experiments.rendering.section import Section


class Entry(NamedTuple):
    claim: Checked
    folder: str  # of its experiment


@dataclass(frozen=True)
class Overview:
    entries: Sequence[Entry]

    @classmethod
    def of(cls, sections: Sequence[Section]) -> "Overview":
        return cls([Entry(claim, it.folder) for it in sections for claim in it.claims])

    def having(self, *verdicts: str, kind: str = FINDING) -> list[Entry]:
        return [
            it
            for it in self.entries
            if it.claim.verdict.kind == kind and it.claim.verdict.verdict in (verdicts or VERDICTS)
        ]

    def counts(self, kind: str = FINDING, prefix: str = "") -> dict[str, int]:
        entries = (it for it in self.having(kind=kind) if it.folder.startswith(prefix))
        found = Counter(it.claim.verdict.verdict for it in entries)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def papers(self) -> list[tuple[str, str, dict[str, int]]]:
        """The authors and title of each paper that has findings here, and their verdicts."""
        counts = {citation: self.counts(prefix=f"{name}/") for name, citation in PAPERS.items()}
        return [
            (citation.partition(', "')[0], citation.split('"')[1], found)
            for citation, found in counts.items()
            if any(found.values())
        ]

    @property
    def confirmed(self) -> list[Entry]:
        return [it for it in self.having(HOLDS) if it.claim.main]

    @property
    def refuted(self) -> list[Entry]:
        return sorted(self.having(FAILS), key=lambda it: not it.claim.main)

    @property
    def refuted_data(self) -> dict[str, list[Entry]]:
        return _by_cause(self.having(FAILS, kind=DATA))

    @property
    def open(self) -> dict[str, list[Entry]]:
        return _by_cause(self.having(INCONCLUSIVE, UNTESTED))

    @property
    def repeated(self) -> list[Entry]:
        """The findings that two or more blocks of seeds decide, each by itself."""
        return [it for it in self.having() if it.claim.decided_blocks > 1]

    @property
    def flipping(self) -> list[Entry]:
        return [it for it in self.having() if it.claim.flips]


def _by_cause(entries: list[Entry]) -> dict[str, list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.claim.verdict.cause.partition(":")[0], []).append(entry)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))
