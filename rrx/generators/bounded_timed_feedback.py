"""Random undirected graphs whose timed feedback vertex number is at most `appearances`.

They are a tree, and for each appearance a vertex that meets `degree` others at one time.
"""

import numpy as np

from rrx.draws import Draws
from rrx.errors import whole_number
from rrx.generators._known import MAX_TIME, check_room, first_to_last, other_than, random_tree
from rrx.graph import Graph


def generate(
    seed: int,
    *,
    n: int = 100,
    appearances: int = 3,
    degree: int = 6,
    contacts: int = 20,
    tau: int = 100,
    delta: int = 10,
) -> Graph:
    n, contacts = whole_number("dataset.n", n, 2), whole_number("dataset.contacts", contacts, 1)
    appearances = whole_number("dataset.appearances", appearances)
    degree = whole_number("dataset.degree", degree, 1)
    tau = whole_number("dataset.tau", tau, 1, MAX_TIME)
    check_room(n, 2 * ((n - 1) * contacts + appearances * degree))
    draws = Draws(seed, "bounded timed feedback")
    tree = random_tree(n, draws).repeat(contacts, axis=0)
    times = draws.below(tau, len(tree))
    hubs = draws.below(n, appearances).repeat(degree)
    return first_to_last(
        range(1, n + 1),
        np.append(tree[:, 0], hubs),
        np.append(tree[:, 1], other_than(hubs, n, draws)),
        np.append(times, draws.below(tau, appearances).repeat(degree)) + 1,
        delta=delta,
        directed=False,
    )
