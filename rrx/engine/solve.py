"""Answers a query with the engine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rrx.arrays import Mask
from rrx.engine import waiting
from rrx.engine.driver import Driver
from rrx.engine.extraction import extract
from rrx.engine.oracle import all_events
from rrx.engine.plan import Copies, Plan
from rrx.graph import Graph
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Reached, Solution, Undecided, best_of

Rival = Callable[[float], Solution | None]
"""Given the search steps about to be spent, another algorithm's answer if that is cheaper."""


def solve(
    graph: Graph, query: Query, resources: Resources, *, search: bool, rival: Rival | None = None
) -> Solution:
    """With `search`, certificates come first; without, the sieve decides everything."""
    if query.output == "events":
        return all_events(Plan(graph, query, resources), search)
    if len(alternatives := one_start_each(query)) > 1:
        return best_of(
            query, [solve(graph, each, resources, search=search) for each in alternatives]
        )
    if query.objective != "waiting":
        return _best(Plan(graph, query, resources), search, rival)

    def within(expanded: Graph, copies: Copies, wanted: Mask) -> Solution:
        return _best(Plan(expanded, query, resources, copies, wanted), search, None)

    reachable = solve(graph, replace(query, objective="arrival"), resources, search=search)
    return waiting.least(graph, query, resources, reachable, within)


def one_start_each(query: Query) -> list[Query]:
    """A start without a colour has no label that could keep it apart from the inner vertices."""
    if query.palette is None or not query.palette.free_ends or query.sources is None:
        return [query]
    return [replace(query, sources=source) for source in query.sources.reshape(-1, 1)]


def _best(plan: Plan, search: bool, rival: Rival | None) -> Solution:
    driver = Driver(plan, search)
    rivals: list[Solution] = []

    def give_up(steps: float) -> bool:
        if rival is not None and (solution := rival(steps)) is not None:
            rivals.append(solution)
        return bool(rivals)

    try:
        driver.settle_easy()
        return solution_of(driver) if driver.settle_hard(give_up) else rivals[0]
    except TimeoutError:
        return solution_of(driver, timed_out=True)


def solution_of(driver: Driver, timed_out: bool = False) -> Solution:
    plan, ledger, sieve = driver.plan, driver.ledger, driver.decider.sieve
    solution, settled = Solution(), np.ones(len(ledger.hops), np.bool_)
    groups = np.flatnonzero(ledger.hops)
    events, hops = ledger.events[groups], ledger.hops[groups]
    if plan.query.output != "path":
        waits = None if plan.copies is None else plan.waiting(events)
        solution.reached = Reached(plan.heads(events), plan.arrivals(events), hops, waits)
    elif len(groups):
        route = ledger.routes.get(int(events[0]))
        if route is not None and len(route[1]) == hops[0]:
            solution.path = plan.path(route)
        elif not timed_out:
            solution.path = plan.path(extract(sieve, int(events[0]), int(hops[0])))
    if timed_out:
        undecided, bounds = driver.undecided()
        if plan.query.output == "path" and not len(undecided) and not len(solution.path.tails):
            undecided, bounds = groups.astype(np.int32), ledger.major[groups]  # not extracted
        if len(undecided):
            solution.undecided, settled[undecided] = Undecided(undecided, bounds), False
    sieved = int(np.count_nonzero(ledger.sieved & settled))
    proved = driver.candidates.answers - sieved - int(np.count_nonzero(~settled))
    solution.stats = {"proved": proved, "sieved": sieved, **sieve.stats}
    solution.miss_probability = sieve.miss_probability
    return solution
