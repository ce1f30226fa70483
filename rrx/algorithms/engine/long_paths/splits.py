"""Branching rules: ways to split a branch in two, so that neither half admits its LP solution.

Invariant: every path keeps all its links in one half or both, and each half lacks some link.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rrx.arrays import Ids, Mask, run_starts
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER
from rrx.native.engine.long_paths.network import Network

_LEAST_SHARE = 1e-4
_LEAST_WEIGHT = 0.05  # of a vertex without a dual
_WALKS_TRIED = 6
_NEIGHBOURS = 3  # hops before and after a moment, whose vertices count as one corridor


class Half(NamedTuple):
    """One side of a split."""

    kept_links: Mask
    walks: list[Ids]  # those that may lie in it


class Splitter:
    """Proposes splits of a network, from the walks that its LP relaxation mixes."""

    def __init__(
        self,
        network: Network,
        ends: Ids,
        multipliers: Ids,
        walks: Sequence[Ids],
        shares: NDArray[np.float64],
    ) -> None:
        """Takes the `walks` of the LP's solution, as nodes, with their `shares` in it."""
        self._network, self._ends, self._walks = network, ends, list(walks)
        self._weights = multipliers / LEAST_MULTIPLIER - 1 + _LEAST_WEIGHT
        self._mixed = [self._walks[at] for at in np.flatnonzero(shares > _LEAST_SHARE)]
        self._shares = shares[shares > _LEAST_SHARE]
        nodes = np.arange(len(network.vertices), dtype=np.int32)
        self._owners = np.repeat(nodes, np.diff(network.link_starts))  # of each link

    def splits(self) -> Iterator[tuple[Half, Half]]:
        """Yields the most promising split of each kind."""
        for kind in (self._by_corridor, self._by_visit) if self._mixed else ():
            halves = kind()
            if halves is not None and not any(half.kept_links.all() for half in halves):
                yield halves

    def _by_visit(self) -> tuple[Half, Half] | None:
        """Splits by whether a costly vertex is visited only early, or only late."""
        network = self._network
        nodes = np.concatenate(self._mixed)
        walks = np.repeat(np.arange(len(self._mixed)), [len(walk) for walk in self._mixed])
        order = np.lexsort((nodes, network.vertices[nodes]))
        nodes, walks = nodes[order], walks[order]
        vertices, shares = network.vertices[nodes], self._shares[walks]
        # The share of the visits up to each, and of the walks that come both until and after it.
        firsts, totals = run_starts(vertices), np.cumsum(shares)
        counts = np.diff(firsts, append=len(nodes))
        until = totals - np.repeat((totals - shares)[firsts], counts)
        after = np.repeat(until[firsts + counts - 1], counts) - until
        pairs, changes = vertices.astype(np.int64) * len(self._mixed) + walks, 0 * shares
        first = np.unique(pairs, return_index=True)[1]
        last = len(pairs) - 1 - np.unique(pairs[::-1], return_index=True)[1]
        changes[first] += shares[first]
        changes[last] -= shares[last]
        gains = (np.minimum(until, after) + np.cumsum(changes)) * self._weights[vertices]
        gaps = np.flatnonzero((vertices[1:] == vertices[:-1]) & (nodes[1:] > nodes[:-1]))
        if not len(gaps):
            return None
        spans = 1.0 + network.moments[nodes[gaps + 1]] - network.moments[nodes[gaps]]
        best = gaps[np.argmax(gains[gaps] * spans**0.1)]
        visits = (network.vertices == vertices[best]) & (network.events != -1)
        late = np.arange(len(visits)) > (int(nodes[best]) + int(nodes[best + 1])) // 2
        early_only, late_only = (
            Half(~dropped[self._owners] & ~dropped[network.links], self._walks)
            for dropped in (visits & late, visits & ~late)
        )
        return early_only, late_only

    def _by_corridor(self) -> tuple[Half, Half] | None:
        """Splits by whether the path waits at one of a few vertices, a *corridor*, at some moment.

        The LP gets by on a corridor with too few vertices by giving it a small share. In the first
        half that corridor must carry everything.
        """
        network, table = self._network, _padded(self._mixed)
        repeated = [self._repeats(walk) for walk in self._mixed]
        excess = self._shares * [weights.sum() for weights in repeated]
        best, choice = 0.0, None
        for index in np.argsort(-excess, kind="stable")[:_WALKS_TRIED]:
            walk, weights = self._mixed[index], np.cumsum(repeated[index])
            for place in set(weights.searchsorted(weights[-1] * np.array([0.25, 0.5, 0.75]))):
                border = network.moments.searchsorted(
                    network.moments[walk[min(place + 1, len(walk) - 1)]]
                )
                holders, around = self._around(table, border)
                corridor = np.zeros(len(network.names) + 1, np.bool_)
                corridor[around[index]] = True
                corridor[-1] = False
                corridor[around[corridor[holders]]] = True
                corridor[-1] = False
                inside = corridor[holders]
                gain = excess[inside].sum() * self._shares[~inside].sum()
                if gain > best:
                    best, choice = gain, (corridor, border)
        if choice is None:
            return None
        corridor, border = choice
        crosses = (self._owners >= border) & (network.links < border)
        on_corridor = corridor[network.vertices[network.links]]
        is_over = np.zeros(len(network.vertices), np.bool_)
        is_over[self._ends[self._ends < border]] = True
        inside = corridor[self._around(_padded(self._walks), border)[0]]
        on, off = ([self._walks[at] for at in np.flatnonzero(side)] for side in (inside, ~inside))
        return (
            Half(~(crosses & ~on_corridor) & ~is_over[self._owners], on),
            Half(~(crosses & on_corridor), off),
        )

    def _repeats(self, walk: Ids) -> NDArray[np.float64]:
        """The weight of each visit to a vertex that the walk repeats."""
        vertices = self._network.vertices[walk]
        repeats: NDArray[np.float64] = (np.bincount(vertices)[vertices] > 1) * self._weights[
            vertices
        ]
        return repeats

    def _around(self, table: Ids, border: int) -> tuple[Ids, Ids]:
        """Returns each walk's vertex at a border between nodes, and those near; else -1."""
        places = ((table >= 0) & (table < border)).sum(axis=1, keepdims=True) - 1
        places = np.clip(places + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), -1, table.shape[1] - 1)
        nodes = np.take_along_axis(table, places, axis=1)
        around = np.where(nodes >= 0, self._network.vertices[nodes], -1)
        return np.where(around[:, _NEIGHBOURS + 1] >= 0, around[:, _NEIGHBOURS], -1), around


def _padded(walks: Sequence[Ids]) -> Ids:
    """Returns a table with a row for each walk, which ends with -1."""
    table = np.full((len(walks), max(map(len, walks)) + 1), -1, np.int32)
    for row, walk in zip(table, walks, strict=True):
        row[: len(walk)] = walk
    return table
