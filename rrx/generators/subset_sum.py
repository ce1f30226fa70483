"""A graph with a path that never waits just if some of the values add up to a total.

Cauvi and Viennot, "Parameterized restless temporal path", Theorem 3, with the interval arcs
expanded to points. Of the two ways from i - 1 to i, one takes longer by the i-th value.
"""

from itertools import accumulate

import numpy as np

from rrx.draws import Draws
from rrx.errors import RrxError, whole_number
from rrx.generators._known import MAX_TIME, check_room, first_to_last, listed
from rrx.graph import Graph
from rrx.readers.limits import MAX_INTERVAL_POINTS


def generate(
    seed: int, *, items: int = 6, largest: int = 30, values: object = None, total: int | None = None
) -> Graph:
    if values is None:
        items = whole_number("dataset.items", items, 1, MAX_INTERVAL_POINTS)
        values = random_values(seed, items, whole_number("dataset.largest", largest, 1, MAX_TIME))
    numbers = [whole_number("dataset.values", it, 1) for it in listed("dataset.values", values)]
    if not numbers:  # the one arc left would be a path for every total
        raise RrxError("dataset.values is an empty list")
    delays = list(accumulate(numbers, initial=1))  # and the lengths of the intervals
    if (points := 2 * sum(delays[:-1])) > MAX_INTERVAL_POINTS or delays[-1] > MAX_TIME:
        raise RrxError(
            f"the values of dataset=subset_sum are too large: their intervals expand to {points:,} "
            f"arcs (at most {MAX_INTERVAL_POINTS:,}) and last {delays[-1]:,} (at most 2^60)"
        )
    check_room(len(numbers) + 2, points + 1)
    if total is None:
        total = Draws(seed, "total").word() % delays[-1]
    total = whole_number("dataset.total", total, 0, MAX_TIME)
    tails = np.arange(len(numbers)).repeat(delays[:-1])
    times, lengths = np.arange(len(tails)), np.array(delays)  # each interval follows the last
    both = np.concatenate((tails, tails, [len(numbers)]))
    return first_to_last(
        range(len(numbers) + 2),
        both,
        both + 1,
        np.concatenate((times, times, [len(times) + total])),
        np.concatenate((lengths[tails], lengths[tails + 1], [1])),
        delta=0,
    )


def random_values(seed: int, items: int, largest: int) -> list[int]:
    return [int(value) + 1 for value in Draws(seed, "values").below(largest, items)]
