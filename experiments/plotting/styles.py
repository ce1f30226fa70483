"""What the plots share in their looks: a solver's colour, the scales and the legend."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from rrx.experiments.figure import line_style
from rrx.experiments.rendering.solvers import SolverVariant
from rrx.experiments.rendering.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Style = dict[str, Any]

_USUAL = {"paper": 0, "dfs": 1, "sieve": 2, "auto": 3}
_LEGEND_LINE_INCHES = 0.15
_LETTERS_AN_INCH = 16


def styles_of(study: Study, solvers: Iterable[SolverVariant]) -> dict[SolverVariant, Style]:
    """The styles of one figure's lines. An algorithm has one colour in all of a study's figures.

    Its variants differ in marker and dashes. In a figure of one algorithm they differ in colour
    too, but take none that another algorithm of the study has.
    """
    algorithms = [str(name) for name in study.runs.values("algorithm")]
    numbers = {name: _USUAL[name] for name in algorithms if name in _USUAL and len(algorithms) > 1}
    free = (number for number in count() if number not in numbers.values())
    solvers = list(dict.fromkeys(solvers))
    for name in (*algorithms, *(solver.algorithm for solver in solvers)):
        if name not in numbers:
            numbers[name] = next(free)
    alone = len({solver.algorithm for solver in solvers}) == 1
    styles = {}
    for solver in solvers:
        number = numbers[solver.algorithm]
        rank = [it for it in solvers if it.algorithm == solver.algorithm].index(solver)
        color = line_style(next(free) if rank and alone else number)["color"]
        styles[solver] = line_style(number + rank) | {"color": color}
    return styles


def scale(wish: str, values: Sequence[float]) -> str:
    """`log` or `linear`, for an axis that shows these values."""
    if min(values) <= 0:
        return "linear"
    return wish if wish != "auto" else "log" if max(values) > 20 * min(values) else "linear"


def add_legend(
    axes: "Axes", entries: Mapping[str, Any], width: float, below: float = 0.45, title: str = ""
) -> None:
    """Puts the legend `below` inches under a panel that is `width` inches wide."""
    from matplotlib.transforms import ScaledTranslation

    shift = ScaledTranslation(0, -below, axes.figure.dpi_scale_trans)
    axes.legend(
        entries.values(),
        # matplotlib hides a name that starts with "_".
        [f" {shortened(name, int(_LETTERS_AN_INCH * width) - 6)}" for name in entries],
        title=title or None,
        title_fontsize=7,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + shift,
        ncols=_legend_columns(entries, width),
        columnspacing=0.8,
        handletextpad=0.2,
        borderaxespad=0,
    )


def legend_inches(names: Sequence[str], width: float) -> float:
    """The height of the legend of these names."""
    return _LEGEND_LINE_INCHES * (len(names) // _legend_columns(names, width))


def _legend_columns(names: Iterable[str], width: float) -> int:
    longest = max(map(len, names), default=0) + 6  # with its line
    return max(1, min(3, int(_LETTERS_AN_INCH * width) // longest))


def shortened(name: str, letters: int) -> str:
    """The name without its middle, if it is too long. The table has the whole name."""
    kept = max(letters - 1, 6)
    return name if len(name) <= kept + 1 else f"{name[: kept // 3]}…{name[kept // 3 - kept :]}"
