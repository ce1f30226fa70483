"""Sets up the pass that makes the bounds from walks respect the colours of a motif."""

import math

import numpy as np

from rrx.algorithms.engine.plan import Plan
from rrx.arrays import Ids
from rrx.native.common.thresholds import threshold
from rrx.native.engine import color_sets
from rrx.native.engine.color_sets import ColorSets

_MEMORY_SHARE = 1 / 4  # of the free memory, so that the sieve keeps most of it


def color_sets_of(plan: Plan) -> ColorSets | None:
    """Returns the pass, not yet begun, or None if the query has no motif that it could serve."""
    palette, resources = plan.query.palette, plan.resources
    if palette is None:
        return None
    colored = plan.query.max_hops + (-1 if palette.free_ends else 1)
    if palette.capacity.sum() != colored:  # a rainbow that may leave colours out
        return None
    digit_of, sizes = _digits(palette.capacity)
    size = color_sets.BYTES_PER_EVENT * len(plan.events.heads)
    size += color_sets.BYTES_PER_VERTEX * len(plan.roles)
    if len(sizes) < 2 or size > _MEMORY_SHARE * resources.free_memory():
        return None
    try:
        return ColorSets(plan.walks, digit_of, sizes, resources.watch)
    except MemoryError:
        return None


def _digits(capacity: Ids) -> tuple[Ids, list[int]]:
    """Returns the digit of each class and the capacity of each digit, with as many as fit."""
    most = threshold(color_sets.MOST_MULTISETS, 12)
    for count in range(min(len(capacity), most.bit_length() - 1), 0, -1):
        digit_of, sizes = np.zeros(len(capacity), np.int32), [0] * count
        for each in np.argsort(-capacity, kind="stable").tolist():
            digit_of[each] = digit = sizes.index(min(sizes))
            sizes[digit] += int(capacity[each])
        if math.prod(size + 1 for size in sizes) <= most:
            return digit_of, sizes
    return capacity[:0], []
