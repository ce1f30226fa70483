"""Regions: parts of a network that know the numbers of their nodes in the whole."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rrx.arrays import Ids, Mask
from rrx.native.engine.long_paths.network import Network


def work_of(network: Network) -> int:
    """Returns the steps of one pass over the network. A step takes about 4 ns."""
    return len(network.links) + 4 * len(network.vertices)


def bytes_of(network: Network) -> int:
    return 4 * len(network.links) + 20 * len(network.vertices)


@dataclass(frozen=True)
class Region:
    """A `network`, with the numbers that its nodes, links and vertices have in a larger one."""

    network: Network
    nodes: Ids
    links: Ids
    vertices: Ids

    @classmethod
    def of(cls, whole: Network, kept_links: Mask) -> Self:
        network, nodes = whole.keeping(kept_links)
        return cls(network, nodes, np.flatnonzero(kept_links).astype(np.int32), network.names)

    def keeping(self, kept_links: Mask) -> Self:
        network, nodes = self.network.keeping(kept_links)
        vertices = self.vertices[network.names]
        return type(self)(network, self.nodes[nodes], self.links[kept_links], vertices)

    def find(self, nodes: Ids) -> Ids:
        """Returns its own numbers for nodes of the larger network, or -1."""
        return places_in(self.nodes, nodes)

    def held(self, nodes: Ids) -> Ids:
        """Returns its own numbers for those of the larger network's nodes that it has."""
        places = self.find(nodes)
        return places[places >= 0]


def places_in(ascending: Ids, values: Ids) -> Ids:
    """Returns the position of each value in the ascending array, or -1 if it is absent."""
    if not len(ascending):
        return np.full(len(values), -1, np.int32)
    places = np.minimum(ascending.searchsorted(values), len(ascending) - 1).astype(np.int32)
    places[ascending[places] != values] = -1
    return places
