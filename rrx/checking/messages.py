"""What `rrx check` prints."""

import json
from collections.abc import Iterator, Mapping, Sequence

from rrx.checking import brute_force, judging
from rrx.checking.algorithm import Coverage, Failure
from rrx.checking.brute_force import Instance
from rrx.checking.generator import Sample
from rrx.runner.console import counted

_REASONS_SHOWN = 3


def passed(name: str, coverages: Mapping[str, Coverage], repeats: int) -> Iterator[str]:
    width = max(map(len, coverages))
    for problem, coverage in coverages.items():
        if coverage.taken:
            counts = {"right": coverage.exact, "sound but not exact": coverage.inexact}
            counts["refused"] = coverage.refusals.total()
            text = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        else:
            reasons = [reason for reason, _ in coverage.refusals.most_common(_REASONS_SHOWN)]
            text = f"refused: {'; '.join(reasons)}" if reasons else "not tried in the time"
        yield f"  {problem:{width}}  {text}"
    taken = [coverage for coverage in coverages.values() if coverage.taken]
    count = counted(sum(coverage.taken for coverage in taken), "instance")
    if any(coverage.taken < repeats for coverage in taken):
        yield f"The time ran out before {repeats:,} of each; repeats={repeats} waits for them."
    if not taken:
        yield f"{name} refused every instance, so nothing was checked."
    elif any(coverage.inexact for coverage in taken):
        yield f"{name} is sound on {count}. Where it says it is not exact, it may miss paths."
    else:
        yield f"{name} agrees with brute force on {count} of {counted(len(taken), 'problem')}."


def failed(name: str, failure: Failure) -> Iterator[str]:
    instance, reply = failure.instance, failure.reply
    verb = "differs from brute force" if reply.fault == "wrong" else "fails"
    yield f"{name} {verb} on {instance.problem}: {reply.message}"
    if instance.problem == "reached_by":
        yield "A solver gets it as reach from the target, with every arc and all times reversed."
    if not failure.alone:
        yield (
            "It passes this instance in a new process, so it keeps state between queries, or "
            "draws random numbers that do not come from resources.seed."
        )
    kind = "directed" if instance.directed else "undirected"
    size = counted(len(instance.edges), f"{kind} edge")
    yield f"\nThe instance has the vertices 0 to {instance.n - 1}, and {size}:"
    edges = sorted(instance.edges, key=lambda edge: edge[2])
    yield from _table(("source", "target", "time", "duration"), edges)
    for field in ("min_wait", "max_wait", "colors"):
        if values := getattr(instance, field):
            yield f"  {field} of each vertex: {values}"
    keys = (f"{key}={json.dumps(value)}" for key, value in instance.keys.items())
    yield f"Query: {', '.join([instance.problem, *keys])}"
    if reply.fault == "wrong":
        yield f"\nThe answer of {name}{'' if reply.exact else ', which is not exact'}:"
        yield from ["  found"] if reply.rows is None else _answer(instance, reply.rows)
    yield "\nThe answer of brute force:"
    yield from _answer(instance, judging.expected(instance))


def generated(name: str, samples: Sequence[Sample]) -> Iterator[str]:
    yield from (f"  seed {seed}: {n:,} vertices, {m:,} arcs" for seed, n, m, _ in samples)
    same = len(samples) > 1 and all(each.digests == samples[0].digests for each in samples)
    yield f"{name} is deterministic, and its graphs are valid." + " It ignores the seed." * same


def _answer(instance: Instance, rows: Sequence[Sequence[int]]) -> Iterator[str]:
    if instance.problem not in brute_force.TABLES:
        yield from _table(("source", "target", "time", "arrival"), rows) if rows else ["  no path"]
    elif rows:
        time = "departure" if instance.problem == "reached_by" else "arrival"
        yield from _table(("vertex", time, "hops", "waiting")[: len(rows[0])], rows)
    else:
        yield "  no rows"


def _table(header: Sequence[str], rows: Sequence[Sequence[int]]) -> Iterator[str]:
    widths = [
        max(len(str(entry)) for entry in column) for column in zip(header, *rows, strict=True)
    ]
    for row in (header, *rows):
        yield "".join(f"  {entry:>{width}}" for entry, width in zip(row, widths, strict=True))
