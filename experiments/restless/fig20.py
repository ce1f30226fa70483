"""The two bounds on the number of steps, as formulas. Nothing is run."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from rrx.experiments.claims import Claim, Ruling
from rrx.experiments.figure import Figure, line_style
from rrx.experiments.judging.rulings import ruling
from rrx.experiments.rendering.study import Study
from rrx.experiments.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

M, DELTA = 10**6, 5
KS = range(5, 41, 5)
DISTANCES: dict[str, Callable[[int], float]] = {
    "d = k/2": lambda k: k / 2,
    "d = k − 1": lambda k: k - 1,
    "d = k + 1": lambda k: k + 1,
    "d = 2k": lambda k: 2 * k,
}


def sieve_steps(k: int) -> float:
    return 2.0**k * k * M * DELTA


def zschoche_steps(k: int, d: float) -> float:
    return float(4.0 ** (k - d) * (k - d) ** 2 * M**3 * DELTA)


def _crossing(_study: Study) -> Ruling:
    first = next(k for k in range(1, 100) if zschoche_steps(k, 2 * k) < sieve_steps(k))
    cause = f"By the paper's own formulas, Zschoche's bound is first lower at k = {first}."
    return ruling(first in (12, 13), f"it is first lower at k = {first}", cause)


CLAIMS = [
    Claim(
        "At d = 2k, the sieve's bound on steps meets Zschoche's at k = 12.",
        "With the paper's formulas, m = 1,000,000 and Δ = 5, Zschoche's bound is first lower at "
        "k = 12 or 13.",
        _crossing,
        timed=False,
        where="Appendix E, Figure 20",
    )
]


def _draw(panels: Sequence["Axes"]) -> None:
    for axes, (title, distance) in zip(panels, DISTANCES.items(), strict=True):
        axes.plot(KS, [sieve_steps(k) for k in KS], label="sieve", **line_style(0))
        steps = [zschoche_steps(k, distance(k)) for k in KS]
        axes.plot(KS, steps, label="Zschoche", **line_style(1))
        axes.set(title=title, xlabel="Path vertices k", ylabel="Steps", yscale="log")
    panels[0].legend()


def exhibits(study: Study) -> Iterator[Figure | Table]:
    notes = [
        "The sieve's bound is 2^k k m Δ, and Zschoche's is 4^(k − d) (k − d)^2 m^3 Δ, where d is "
        "the length of a shortest temporal path; m = 1,000,000 and Δ = 5. No path exists where d "
        "exceeds k, so the last two cases are formal."
    ]
    yield Figure("fig20", study.title, _draw, len(DISTANCES), notes=notes)
    rows = [[k, sieve_steps(k), *(zschoche_steps(k, d(k)) for d in DISTANCES.values())] for k in KS]
    header = ["k", "Sieve", *(f"Zschoche, {name}" for name in DISTANCES)]
    yield Table("fig20", f"{study.title}: plotted values", header, rows, notes, folded=True)
