"""The colours of a graph's vertices. A vertex may have none, one or several."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rrx.arrays import Ids, Mask, Offsets, offsets_of
from rrx.process import forks


@dataclass(frozen=True, eq=False)
class Colors:
    """The colours of all vertices.

    Vertex `v` has the colours `ids[starts[v]:starts[v + 1]]`, which index `names`.
    """

    names: pl.Series
    starts: Offsets
    ids: Ids

    @classmethod
    def from_pairs(cls, n: int, vertices: ArrayLike, colors: pl.Series) -> Self:
        """The colours given as (vertex id, colour) rows; repeats and nulls are dropped."""
        forks.require_polars_threads("colouring a graph")
        pairs = pl.DataFrame({"vertex": np.asarray(vertices, np.int64), "color": colors})
        pairs = pairs.drop_nulls().unique().sort("vertex", "color")
        names = pairs["color"].unique().sort()
        ids = (pairs["color"].rank("dense") - 1).to_numpy().astype(np.int32)
        return cls(names, offsets_of(np.bincount(pairs["vertex"].to_numpy(), minlength=n)), ids)

    @property
    def owners(self) -> Ids:
        """The vertex of each entry of `ids`."""
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))

    def having(self, color: int) -> Mask:
        mask = np.zeros(len(self.starts) - 1, np.bool_)
        mask[self.owners[self.ids == color]] = True
        return mask
