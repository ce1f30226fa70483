"""The instances of `rrx check`: random ones, and adversarial ones that chance seldom makes."""

import copy
import random
from dataclasses import replace
from itertools import islice

from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import PATH_PROBLEMS, random_instance
from rrx.checking.shrinking import SIMPLIFICATIONS

Edge = tuple[int, int, int, int]

PROBLEMS = (*PATH_PROBLEMS, "walk", "reached_by")

_MOST_VERTICES = 14
_MOST_PATHS = 1500  # so that any method of search ends at once
_OWN_MIRROR_IMAGES = ("k", "exact", "delta", "min_wait", "strict", "separators")


def instance_of(problem: str, seed: int) -> Instance:
    rng = random.Random(f"traps {problem} {seed}")
    if problem == "reached_by":
        return _turned_round(instance_of("reach", seed))
    instance = random_instance(problem, seed)
    if rng.random() < 0.15:
        instance = _with_times(instance, rng)
    if rng.random() < 0.65 and "times" not in instance.keys:
        longer = _with_long_walks(instance, rng)
        instance = longer if _is_small(longer) else instance
    if rng.random() < 0.35:  # for a solver that takes only the plainest queries
        plain = instance
        for simplify in SIMPLIFICATIONS:
            plain = simplify(plain) if rng.random() < 0.85 else plain
        instance = plain if _is_small(plain) else instance
    return instance


def _is_small(instance: Instance) -> bool:
    return not any(islice(brute_force.temporal_paths(instance), _MOST_PATHS, None))


def _with_times(instance: Instance, rng: random.Random) -> Instance:
    times = sorted(edge[2] for edge in instance.edges)
    start = rng.choice(times[: len(times) // 2]) - rng.randint(0, 1)
    keys = {"start": start, "end": times[-1] + rng.randint(0, 3), "min_wait": rng.randint(0, 1)}
    keys = {key: value for key, value in keys.items() if rng.random() < 0.6}
    if instance.keys.get("delta") == 0:
        keys.pop("min_wait", None)
    return replace(instance, keys=instance.keys | keys)


def _turned_round(reach: Instance) -> Instance:
    """Returns the instance with time reversed, as a `reached_by` that is just as hard."""
    keys = {key: reach.keys[key] for key in _OWN_MIRROR_IMAGES if key in reach.keys}
    for key, image in (("start", "end"), ("end", "start")):
        if key in reach.keys:
            keys[image] = -reach.keys[key]
    keys["target"] = reach.sources()[0]
    edges = [(v, u, -time - duration, duration) for u, v, time, duration in reach.edges]
    return replace(reach, problem="reached_by", edges=edges, colors=None, keys=keys)


def _with_long_walks(given: Instance, rng: random.Random) -> Instance:
    """Adds long walks.

    They branch off each other, return to vertices, and wait just within or beyond the limits.
    """
    instance = copy.deepcopy(given)
    keys, added = instance.keys, rng.choice([0, 2, 4, _MOST_VERTICES - instance.n])
    instance.n += added
    for values in filter(None, (instance.min_wait, instance.max_wait)):
        values += rng.choices(values, k=added)
    if instance.colors:
        instance.colors += rng.choices(instance.colors, k=added)
    instance.edges = rng.sample(given.edges, len(given.edges) // rng.choice([2, 4, 99]))
    first = (instance.sources() or [rng.randrange(instance.n)])[0]
    walks = [[(first, keys.get("start", min(edge[2] for edge in given.edges)))]]
    for _ in range(rng.randint(1, 3)):
        stem = rng.choice(walks)
        walks.append(stem[: rng.randint(1, len(stem))])
        known = len(instance.edges)
        _extend(instance, walks[-1], [edge[3] for edge in given.edges], rng)
        instance.edges += _decoy(instance.edges[known:], rng)
    rng.shuffle(instance.edges)
    if "end" in keys:
        keys["end"] = max(walks[-1][-1][1] - rng.randint(0, 1), walks[0][0][1])
    if "k" in keys and "motif" not in keys:
        size = max(2, len(rng.choice(walks[1:])) - rng.choice([0, 0, 1, 2]))
        at_most = not keys.get("exact", instance.problem != "walk")
        keys["k"] = rng.choice([size, None if at_most else keys["k"]])
    return instance


def _decoy(walk: list[Edge], rng: random.Random) -> list[Edge]:
    """A second way round one stop, at the same times, that uses up a vertex needed later.

    It catches a search that keeps one path for each vertex and arrival.
    """
    if len(walk) < 4 or rng.random() < 0.3:
        return []
    first = rng.randrange(len(walk) - 3)
    later = rng.choice(walk[first + 3 :])[0]
    before, after = walk[first : first + 2]
    return [(before[0], later, *before[2:]), (later, *after[1:])]


def _extend(
    instance: Instance, walk: list[tuple[int, int]], travel: list[int], rng: random.Random
) -> None:
    """Adds (vertex, arrival) stops to the walk, and their edges to the instance."""
    steps = max(rng.randint(2, instance.n) for _ in range(2))
    returning, breaking = rng.choice([0, 0, 0.3]), rng.choice([0, 0, 1])
    closing = rng.choice([None, steps - 1])  # one cycle, of any length, just before its end
    target = instance.keys.get("target")
    for step in range(1, steps + 1):
        stop, arrival = walk[-1]
        seen = [vertex for vertex, _ in walk]
        fresh = [v for v in range(instance.n) if v not in seen and v != target]
        returns = not fresh or step == closing or rng.random() < returning
        head = rng.choice(seen[1:-1] or seen if returns else fresh)
        if step == steps and isinstance(target, int):
            head = target
        least = instance.keys.get("min_wait", instance.min_wait[stop] if instance.min_wait else 0)
        least = max(least, instance.keys.get("strict", False) * rng.randint(0, 1))
        most = instance.keys.get("delta")
        if most is None:
            most = instance.max_wait[stop] if instance.max_wait else rng.choice([1, 2, 1000])
        waits = [least, most, most + 1, max(least - 1, 0)]
        (wait,) = rng.choices(waits, [3, 6, breaking, breaking])
        instance.edges.append((stop, head, arrival + wait, rng.choice(travel)))
        walk.append((head, sum(instance.edges[-1][2:])))
