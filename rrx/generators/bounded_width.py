"""Random graphs whose vertex interval-membership width is at most `width`.

Time is cut into equal phases. An arc joins two of the `width` consecutive vertices of its phase,
and arrives within the phase. From one phase to the next, one vertex leaves and one joins.
"""

import numpy as np

from rrx.draws import Draws
from rrx.errors import RrxError, whole_number
from rrx.generators._known import MAX_TIME, check_room, first_to_last, other_than
from rrx.graph import Graph


def generate(
    seed: int,
    *,
    n: int = 100,
    width: int = 8,
    arcs: int = 10_000,
    tau: int = 1000,
    travel: int = 1,
    delta: int = 10,
) -> Graph:
    n, arcs = whole_number("dataset.n", n, 2), whole_number("dataset.arcs", arcs, 1)
    width = whole_number("dataset.width", width, 2, n)
    travel = whole_number("dataset.travel", travel)
    check_room(n, arcs)
    phases = n - width + 1
    length = whole_number("dataset.tau", tau, 1, MAX_TIME) // phases
    if length <= travel:
        raise RrxError(
            f"dataset.tau must be at least {phases * (travel + 1):,}, so that an arc fits in each "
            f"of the {phases:,} phases"
        )
    draws = Draws(seed, "bounded width")
    phase, tails = np.arange(arcs) * phases // arcs, draws.below(width, arcs)
    heads = other_than(tails, width, draws)
    durations = draws.below(travel, arcs) + 1 if travel else np.zeros(arcs, np.int64)
    times = 1 + phase * length + draws.below(2**62, arcs) % (length - durations)
    return first_to_last(
        range(1, n + 1), phase + tails, phase + heads, times, durations, delta=delta
    )
