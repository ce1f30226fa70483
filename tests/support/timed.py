"""`start`, `end`, `min_wait` and `reached_by` from their definitions, over all untimed paths."""

import random
from dataclasses import replace
from decimal import Decimal

from rrx.checking import brute_force
from rrx.checking.instances import PATH_PROBLEMS, random_instance

PROBLEMS = (*PATH_PROBLEMS, "walk", "reached_by")
TABLES = ("reach", "reached_by", "oracle", "walk")


def timed_instance(problem, seed):
    """A third have times that lie between the data's."""
    rng = random.Random(f"timed {problem} {seed}")
    instance = random_instance("reach" if problem == "reached_by" else problem, seed)
    keys, times = instance.keys, [edge[2] for edge in instance.edges]
    if problem == "reached_by":
        instance.problem, keys["target"] = problem, keys.pop("source")
    quarters = rng.random() < 1 / 3

    def near(whole):
        return whole + Decimal(rng.randrange(4)) / 4 if quarters else whole

    start, end = sorted(
        (near(min(times) + rng.randint(-2, 1)), near(max(times) + rng.randint(-2, 3)))
    )
    chances = {"start": (0.7, start), "end": (0.6, end), "min_wait": (0.25, near(rng.randrange(2)))}
    keys |= {key: value for key, (odds, value) in chances.items() if rng.random() < odds}
    if keys.get("delta") is not None:
        keys["delta"] = near(keys["delta"])
    return instance


def with_own_times(problem, seed):
    """An instance with `after`, a start for each source, or both."""
    instance, rng = timed_instance(problem, seed), random.Random(f"own {seed}")
    keys, first = instance.keys, min(edge[2] for edge in instance.edges)
    each_own = problem != "reached_by" and ends_of(instance) and rng.random() < 0.7
    if each_own:
        keys["start"] = {v: first + Decimal(rng.randint(-6, 10)) / 4 for v in ends_of(instance)}
    if not each_own or rng.random() < 0.3:
        keys["after"] = min(first + Decimal(rng.randint(-2, 8)) / 4, keys.get("end", 2**63))
    return instance


def journeys(instance):
    """The rows of `journeys`, for an instance of `path`."""
    trips = {(path[0][2], path[-1][3], len(path)) for path in paths(instance)}
    return sorted(
        trip
        for trip in trips
        if not any(
            other != trip and other[0] >= trip[0] and other[1] <= trip[1]
            for other in trips
            if other[:2] != trip[:2] or other[2] < trip[2]
        )
    )


def ends_of(instance):
    """The sources, or the targets of `reached_by`."""
    ends = instance.keys.get("target" if instance.problem == "reached_by" else "source")
    return [ends] if isinstance(ends, int) else ends


def paths(instance):
    """Every path that solves the problem, with the fewest wildcards."""
    untimed = _untimed(instance)
    timely = [path for path in brute_force.temporal_paths(untimed) if _is_timely(instance, path)]
    if instance.problem == "reached_by":
        timely = [path for path in timely if path[-1][1] in ends_of(instance)]
    for wildcards in range(instance.keys.get("wildcards", 0) + 1):
        if solving := [path for path in timely if brute_force.solves(untimed, path, wildcards)]:
            return solving
    return []


def row_of(instance, path):
    tail, _, departure, _ = path[0]
    _, head, _, arrival = path[-1]
    row = (tail, departure) if instance.problem == "reached_by" else (head, arrival)
    spans = {"waiting": [brute_force.waiting_of(path)], "duration": [arrival - departure]}
    return (*row, len(path), *spans.get(instance.keys.get("objective"), ()))


def cost_of(instance, row):
    time = -row[1] if instance.problem == "reached_by" else row[1]
    first = {"arrival": time, "hops": row[2]}
    return first.get(instance.keys.get("objective", "arrival"), row[-1]), time, row[2]


def possible_rows(instance):
    walks = instance.problem == "walk"
    found = _walk_rows(instance) if walks else {row_of(instance, path) for path in paths(instance)}
    return {row for row in found if row[0] not in ends_of(instance)}


def rows(instance):
    """The sorted answer of one of TABLES."""
    if instance.problem == "oracle":
        return sorted(possible_rows(instance))
    ranked = sorted(possible_rows(instance), key=lambda row: cost_of(instance, row), reverse=True)
    return sorted({row[0]: row for row in ranked}.values())


def best(instance):
    """What all right answers share: the rows, or the cost of the one path."""
    if instance.problem in TABLES:
        return rows(instance)
    return min((brute_force.cost_of(instance, path) for path in paths(instance)), default=None)


def _untimed(instance):
    keys = {key: value for key, value in instance.keys.items() if key not in ("start", "end")}
    untimed = replace(instance, keys=keys)
    if "min_wait" in keys:
        untimed.min_wait = [keys.pop("min_wait")] * instance.n
    if instance.problem == "reached_by":
        untimed.problem = "reach"
        keys.setdefault("k", None)
        del keys["target"]
    return untimed


def _is_timely(instance, path):
    start, end = instance.keys.get("start"), instance.keys.get("end")
    (origin, _, departure, _), (_, last, _, arrival) = path[0], path[-1]
    start = start[origin] if isinstance(start, dict) else start
    if departure < instance.keys.get("after", departure):
        return False
    if (start is not None and departure < start) or (end is not None and arrival > end):
        return False
    if instance.problem == "reached_by":
        return end is None or _may_wait(instance, last, end - arrival)
    return start is None or _may_wait(instance, origin, departure - start)


def _may_wait(instance, vertex, wait):
    least = instance.keys.get("min_wait", instance.min_wait[vertex] if instance.min_wait else 0)
    most = instance.keys.get("delta")
    if most is None:
        most = instance.max_wait[vertex] if instance.max_wait else wait
    return least <= wait <= most


def _walk_rows(instance):
    untimed, end = _untimed(instance), instance.keys.get("end")
    arcs = [arc for arc in brute_force.usable_arcs(untimed) if end is None or arc[3] <= end]
    lasts = {arc for arc in arcs if arc[0] in ends_of(instance) and _is_timely(instance, [arc])}
    onward = {a: {b for b in arcs if brute_force.may_follow(untimed, a, b)} for a in arcs}
    found = set()
    for hops in range(1, instance.keys.get("k") or len(arcs) + 1):
        found |= {(head, arrival, hops) for _, head, _, arrival in lasts}
        lasts = set().union(*map(onward.get, lasts))
    return found
