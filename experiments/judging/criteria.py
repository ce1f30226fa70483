"""The kinds of criterion on time, memory and counted operations.

Each words itself from its own thresholds, so that the two cannot part. Each decides only if a
whole confidence interval lies on one side of them.
"""

import math
import statistics
from collections.abc import Callable, Iterable
from typing import Any, Literal

from rrx.experiments.claims import FAILS, HOLDS, INCONCLUSIVE, Claim, Ruling
from rrx.experiments.judging import intervals
from rrx.experiments.judging.intervals import UNKNOWN, Bounds, Interval
from rrx.experiments.judging.quantities import Logs, Pick, Quantity, Ratio
from rrx.experiments.judging.rulings import both, confirmed, ruling, untested
from rrx.experiments.rendering import wording
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import number
from rrx.experiments.runs import MEMORY, OPERATIONS, TIME, Runs

Scope = Literal["every", "largest", "best", "typical"]

_NOUNS = {TIME: "time", MEMORY: "memory", OPERATIONS: "count of operations"}
_NOUNS["input_share"] = "input's share of the memory"
_UNITS = {TIME: " s", MEMORY: " GB"}
_NOISE_S = 0.01  # a shorter time is mostly the interpreter's
_AGAINST = "The authors' own program lies outside the criterion."
_LEAST_SEEDS_TO_VARY = 3


def bounded(
    finding: str,
    quantity: Quantity,
    *,
    least: float | None = None,
    most: float | None = None,
    of: str = TIME,
    over: str = "dataset.n",
    scope: Scope = "every",
    points: int = 1,
    cores: int = 0,
    binding: str | None = None,
) -> Claim:
    """A time, a memory or a ratio, at equal k and equal values of `over`.

    A published time is refuted only on as many `cores` as the paper's. A bound on all data sets
    is confirmed only with the `binding` one, which sets it in the published table.
    """
    is_ratio = isinstance(quantity, Ratio)
    unit = "" if is_ratio else _UNITS.get(of, "")
    # How far the truth may lie from a single run: memory repeats well, and instances differ most.
    alone = math.log(1.05 if of not in (TIME, OPERATIONS) else 2 if is_ratio else 1.25)
    criterion = (
        f"The {_NOUNS[of]} of {quantity.label} is {_range(least, most)}{unit} "
        f"{_scope(scope, over, points)}."
        + (f" {binding} must be among them." if binding else "")
        + (f" To refute it takes {cores} cores." if cores else "")
    )

    def check(study: Study) -> Ruling:
        runs = quantity.runs(study)
        logs = _in_scope(_measurable(quantity.logs(study, over, of), runs, over, of), scope)
        margin = 0 if runs.values("published") else alone
        found = {at: intervals.of_mean([*it.values()], margin).exp() for at, it in logs.items()}
        measured = "; ".join(
            f"{wording.setting(over, at)}: {it.text()}{unit}" for (at, _), it in found.items()
        )
        if sum(it.is_known for it in found.values()) < points:
            return untested(runs, measured or "nothing")
        if scope == "typical":
            found = {(None, None): intervals.of_mean(list(map(_mean, logs.values()))).exp()}
            measured = f"{found[None, None].text()} over {len(logs)} data sets"
        elif scope == "best":
            ends = zip(*((it.value, it.low, it.high) for it in found.values()), strict=True)
            found = {(None, None): Interval(*map(max, ends))}
        answers = [it.within(least, most) for it in found.values()]
        measured += f" ({_context(logs, runs)})"
        result = ruling(intervals.at_least(len(answers), answers), measured, _AGAINST)
        if result.verdict == FAILS and margin and max(runs.values("threads"), default=0) < cores:
            return Ruling(INCONCLUSIVE, measured, f"Smaller machine: the paper had {cores} cores.")
        if result.verdict == HOLDS and binding and binding not in {at for at, _ in logs}:
            cause = f"Part of the data: {binding}, which sets the published bound, was not run."
            return Ruling(INCONCLUSIVE, measured, cause)
        return result

    return Claim(finding, criterion, confirmed(check))


def budget(
    finding: str, pick: Pick, seconds: float, gigabytes: float, cores: int, **keys: Any
) -> Claim:
    """A published time and memory. `cores` and `keys` are as for `bounded`."""
    time = bounded(finding, pick, most=seconds, cores=cores, **keys)
    return both(finding, time, bounded(finding, pick, most=gigabytes, of=MEMORY, **keys))


def growth(
    finding: str,
    pick: Pick,
    x: str,
    least: float | None,
    most: float,
    *,
    of: str = OPERATIONS,
    over: str | None = None,
) -> Claim:
    """The power of `x` by which a quantity grows or, if `x` is k, its factor for each step."""
    noun = "factor for each step of k" if x == "k" else f"power of {wording.symbol(x)}"
    criterion = (
        f"Fitted over 3 or more values, the {_NOUNS[of]} of {pick.label} grows by a {noun} that "
        f"is {_range(least, most)}."
    )

    def fit(study: Study, key: str) -> Interval | None:
        runs = pick.runs(study)
        logs = _measurable(pick.logs(study, over or x, key), runs, over or x, key)
        if len(logs) < 3 or (x != "k" and len({k for _, k in logs}) > 1):
            return None
        if not all(map(_is_finished, logs.values())):
            return None  # the slowest points are the ones that go missing
        at_points = runs.where({x: bool}).by(over or x, "k")
        xs = [statistics.fmean(run[x] for run in at_points[at]) for at in logs]
        slopes = [
            statistics.linear_regression(
                xs if x == "k" else list(map(math.log, xs)), [it[seed][0] for it in logs.values()]
            ).slope
            for seed in set.intersection(*map(set, logs.values()))
        ]
        margin = 0 if runs.values("published") else math.inf
        found = intervals.of_mean([(it, it) for it in slopes], margin) if slopes else None
        return found.exp() if found and x == "k" else found

    return _by_both_measures(finding, criterion, pick, fit, (least, most), of, x, "{:.2f}".format)


def variation(finding: str, pick: Pick, than: Pick | None = None, over: str = "dataset.n") -> Claim:
    """That `pick` varies little between instances or, with `than`, more than that does."""
    limits = (None, 0.2) if than is None else (0.01, None)
    bound = "at most 20%" if than is None else f"1% or more above that of {than.label}"
    criterion = (
        f"In counted operations, the deviation of {pick.label} is {bound}. The deviation is the "
        "mean distance of an instance from the others of its size, on a logarithmic scale."
    )

    def deviation(study: Study, key: str) -> Interval | None:
        sides = [it.logs(study, over, key) for it in (pick, than) if it is not None]
        points = [
            at
            for at in _measurable(sides[0], pick.runs(study), over, key)
            if all(len(it.get(at, ())) >= _LEAST_SEEDS_TO_VARY for it in sides)
            and all(_is_finished(it[at]) for it in sides)
        ]
        seeds = [set(side[at]) for side in sides for at in points]
        if not points or not (shared := set.intersection(*seeds)):
            return None
        return intervals.of_values(
            sum(
                sign * statistics.fmean(abs(it[at][seed][0] - _mean(it[at])[0]) for at in points)
                for sign, it in zip((1, -1), sides, strict=False)
            )
            for seed in shared
        )

    form = ("{:.1%}" if than is None else "{:+.1%}").format
    return _by_both_measures(finding, criterion, pick, deviation, limits, OPERATIONS, over, form)


def _by_both_measures(
    finding: str,
    criterion: str,
    pick: Pick,
    statistic: Callable[[Study, str], Interval | None],
    limits: tuple[float | None, float | None],
    of: str,
    axis: str,
    form: Callable[[float], str],
) -> Claim:
    """Judges the statistic of `of`, and shows that of the other measure beside it."""

    def check(study: Study) -> Ruling:
        runs = pick.runs(study)
        if (found := statistic(study, of)) is None:
            return untested(runs)
        parts = {of: found}
        other = TIME if of == OPERATIONS else OPERATIONS
        if all(run.get(OPERATIONS) == run.get(TIME) for run in runs):  # nothing was counted
            parts = {TIME: found}
        elif (beside := statistic(study, other)) is not None:
            parts[other] = beside
        measured = "; ".join(f"by {_NOUNS[key]} {it.text(form)}" for key, it in parts.items())
        setting = wording.settings(runs, dict.fromkeys(["k", axis]))
        measured += f" ({setting}; {_seeds([len(runs.values('seed'))])})"
        return ruling(found.within(*limits), measured, _AGAINST)

    return Claim(finding, criterion, confirmed(check))


def _measurable(logs: Logs, runs: Runs, over: str, of: str) -> Logs:
    times = {at: it.estimate(TIME, "max").interval[1] for at, it in runs.by(over, "k").items()}
    return {at: it for at, it in logs.items() if of != TIME or times[at] >= _NOISE_S}


def _in_scope(logs: Logs, scope: Scope) -> Logs:
    if scope == "typical":  # each data set counts once, at its largest k
        largest_k = dict(sorted(logs, key=lambda at: at[1] or 0))
        return {at: logs[at] for at in largest_k.items()}
    if scope != "largest" or not logs:
        return logs
    largest = max(logs, key=lambda at: (at[0], at[1] or 0))
    return {largest: logs[largest]}


def _is_finished(seeds: dict[int, Bounds]) -> bool:
    return all(low == high for low, high in seeds.values())


def _mean(seeds: dict[int, Bounds]) -> Bounds:
    low, high = (sum(ends) / len(seeds) for ends in zip(*seeds.values(), strict=True))
    return UNKNOWN if math.isnan(low + high) else (low, high)


def _context(logs: Logs, runs: Runs) -> str:
    ks = ", ".join(dict.fromkeys(wording.text(k) for _, k in logs))
    estimated = "; dfs estimated, not run to its end" * bool(runs.values("estimated"))
    return f"k = {ks}; {_seeds(map(len, logs.values()))}{estimated}"


def _seeds(counts: Iterable[int]) -> str:
    spans = sorted(set(counts))
    return (
        " to ".join(dict.fromkeys(map(str, (spans[0], spans[-1])))) + " seed" + "s" * (spans != [1])
    )


def _range(least: float | None, most: float | None) -> str:
    if least is not None and most is not None:
        return f"from {number(least)} to {number(most)}"
    return f"at most {wording.text(most)}" if least is None else f"at least {number(least)}"


def _scope(scope: Scope, over: str, points: int) -> str:
    enough = f" ({points} or more)" * (points > 1)
    if over == "dataset":
        which = "in the geometric mean over the" if scope == "typical" else "on each of the"
        return f"{which} data sets that were run{enough}"
    if scope == "best":
        return f"at the {wording.symbol(over)} where it is greatest"
    return f"at {'every' if scope == 'every' else 'the largest'} {wording.symbol(over)} run{enough}"
