"""A ladder of constant width whose feedback numbers and path lengths grow with it.

Cauvi and Viennot, "Parameterized restless temporal path", Appendix A, Figure 2.
"""

import numpy as np

from rrx.errors import whole_number
from rrx.generators._known import check_room, first_to_last
from rrx.graph import Graph


def generate(seed: int, *, rungs: int = 8) -> Graph:
    rungs = whole_number("dataset.rungs", rungs, 2)
    check_room(2 * rungs, 6 * rungs)
    steps = np.arange(rungs)
    us, vs = np.append(steps[:-1], 2 * rungs - 1), steps + rungs - 1
    labels = [f"u{i}" for i in range(rungs - 1)] + [f"v{i}" for i in range(rungs)]
    return first_to_last(
        [*labels, f"u{rungs - 1}"],
        np.concatenate((us, us[:-1], vs[:-1])),
        np.concatenate((vs, us[1:], vs[1:])),
        2 * np.concatenate((steps, steps[1:], steps[1:])),
        np.ones(3 * rungs - 2, np.int64),
        delta=1,
        directed=False,
    )
