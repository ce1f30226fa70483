"""Random regular temporal graphs."""

import numpy as np

from rrx.generators._configuration import checked_size, pair_stubs
from rrx.graph import Graph


def generate(
    seed: int, *, n: int = 1000, degree: int = 100, tau: int = 100, directed: bool = False
) -> Graph:
    n, degree = checked_size(n, degree)
    return pair_stubs(np.full(n, degree, np.int32), tau, directed, seed)
