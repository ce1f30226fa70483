"""Finds a path that the sieve has proved, by asking it from the end where each prefix can end.

Each question has one dimension fewer and a narrower cone, so all cost about as much as the first.
"""

from collections.abc import Iterator

import numpy as np

from rrx.algorithms.engine.plan import Witness
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.arrays import Ids
from rrx.native.engine.sieving.layer import Layer

_MOST_TRIALS = 200  # a path is known to exist, and one trial misses it with odds under 1 in 1000


def extract(sieve: Sieve, event: int, hops: int) -> Witness:
    """A path of that many hops that ends with the event, where the sieve has proved one."""
    plan = sieve.plan
    roles, spare = plan.roles.copy(), sieve.capacity
    rules = plan.rules(roles)
    events = []
    for position in range(hops, 0, -1):
        events.append(event)
        last = np.array([event], np.int32)
        vertex = int(plan.heads(last)[0])
        roles[vertex if plan.copies is None else plan.copies.originals == vertex] = 0
        layers = sieve.cone(rules, last, position)
        assert layers is not None
        choices = list(_without(sieve, spare, vertex, position == hops))
        node, spare = _step_back(sieve, layers[:-1], choices)
        event, start = int(layers[-2].events[node]), int(layers[-2].vertices[node])
    return start, np.array(events[::-1], np.int32)


def _without(sieve: Sieve, spare: Ids | None, vertex: int, is_end: bool) -> Iterator[Ids | None]:
    """The capacity left by each class that the vertex could take."""
    palette = sieve.plan.query.palette
    if palette is None or spare is None or (is_end and palette.free_ends):
        yield spare
        return
    for option in palette.of(vertex):
        if spare[option]:
            left = spare.copy()
            left[option] -= 1
            yield left


def _step_back(
    sieve: Sieve, layers: list[Layer], choices: list[Ids | None]
) -> tuple[int, Ids | None]:
    if sieve.walks_are_paths:
        return 0, None
    for _ in range(_MOST_TRIALS):
        for spare in choices:
            values = sieve.values(sieve.circuit(layers, spare, whole=False), sieve.keys.word())
            for node in np.flatnonzero(values):
                return int(node), spare
    raise AssertionError("a bug in rrx: the sieve proved a path that it cannot find")
