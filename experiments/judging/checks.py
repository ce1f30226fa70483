"""Two checks of a verdict: its criterion on the paper's own table, and on other seeds."""

from dataclasses import dataclass, replace

from rrx.experiments.claims import DATA, FAILS, HOLDS, UNTESTED, Claim, Verdict, judge
from rrx.experiments.rendering.study import Study

BLOCKS = 3


@dataclass(frozen=True)
class Checked:
    verdict: Verdict
    main: bool
    by_table: str | None  # the verdict on the published values, if they bear on the claim
    by_block: tuple[str, ...]  # on each block of seeds alone, if any of them tests it

    @property
    def decided_blocks(self) -> int:
        return sum(it in (HOLDS, FAILS) for it in self.by_block)

    @property
    def flips(self) -> bool:
        return {HOLDS, FAILS} <= {self.verdict.verdict, *self.by_block}


def checked(claim: Claim, study: Study) -> Checked:
    """Block b has the seeds that leave b on division by BLOCKS."""
    by_table, by_block = UNTESTED, []
    if claim.kind != DATA and study.published:
        by_table = judge(claim, replace(study, runs=study.published)).verdict
    if claim.kind != DATA and len(study.runs.values("seed")) >= BLOCKS:
        for block in range(BLOCKS):
            runs = study.runs.where(seed=lambda seed, block=block: seed % BLOCKS == block)
            by_block.append(judge(claim, replace(study, runs=runs)).verdict)
    return Checked(
        judge(claim, study),
        claim.main,
        None if by_table == UNTESTED else by_table,
        tuple(by_block) if set(by_block) - {UNTESTED} else (),
    )
