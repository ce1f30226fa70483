"""Random power-law temporal graphs, with the degrees that the papers' generator really gives.

There are `w` classes whose sizes grow geometrically from 1 and sum to `n`. A class's degree is
proportional to `size ** alpha`, and the degrees sum to `n * degree`. The arithmetic is decimal,
since a float power may round differently on another machine.
"""

from decimal import Context, Decimal, localcontext
from itertools import accumulate

import numpy as np

from rrx.arrays import Ids
from rrx.errors import RrxError, whole_number
from rrx.generators._configuration import checked_size, pair_stubs
from rrx.graph import Graph


def generate(
    seed: int,
    *,
    n: int = 1000,
    degree: int = 100,
    tau: int = 100,
    alpha: float = -1.0,
    w: int = 100,
    directed: bool = False,
) -> Graph:
    n, degree = checked_size(n, degree)
    if isinstance(alpha, bool) or not isinstance(alpha, int | float) or not -100 <= alpha <= 0:
        raise RrxError(f"dataset.alpha must be a number from -100 to 0, not {alpha!r}")
    classes = min(whole_number("dataset.w", w, 1, 10_000), n)
    with localcontext(Context(prec=20)):
        degrees = _degrees(_class_sizes(n, classes), n * degree, Decimal(str(alpha)))
    return pair_stubs(degrees, tau, directed, seed)


def _class_sizes(n: int, classes: int) -> list[int]:
    def sizes(ratio: Decimal) -> list[Decimal]:
        return [ratio**power for power in range(classes)]

    if classes == 1:
        return [n]
    low, high = Decimal(1), Decimal(n) ** (Decimal(1) / (classes - 1))
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(sizes(middle)) <= n else (low, middle)
    rounded = [round(size) for size in sizes(low)]
    excess = sum(rounded) - n
    for index in range(abs(excess)):  # rounding errs by less than one vertex a class
        rounded[-1 - index] -= 1 if excess > 0 else -1
    return rounded


def _degrees(sizes: list[int], stubs: int, alpha: Decimal) -> Ids:
    shares = list(accumulate(Decimal(size) ** (1 + alpha) for size in sizes))
    totals = np.diff([0, *(round(stubs * share / shares[-1]) for share in shares)])
    each, spare = np.divmod(totals, sizes)
    values = np.column_stack((each + 1, each)).ravel().astype(np.int32)
    return np.repeat(values, np.column_stack((spare, sizes - spare)).ravel().astype(np.int64))
