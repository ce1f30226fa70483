"""The engine's entry point, which turns a query into plans and their results into a solution."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from rrx.algorithms.engine import chains, waiting
from rrx.algorithms.engine.driver import Driver
from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.index import origin_of
from rrx.algorithms.engine.oracle import all_events
from rrx.algorithms.engine.plan import Copies, Plan
from rrx.algorithms.engine.sieving.extraction import extract
from rrx.arrays import Mask
from rrx.graph import Graph
from rrx.objectives import OBJECTIVES
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution, Undecided, best_of

# Given the search steps about to be spent, another algorithm's answer if that is cheaper.
Fallback = Callable[[float], Solution | None]


@dataclass(frozen=True)
class Engine:
    """Answers queries within the resources. At the time limit it returns what it knows."""

    resources: Resources
    search: bool  # certificates first; without, the sieve decides everything
    fallback: Fallback | None = None
    decide_only: bool = False

    def solve(self, graph: Graph, query: Query, ends: Mask | None = None) -> Solution:
        """Answers the query. `ends` replaces the vertices at which it lets a path end."""
        try:
            return self._solve(graph, query, ends)
        except TimeoutError:  # before there were candidates; later stages keep what they know
            return nothing_decided(graph, query, ends)

    def _solve(self, graph: Graph, query: Query, ends: Mask | None) -> Solution:
        if query.output == "events":
            return all_events(Plan(graph, query, self.resources), self.search)
        alternatives = one_start_each(query)
        if len(alternatives) == 1 and query.objective != "waiting":
            return self._best(Plan(graph, query, self.resources, wanted=ends))
        plain = replace(self, fallback=None)
        if len(alternatives) > 1:
            return best_of(query, [plain.solve(graph, each, ends) for each in alternatives])

        def within(expanded: Graph, copies: Copies, wanted: Mask) -> Solution:
            return plain._best(Plan(expanded, query, self.resources, copies, wanted))

        reachable = plain.solve(graph, replace(query, objective="arrival"), ends)
        if self.decide_only and reachable.undecided is None:
            return reachable
        return waiting.least(graph, query, self.resources, reachable, within)

    def ends(self, graph: Graph, query: Query) -> Solution:
        """The best row for each vertex at which a path can end: an oracle for extractions."""
        return self.solve(graph, replace(query, output="reach"), query.ends())

    def _best(self, plan: Plan) -> Solution:
        driver = Driver(plan, self.search)
        try:
            with closing(driver.settle()) as rounds:
                for steps in rounds:
                    self.resources.report(*driver.counts())
                    if self.fallback is not None and (solution := self.fallback(steps)) is not None:
                        return solution
            return solution_of(driver, decide_only=self.decide_only)
        except TimeoutError:
            return solution_of(driver, timed_out=True)


def nothing_decided(graph: Graph, query: Query, ends: Mask | None = None) -> Solution:
    """The solution in which all `ends` are undecided, with a bound that holds for every path."""
    vertices = np.flatnonzero(query.ends() if ends is None else ends).astype(np.int32)
    vertices = vertices[: 1 if query.output == "path" else None]
    least = OBJECTIVES[query.objective].ordered(origin_of(graph), 1, 0)[0]
    undecided = Undecided(vertices, np.full(len(vertices), least)) if len(vertices) else None
    return Solution(undecided=undecided, stats={"proved": 0, "sieved": 0})


def one_start_each(query: Query) -> list[Query]:
    """Splits a query by source if its sources take no colour, and else returns it alone.

    Such a source has no dimension in the sieve that could keep it apart from the inner vertices.
    """
    if query.palette is None or not query.palette.free_ends or query.sources is None:
        return [query]
    return [replace(query, sources=source) for source in query.sources.reshape(-1, 1)]


def solution_of(driver: Driver, timed_out: bool = False, decide_only: bool = False) -> Solution:
    """Reads the rows or the path from the driver's incumbents, and what is undecided."""
    plan, incumbents, sieve = driver.plan, driver.incumbents, driver.decider.sieve
    solution, settled = Solution(), np.ones(len(incumbents.hops), np.bool_)
    groups = np.flatnonzero(incumbents.hops)
    events, hops = incumbents.events[groups], incumbents.hops[groups]
    if plan.query.output != "path":
        waits = None if plan.copies is None else plan.waiting(events)
        solution.reached = Reached(plan.heads(events), plan.arrivals(events), hops, waits)
        if not plan.query.walks:
            solution.chains = chains.tracer(
                plan, Batch(plan.heads(events), events, hops), incumbents.witnesses
            )
    elif decide_only:
        solution.decision = bool(len(groups))
    elif len(groups):
        witness = incumbents.witnesses.get(int(events[0]))
        if witness is not None and len(witness[1]) == hops[0]:
            solution.path = plan.paths([witness])
        elif not timed_out:
            solution.path = plan.paths([extract(sieve, int(events[0]), int(hops[0]))])
    if timed_out:
        undecided, bounds = driver.undecided()
        if plan.query.output == "path" and not len(undecided) and not len(solution.path.tails):
            undecided, bounds = groups.astype(np.int32), incumbents.major[groups]  # not extracted
        if len(undecided):
            solution.undecided, settled[undecided] = Undecided(undecided, bounds), False
    sieved = int(np.count_nonzero(incumbents.sieved & settled))
    proved = driver.candidates.answers - sieved - int(np.count_nonzero(~settled))
    solution.stats = {"proved": proved, "sieved": sieved, **sieve.stats}
    solution.miss_probability = sieve.miss_probability
    return solution
