"""The objective `duration`, by branch and bound on ranges of first departures.

A path that leaves within a range takes at least from the range's end to the range's earliest
arrival. A range that could beat the best known path to some vertex is halved, down to single
departures, for which that bound is the duration itself.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from rrx.algorithms.profiles.departures import Departures
from rrx.arrays import Ids, Mask, run_starts
from rrx.clock import NO_LIMIT
from rrx.graph import Arcs
from rrx.query import Query
from rrx.solution import Chains, Reached, Solution, Undecided


class Fastest:
    """The search for one query.

    An *answer* is a vertex of `reach`, or number 0 for the one best path.
    """

    def __init__(self, departures: Departures, query: Query, narrows: bool) -> None:
        """`narrows` says whether the algorithm can be asked about some vertices alone."""
        self._departures, self._query, self._narrows = departures, query, narrows
        self._is_path = query.output == "path"
        self._open: Mask = np.ones(1, np.bool_) if self._is_path else query.ends()
        self._best = np.full((len(self._open), 3), NO_LIMIT)  # duration, arrival and hops
        self._bounds = np.zeros(len(self._open), np.int64)
        self._walks: dict[int, list[int]] = {}  # the arcs of the best paths that the pass found
        self._found: dict[int, Solution] = {}  # the solutions that hold the others

    def solve(self) -> Solution:
        """The solution. At the time limit, what is still open is undecided."""
        last = len(self._departures.times) - 1
        pending: list[tuple[int, int, Mask]] = [(0, last, self._open)] if last >= 0 else []
        try:
            if self._departures.by_walks and pending:
                self._bound_by_walks()
            if pending and (decided := self._drop_unreached(last)) is not None:
                return decided
            while pending:
                pending[-1:] = self._branch(*pending[-1])
        except TimeoutError:
            if not self._narrows:  # such an algorithm has no partial answers
                raise
        undecided = np.any([np.zeros_like(self._open), *(each[2] for each in pending)], axis=0)
        return self._solution(np.flatnonzero(undecided).astype(np.int32))

    def _bound_by_walks(self) -> None:
        """Leaves open only the answers whose fastest walk is not a path."""
        fastest: dict[int, tuple[int, int, int]] = {}
        paths: dict[int, tuple[int, int, int]] = {}
        try:
            for walk in self._departures.walks():
                answer = 0 if self._is_path else walk.vertex
                duration = walk.arrival - self._departures.times[walk.departure]
                cost = duration, walk.arrival, len(walk.arcs)
                fastest[answer] = min(cost, fastest.get(answer, cost))
                if walk.is_path and cost <= paths.get(answer, cost):
                    paths[answer], self._walks[answer] = cost, walk.arcs
        finally:
            self._best[list(paths)] = np.array(list(paths.values()), np.int64).reshape(-1, 3)
        self._open[:] = False
        for answer, cost in fastest.items():
            self._open[answer], self._bounds[answer] = paths.get(answer) != cost, cost[0]

    def _drop_unreached(self, last: int) -> Solution | None:
        """Closes the answers without any path. Returns the solution of a run that only decides."""
        unknown = self._open & (self._best[:, 0] == NO_LIMIT)
        if not unknown.any():
            return None
        solution = self._departures.earliest(0, last, self._about(unknown, settle="reached"))
        if solution.decision is not None:
            return solution
        self._record_paths(solution, unknown)
        unknown[self._rows(solution)[0]] = False
        self._open &= ~unknown
        return None

    def _branch(self, first: int, last: int, wanted: Mask) -> list[tuple[int, int, Mask]]:
        """Records what a range of departures gives, and returns the halves that could give more."""
        if not wanted.any():
            return []
        departure = self._departures.times[last]
        deadline = min(self._query.deadline, departure + int(self._best[wanted, 0].max()))
        query = replace(self._about(wanted), deadline=deadline)
        query = query if first == last else replace(query, settle="arrival")
        solution = self._departures.earliest(first, last, query)
        answers, arrivals, hops = self._rows(solution)
        if first == last:
            self._record(solution, wanted, answers, arrivals - departure, arrivals, hops)
            return []
        self._record_paths(solution, wanted)
        bounds = np.maximum(arrivals - departure, self._bounds[answers])
        durations, earliest = self._best[answers, :2].T
        hopeful = np.zeros_like(wanted)
        hopeful[answers] = (bounds < durations) | ((bounds == durations) & (arrivals <= earliest))
        middle = (first + last) // 2
        return [(middle + 1, last, hopeful & wanted), (first, middle, hopeful & wanted)]

    def _record(self, solution: Solution, wanted: Mask, *rows: np.ndarray) -> None:
        """Keeps the rows of (answer, duration, arrival, hops) that beat the best known."""
        for answer, *cost in np.column_stack(rows).tolist():
            if wanted[answer] and cost < self._best[answer].tolist():
                self._best[answer], self._found[answer] = cost, solution
                self._walks.pop(answer, None)

    def _record_paths(self, solution: Solution, wanted: Mask) -> None:
        """Keeps the paths that a range gave, whose durations let other ranges be dropped."""
        owners, arcs = np.zeros_like(solution.path.tails), solution.path
        if self._narrows and solution.chains is not None:
            solution.chains = cache(solution.chains)
            owners, arcs = solution.chains()
        firsts = run_starts(owners)
        hops = np.diff(firsts, append=len(owners))
        arrivals = arcs.arrivals[firsts + hops - 1]
        durations = arrivals - self._departures.counted_from(arcs.times[firsts])
        self._record(solution, wanted, owners[firsts], durations, arrivals, hops)

    def _about(self, answers: Mask, **changes: object) -> Query:
        narrowed = {"wanted": answers.copy()} if self._narrows and not self._is_path else {}
        return replace(self._query, **narrowed, **changes)  # type: ignore[arg-type]

    def _rows(self, solution: Solution) -> tuple[np.ndarray, ...]:
        """The answers in a solution, with their arrivals and hops."""
        if not self._is_path:
            return solution.reached[:3]
        arrivals = solution.path.arrivals[-1:]
        return np.zeros_like(arrivals), arrivals, np.full_like(arrivals, len(solution.path.tails))

    def _solution(self, undecided: Ids) -> Solution:
        solution = replace(self._departures.work)
        if len(undecided):
            solution.undecided = Undecided(undecided, self._bounds[undecided])
        answers = np.flatnonzero(self._best[:, 0] < NO_LIMIT).astype(np.int32)
        if not self._is_path:
            durations, arrivals, hops = self._best[answers].T
            solution.reached = Reached(answers, arrivals, hops.astype(np.int32), durations)
            if self._narrows:
                solution.chains = partial(_chains, self._departures.path, self._walks, self._found)
        elif self._walks:
            solution.path = self._departures.path(self._walks[0])
        elif self._found:
            solution.path = self._found[0].path
        return solution


def _chains(
    path: Callable[[list[int]], Arcs], walks: dict[int, list[int]], found: dict[int, Solution]
) -> Chains:
    owners = np.repeat(np.array([*walks], np.int32), [len(arcs) for arcs in walks.values()] or 0)
    pieces = [Chains(owners, path([arc for arcs in walks.values() for arc in arcs]))]
    for solution in {id(each): each for each in found.values()}.values():
        if solution.chains is not None:
            vertices, arcs = solution.chains()
            own = np.isin(vertices, [vertex for vertex in found if found[vertex] is solution])
            pieces.append(Chains(vertices[own], arcs.take(own)))
    return Chains.joined(pieces)
