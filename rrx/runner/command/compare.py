"""`rrx compare`: the answers and times of two stores, instance by instance.

A *build* is a solver with one set of options, in one version, on one kind of hardware. Each build
of the first store is compared with its counterparts in the second, and no two are ever pooled.
"""

import json
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from scipy.special import stdtrit

from rrx.errors import RrxError
from rrx.runner.console import counted
from rrx.runner.store import read_runs
from rrx.runner.store.disagreement import by_answer
from rrx.runner.store.rows import Row

_CONFIDENCE = 0.95
_MOST_SHOWN = 20  # instances in one list


@dataclass
class _Build:
    """The runs of one build, by instance."""

    name: str
    options: dict[str, Any]
    runs: dict[str, list[Row]]

    @property
    def sample(self) -> Row:
        return next(iter(self.runs.values()))[0]

    def describe(self) -> str:
        row = self.sample
        options = [f"{key}={value}" for key, value in self.options.items() if value is not None]
        words = [" ".join([self.name, *options]), f"version {row['solver_version'] or 'unknown'}"]
        if row["threads"] is not None:
            words += [counted(row["threads"], "thread"), row["isa"], row["cpu"]]
        return ", ".join(words)


def compare(words: Sequence[str]) -> int:
    """Prints the comparison. Returns 1 if an exact answer has changed, and else 0."""
    if len(words) != 2:
        raise RrxError("rrx compare takes two folders of results, as in rrx compare old new")
    first, second = map(_builds, words)
    pairs = [*_pairs(first, second)]
    if not pairs:
        raise RrxError(f"{words[0]} and {words[1]} have no instance in common")
    print(f"A: {words[0]}\nB: {words[1]}")
    changed = set()
    for a, b in pairs:
        shared = [instance for instance in a.runs if instance in b.runs]
        differing = [it for it in shared if _differ(a.runs[it], b.runs[it])]
        changed |= {it for it in differing if _differ(_exact(a.runs[it]), _exact(b.runs[it]))}
        print("\n" + "\n".join(_lines(a, b, shared, differing)))
    for side, builds, at in (("A", first, 0), ("B", second, 1)):
        for build in builds:
            if not any(build is pair[at] for pair in pairs):
                print(f"\nOnly in {side}: {build.describe()}")
    print(f"\nExact answers changed on {counted(len(changed), 'instance')}.")
    return int(bool(changed))


def _builds(folder: str) -> list[_Build]:
    rows = read_runs(folder)
    if rows.is_empty():
        raise RrxError(f"{folder} holds no runs")
    builds: dict[tuple[object, ...], _Build] = {}
    for row in sorted(rows.iter_rows(named=True), key=lambda row: row["machine"] is None):
        if row["part"] is not None or row["instance"] is None:
            continue
        config = json.loads(row["config"])
        options = {key: value for key, value in config["algorithm"].items() if key != "name"}
        options |= {"parts": config["parts"]} if config["parts"] > 1 else {}
        # Without the version of an older row's plug-in, that of rrx is all that tells builds apart.
        version = row["solver_version"] or row["code_version"]
        solver = json.dumps([row["algorithm"], options, version], sort_keys=True)
        key: tuple[object, ...] = (solver, row["threads"], row["isa"], row["machine"])
        if row["machine"] is None:  # a job that Slurm ended belongs with those that ran
            key = next((known for known in builds if known[0] == solver), key)
        build = builds.setdefault(key, _Build(row["algorithm"], options, defaultdict(list)))
        build.runs[row["instance"]].append(row)
    return [*builds.values()]


def _pairs(first: list[_Build], second: list[_Build]) -> Iterator[tuple[_Build, _Build]]:
    """The builds to compare: those that share an instance, and are most alike."""
    sharing = [(a, b) for a in first for b in second if not a.runs.keys().isdisjoint(b.runs)]
    likeness: list[Callable[[_Build, _Build], bool]] = [
        lambda a, b: PurePath(a.name).name == PurePath(b.name).name,
        lambda a, b: a.name == b.name,
        lambda a, b: all(b.options.get(key, value) == value for key, value in a.options.items()),
        lambda a, b: a.sample["threads"] == b.sample["threads"],
        lambda a, b: a.sample["isa"] == b.sample["isa"],
    ]
    scored = [([alike(a, b) for alike in likeness], a, b) for a, b in sharing]
    for score, a, b in scored:
        if score >= max(other for other, one, two in scored if one is a or two is b):
            yield a, b


def _lines(a: _Build, b: _Build, shared: list[str], differing: list[str]) -> Iterator[str]:
    yield f"A  {a.describe()}\nB  {b.describe()}"
    alone = f"{len(a.runs) - len(shared):,} only in A, {len(b.runs) - len(shared):,} only in B"
    yield f"  {counted(len(shared), 'instance')} in common ({alone})"
    for side, build in (("A", a), ("B", b)):
        statuses = Counter(_status(build.runs[instance]) for instance in shared)
        yield f"  {side}: " + ", ".join(f"{n:,} {status}" for status, n in statuses.most_common())
    both = [(a.runs[instance], b.runs[instance]) for instance in shared]
    solved = [pair for pair in both if _status(pair[0]) == _status(pair[1]) == "ok"]
    yield f"  Time B/A: {_ratio(solved)}"
    unsolved = [pair for pair in both if {*map(_status, pair)} != {"ok"}]
    yield from _listed("Left out of the ratio", unsolved, _outcome)
    yield from _listed("Changed answers", [(a.runs[it], b.runs[it]) for it in differing], _answer)


def _listed(
    title: str, pairs: list[tuple[list[Row], list[Row]]], shown: Callable[[list[Row]], str]
) -> Iterator[str]:
    if pairs:
        yield f"  {title}: {len(pairs):,}"
    for one, other in pairs[:_MOST_SHOWN]:
        yield f"    {_question(one[0])}: A {shown(one)}; B {shown(other)}"
    if len(pairs) > _MOST_SHOWN:
        yield f"    ... and {len(pairs) - _MOST_SHOWN:,} more"


def _ratio(solved: list[tuple[list[Row], list[Row]]]) -> str:
    """The geometric mean of the instances' ratios, with Student's interval of their logarithms."""
    if not solved:
        return "unknown, as no instance was solved by both"
    logs = [_log_time(other) - _log_time(one) for one, other in solved]
    value, over = (
        math.exp(statistics.fmean(logs)),
        f"{counted(len(logs), 'instance')} that both solved",
    )
    if len(solved) == 1 and len(solved[0][0]) == len(solved[0][1]):  # its repeats are the sample
        logs = [_log_time([b]) - _log_time([a]) for a, b in zip(*solved[0], strict=True)]
    if len(logs) == 1:
        return f"{value:.3g} over {over}; an interval needs more"
    quantile = float(stdtrit(len(logs) - 1, (1 + _CONFIDENCE) / 2))
    factor = math.exp(quantile * statistics.stdev(logs) / math.sqrt(len(logs)))
    interval = f"{_CONFIDENCE:.0%} interval {value / factor:.3g} to {value * factor:.3g}"
    return f"{value:.3g} ({interval}) over {over}"


def _log_time(runs: list[Row]) -> float:
    return statistics.fmean(math.log(max(row["solve_s"], 1e-9)) for row in runs)


def _status(runs: list[Row]) -> str:
    """The status of an instance, which is `ok` only if that of all its repeats is."""
    return next((status for status in map(_judged, runs) if status != "ok"), "ok")


def _judged(row: Row) -> str:
    """A row's status. Releases up to 0.2 stored an answer that came after the limit as `ok`."""
    is_limited = row["found"] is not None and json.loads(row["config"])["parts"] == 1
    is_late = is_limited and (row["solve_s"] or 0) > (row["time_limit"] or math.inf)
    return "timeout" if row["status"] == "ok" and is_late else str(row["status"])


def _outcome(runs: list[Row]) -> str:
    if (status := _status(runs)) == "ok":
        return f"{math.exp(_log_time(runs)):.3g} s"
    row = next(row for row in runs if _judged(row) == status)
    is_timed = status == "timeout" and row["solve_s"] is not None and row["time_limit"]
    return f"timeout (> {row['time_limit']:g} s)" if is_timed else status


def _finished(runs: list[Row]) -> list[Row]:
    return [row for row in runs if row["status"] == "ok" and row["found"] is not None]


def _exact(runs: list[Row]) -> list[Row]:
    return [row for row in runs if row["exact"]]


def _differ(one: list[Row], other: list[Row]) -> bool:
    """Whether two runs answered differently. A heuristic's answer may depend on its seed."""
    return any(
        len(by_answer([a, b])) > 1
        for a in _finished(one)
        for b in _finished(other)
        if a["seed"] == b["seed"] or (a["exact"] and b["exact"])
    )


def _answer(runs: list[Row]) -> str:
    row = _finished(runs)[0]
    size = counted(row["answer_rows"] or 0, "row") + ("" if row["exact"] else ", not exact")
    return f"{size} (cell {row['cell'][:12]})"


def _question(row: Row) -> str:
    """An instance in the user's words."""
    point = json.loads(row["point"] or "{}")
    shown = {key: row[key] for key in ("dataset", "problem")} | point | {"seed": row["seed"]}
    return " ".join(
        f"{key}={'null' if value is None else value}"
        for key, value in shown.items()
        if not key.startswith(("algorithm", "hardware"))
    )
