"""All best journeys between two vertices, as a timetable's planner lists them."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Unpack

import numpy as np
import polars as pl

from rrx import verify
from rrx.algorithms import Solver
from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.answer.itinerary import itinerary_of
from rrx.graph import Arcs, Graph
from rrx.keys import MostVertices, PathKeys, Source, Target
from rrx.query import Query
from rrx.questions.computed import Table
from rrx.questions.question import Keys, Question
from rrx.resources import Resources
from rrx.solution import Chains, Solution

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture


def journeys(
    graph: Graph,
    source: Source,
    target: Target,
    *,
    k: MostVertices = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The best journeys from `source` to `target`, as `departure, arrival, hops`.

    A journey is best if no other path leaves no earlier and arrives no later. Each has the fewest
    hops for its times. On a timetable, the answer's `itinerary` has their rides.
    """
    return JOURNEYS.call(graph, source=source, target=target, k=k, **keys)


@dataclass
class _Found(Table):
    """The rows, and the path behind each."""

    paths: list[Arcs] = field(default_factory=list)


class _Journeys(Question):
    output = "path"

    def solve_forward(
        self, graph: Graph, query: Query, keys: Keys, solver: Solver, resources: Resources
    ) -> Solution:
        from rrx.algorithms.profiles import journeys  # most queries need not wait for its kernels

        query = replace(query, problem="path")
        departures = solver.departures(graph, query, resources)
        found = _Found()
        try:
            for path in journeys.journeys(departures, query):
                found.paths.append(path)
        except TimeoutError:
            found.unfinished = True
        found.paths.sort(key=lambda path: int(path.times[0]))
        owners = [np.full(len(path.tails), at, np.int32) for at, path in enumerate(found.paths)]
        together = Chains.joined([*map(Chains, owners, found.paths)])
        if fault := verify.paths_fault(graph, query, together):
            raise AssertionError(f"a bug in rrx gave a wrong journey: {fault}")
        work = departures.work
        return replace(
            found, exact=work.exact, miss_probability=work.miss_probability, stats=work.stats
        )

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        assert isinstance(solution, _Found)
        rows = [(path.times[0], path.arrivals[-1], len(path.tails)) for path in solution.paths]
        departures, arrivals, hops = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        times = {"departure": departures, "arrival": arrivals}
        restored = {name: graph.clock.restore(ticks) for name, ticks in times.items()}
        solution.frame = pl.DataFrame({**restored, "hops": hops})
        return solution.frame

    def itinerary(self, context: Context) -> pl.DataFrame | None:
        assert isinstance(context.solution, _Found)
        if context.graph.timetable is None:
            return None
        tables = []
        for number, path in enumerate(context.solution.paths):
            steps = itinerary_of(context.graph, path)
            assert steps is not None
            tables.append(steps.select(pl.lit(number, pl.Int64).alias("journey"), pl.all()))
        return pl.concat(tables) if tables else None

    def describe(self, answer: Answer) -> str:
        count = len(answer.frame)
        if not count:
            return "there is no journey" if answer.exact else "no journey was found"
        least = "at least " if answer.timed_out else ""
        return f"{least}{count:,} best {'journey' if count == 1 else 'journeys'}"

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        return answer.frame.head(summary.SHOWN_STEPS)

    def describe_undecided(self, answer: Answer, when: str) -> str:
        return f"each row is a best journey, but others were still sought {when}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import journeys  # matplotlib is slow to import

        journeys.draw_journeys(picture, answer.frame, context)


JOURNEYS = _Journeys(journeys)
QUESTIONS = (JOURNEYS,)
