"""Makes an instance smaller and plainer for as long as it still fails."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from rrx.checking.brute_force import RESTLESS, Instance

_VERTEX_KEYS = ("source", "target", "separators")
_TIME_KEYS = ("times", "start", "end")


def shrunk(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    while True:
        candidates = (each for each in _simpler(instance) if each != instance)
        if (smaller := next(filter(fails, candidates), None)) is None:
            return instance
        instance = smaller


def _without(key: str, instance: Instance) -> Instance:
    keys = {name: value for name, value in instance.keys.items() if name != key}
    return replace(instance, keys=keys)


def _with_one_source(instance: Instance) -> Instance:
    sources = instance.sources()
    return replace(instance, keys=instance.keys | {"source": sources[0]}) if sources else instance


def _without_colors(instance: Instance) -> Instance:
    if instance.problem not in RESTLESS:
        return instance
    return replace(_without("motif", _without("wildcards", instance)), colors=None)


def _from_time_one(instance: Instance) -> Instance:
    shift = 1 - min((edge[2] for edge in instance.edges), default=1)
    edges = [(u, v, time + shift, duration) for u, v, time, duration in instance.edges]
    return replace(instance, edges=edges, keys=_mapped(instance, _TIME_KEYS, lambda t: t + shift))


# Each takes away something that a query or a graph may have, but need not.
SIMPLIFICATIONS: tuple[Callable[[Instance], Instance], ...] = (
    *(
        partial(_without, key)
        for key in ("separators", "objective", "exact", "wildcards", "start", "end", "min_wait")
    ),
    _with_one_source,
    _without_colors,
    _from_time_one,
    lambda instance: replace(instance, min_wait=None),
    lambda instance: replace(instance, max_wait=None),
    lambda instance: replace(instance, edges=[(*edge[:3], 0) for edge in instance.edges]),
)


def _simpler(instance: Instance) -> Iterator[Instance]:
    edges, size = instance.edges, len(instance.edges)
    while size := size // 2:
        for start in range(0, len(edges), size):
            yield replace(instance, edges=edges[:start] + edges[start + size :])
    yield from (_without_idle_vertices(instance, spared) for spared in range(instance.n))
    yield from (simplify(instance) for simplify in SIMPLIFICATIONS)
    yield from (_without(key, instance) for key in ("delta", "strict"))
    yield replace(instance, directed=True)
    for tail, head, *_ in edges:
        if tail != head:
            yield _contracted(instance, tail, head)
    if isinstance(k := instance.keys.get("k"), int) and k > 2:
        fewer = replace(instance, keys=instance.keys | {"k": k - 1})
        yield fewer
        yield from (_contracted(fewer, tail, head) for tail, head, *_ in edges)


def _contracted(instance: Instance, tail: int, head: int) -> Instance:
    """Returns the instance with one edge contracted, so that `tail` takes the place of `head`.

    This shortens a path that removing the edge would cut.
    """
    edges = [
        (tail if u == head else u, tail if v == head else v, time, duration)
        for u, v, time, duration in instance.edges
        if {u, v} != {tail, head}
    ]
    return replace(instance, edges=edges)


def _without_idle_vertices(instance: Instance, spared: int) -> Instance:
    """Returns the instance without the vertices that have no edge, except `spared` of them.

    Some may have to stay, since the number of vertices also limits the hops.
    """
    used = {vertex for edge in instance.edges for vertex in edge[:2]}
    _mapped(instance, _VERTEX_KEYS, used.add)
    kept = sorted([*used, *sorted({*range(instance.n)} - used)[:spared]])

    def cut(values: list[Any] | None) -> list[Any] | None:
        return values and [values[vertex] for vertex in kept]

    return replace(
        instance,
        n=len(kept),
        edges=[(kept.index(u), kept.index(v), t, d) for u, v, t, d in instance.edges],
        min_wait=cut(instance.min_wait),
        max_wait=cut(instance.max_wait),
        colors=cut(instance.colors),
        keys=_mapped(instance, _VERTEX_KEYS, kept.index),
    )


def _mapped(
    instance: Instance, names: tuple[str, ...], change: Callable[[int], Any]
) -> dict[str, Any]:
    return instance.keys | {
        key: [*map(change, value)] if isinstance(value, list) else change(value)
        for key, value in instance.keys.items()
        if key in names and value is not None
    }
