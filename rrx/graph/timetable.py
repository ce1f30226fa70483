"""The timetable behind a graph: it makes the arcs, and later says what each of them is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from rrx.arrays import Offsets, Ticks, ranges

TABLES = ("calls", "runs", "footpaths", "aliases")


class PackedArcs(NamedTuple):
    """A timetable's arcs in compact form.

    Each boarding goes with its `count` alightings from `first` on, in each of its trip's runs.
    """

    boardings: pl.DataFrame
    alightings: pl.DataFrame
    shifts: Ticks

    @property
    def size(self) -> int:
        """How many rows `expanded` has at most, known before the memory is taken."""
        return int((self.boardings["count"].cast(pl.Float64) * self.boardings["runs"]).sum())

    def expanded(self) -> tuple[Offsets, Offsets, Ticks]:
        """For each arc: its row of `boardings`, its row of `alightings`, and its run's shift."""
        first, count, first_run, runs, departure = (
            self.boardings[name].to_numpy()
            for name in ("first", "count", "first_run", "runs", "departure")
        )
        on, shifts = np.repeat(np.arange(len(runs)), runs), self.shifts[ranges(first_run, runs)]
        today = departure[on] + shifts >= 0
        on, shifts = on[today], shifts[today]
        return np.repeat(on, count[on]), ranges(first[on], count[on]), np.repeat(shifts, count[on])


@dataclass(frozen=True, eq=False)
class Timetable:
    """The trips and footpaths of a GTFS feed, as tables.

    Vertices are given by the text of their labels, which outlasts any renumbering.

    - `calls`: the stops of each `trip` in order, the trips numbered in order too. Each has its
      `vertex`, `name`, `line`, `arrival` and `departure`, and whether one `boards` and `alights`.
    - `runs`: each time that a `trip` runs, as the `shift` of its times; in order of trips.
    - `footpaths`: from `tail` to `head` in `seconds`. Before a ride only `lead` of them are in the
      arc, as the rest pass in the change time of `tail`.
    - `aliases`: each `alias`, a name or an id, by which a `vertex` may be asked for.
    """

    calls: pl.DataFrame
    runs: pl.DataFrame
    footpaths: pl.DataFrame
    aliases: pl.DataFrame
    legs: bool  # an arc runs to any later stop of its trip, and not just to the next
    in_seconds: bool = True  # the graph's times are still these, not bins or ranks
    next_departure: int | None = None  # the first of the later days, which the graph lacks

    def names(self) -> dict[str, str]:
        """The name of each vertex: that of its first call."""
        return dict(self.calls.select("vertex", "name").unique("vertex", keep="first").rows())

    def packed_arcs(self, tail: str | None = None, head: str | None = None) -> PackedArcs:
        """All arcs in compact form, or just those from `tail` to `head`.

        A boarding has the arc's `tail` and `time`, an alighting its `head` and `end`. Both have
        the columns of their call, and the `seconds` of their footpath, which are null without one.
        """
        calls = self.calls.with_row_index("call").with_columns(
            last=pl.col("call").max().over("trip")
        )
        stay = calls.select(tail="vertex", head="vertex").unique()
        ways = pl.concat([stay, self.footpaths], how="diagonal")
        before = ways if tail is None else ways.filter(tail=tail)
        after = ways if head is None else ways.filter(head=head)
        on, off = (
            calls.filter(allowed).join(
                footpaths, left_on="vertex", right_on=end, maintain_order="left_right"
            )
            for allowed, footpaths, end in (("boards", before, "head"), ("alights", after, "tail"))
        )
        reach = on["last"] if self.legs else np.minimum(on["last"], on["call"] + 1)
        first, stop = np.searchsorted(off["call"], [on["call"], reach], "right")
        first_run, stop_run = np.searchsorted(self.runs["trip"], [on["trip"], on["trip"] + 1])
        on = on.with_columns(
            time=pl.col("departure") - pl.col("lead").fill_null(0),
            first=first,
            count=stop - first,
            first_run=first_run,
            runs=stop_run - first_run,
        )
        off = off.with_columns(end=pl.col("arrival") + pl.col("seconds").fill_null(0))
        return PackedArcs(on.filter(pl.col("count") > 0), off, self.runs["shift"].to_numpy())
