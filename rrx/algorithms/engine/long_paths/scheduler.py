"""Shares the time among the goals, and their tasks among the threads.

Only the scheduler's own thread changes the ledger and the pursuits. A task reads arrays that
nobody writes, but for the network's bounds on the hops, which are atomic and only rise.
"""

import heapq
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from rrx.algorithms.engine.ledger import Batch, Ledger
from rrx.algorithms.engine.long_paths.board import Board
from rrx.algorithms.engine.long_paths.goals import FIRST_EFFORT, Outcome, Pursuit, Shared
from rrx.algorithms.engine.long_paths.regions import bytes_of, work_of
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import run_starts
from rrx.draws import Draws
from rrx.native.common.thresholds import threshold
from rrx.native.engine.long_paths.beam import Beam, bytes_per_width
from rrx.native.engine.long_paths.costs import LEAST_PRICE
from rrx.native.engine.long_paths.learning import Learner

_TASK_NETWORKS = 12  # the memory that a task may take, in networks
_MOST_FACT_BYTES = 2**28
_RANK_POWER = 0.5  # the goal whose first end is the r-th earliest gets r to this power times less
_SPREAD_PASSES, _LEAST_SPREAD_PASSES = 200, 4  # between two, divided by the goals
_MOST_BEAM_WIDTH = 64
_LEAST_BEAM_GOALS = 4
_BEAM_SHARE = 0.1  # of all steps
_TIE_WEIGHT = 4  # a goal that only saves hops gets so many times less


class _Running(NamedTuple):
    group: int
    pursuit: Pursuit
    method: str
    guess: int  # of its steps
    learner: Learner


class Scheduler:
    def __init__(self, plan: Plan, ledger: Ledger, batch: Batch) -> None:
        """`batch` has all candidates that are open. Raises MemoryError if too little is free."""
        resources = plan.resources
        self._ledger, self._resources = ledger, resources
        self._quarter = resources.free_memory() // 4  # for tasks, facts, cones and all the rest
        self._board = Board(plan, ledger, batch, self._quarter // _TASK_NETWORKS * 2)
        network = self._board.network
        # Of several best paths, threads would return one by chance.
        threads = 1 if plan.query.output == "path" else resources.threads
        self._threads = min(
            threads, max(1, self._quarter // (_TASK_NETWORKS * bytes_of(network) + 1))
        )
        fact_bytes = threshold(min(self._quarter // (2 * self._threads), _MOST_FACT_BYTES), 256)
        prices = np.full(len(network.names), LEAST_PRICE, np.int32)
        self._shared = Shared(network, prices, fact_bytes)
        self._learners: list[Learner] = []  # that are idle
        self._keys = Draws(resources.seed, "long paths")
        self._pursuits: dict[tuple[int, bool], Pursuit] = {}
        self._beam_width = 0
        self.steps, self._next_spread = 0, 2 * work_of(network)
        self.keep(batch)

    def open_candidates(self) -> Batch:
        none = np.zeros(0, np.int32)
        columns = [(none,) * 3, *(vars(batch).values() for batch in self._open.values())]
        return self._board.still_open(Batch(*map(np.concatenate, zip(*columns, strict=True))))

    def open_groups(self) -> int:
        return len(self._open)

    def keep(self, batch: Batch) -> None:
        """Narrows the open candidates to these. Early goals get most: later ones wait on them."""
        batch = self._board.still_open(batch)
        batch = batch[np.lexsort((batch.events, batch.groups))]
        firsts = run_starts(batch.groups)
        lasts = np.append(firsts[1:], len(batch))
        order = np.argsort(batch.events[firsts], kind="stable").tolist()
        self._open = {int(batch.groups[firsts[at]]): batch[firsts[at] : lasts[at]] for at in order}
        for key in [key for key in self._pursuits if key[0] not in self._open]:
            self._end(*key)
        self._weights = {group: (1 + rank) ** _RANK_POWER for rank, group in enumerate(self._open)}
        self._queue = [(0.0, rank, group) for rank, group in enumerate(self._open)]

    def settle(self) -> Generator[bool, None, None]:
        """Yields after each task whether a round is over; each is as long as all before it."""
        round_end = self._round_end()
        running: dict[Future[Outcome], _Running] = {}
        with ThreadPoolExecutor(self._threads) as pool, ExitStack() as on_exit:
            on_exit.callback(self._end_all)
            while self._open:
                while len(running) < self._threads and (started := self._start(pool)) is not None:
                    running[started[0]] = started[1]
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    self._finish(running.pop(future), future)
                if self.steps >= self._next_spread and len(self._open) > 1:
                    self._board.spread_bounds()
                    passes = max(_LEAST_SPREAD_PASSES, _SPREAD_PASSES // len(self._open))
                    self._next_spread = self.steps + passes * work_of(self._shared.network)
                if is_over := self.steps >= round_end:
                    self._sweep()
                    self.keep(self.open_candidates())
                    round_end = self._round_end()
                yield is_over

    def _round_end(self) -> int:
        return 2 * self.steps + threshold(FIRST_EFFORT * (1 + len(self._open)), 1)

    def _start(self, pool: ThreadPoolExecutor) -> tuple[Future[Outcome], _Running] | None:
        """A task of the goal that is furthest behind its share."""
        while self._queue:
            self._resources.watch.check()
            due, rank, group = heapq.heappop(self._queue)
            if (pursued := self._pursuit(group)) is None:
                continue
            pursuit, weight = pursued
            if (spent := weight * sum(pursuit.spent.values())) > due:
                heapq.heappush(self._queue, (spent, rank, group))
                continue
            method = pursuit.next_method()
            task, guess = pursuit.task(method)
            pursuit.spent[method] += guess
            heapq.heappush(self._queue, (spent, rank, group))
            shared = self._shared
            if not self._learners:
                self._learners.append(Learner(shared.network, shared.fact_bytes))
            learner, future = self._learners.pop(), Future[Outcome]()
            if self._threads > 1:
                future = pool.submit(task, learner, self._keys.word())
            else:
                future.set_result(task(learner, self._keys.word()))
            return future, _Running(group, pursuit, method, guess, learner)
        return None

    def _pursuit(self, group: int) -> tuple[Pursuit, float] | None:
        """The group's, with its goal up to date, and its weight; None once it is settled."""
        while group in self._open and len(batch := self._board.still_open(self._open[group])):
            self._open[group] = batch
            goal, is_tie = self._board.goal(batch)
            if (pursuit := self._pursuits.get((group, is_tie))) is None:
                self._end(group, not is_tie)
                pursuit = Pursuit(self._shared, goal, self._resources.watch.share(1))
            self._pursuits[group, is_tie], pursuit.goal = pursuit, goal
            if not pursuit.is_refuted:
                return pursuit, self._weights[group] * (_TIE_WEIGHT if is_tie else 1)
            self._board.refute(goal)
        self._open.pop(group, None)
        for is_tie in (False, True):
            self._end(group, is_tie)
        return None

    def _end_all(self) -> None:
        for key in list(self._pursuits):
            self._end(*key)

    def _end(self, group: int, is_tie: bool) -> None:
        if (pursuit := self._pursuits.pop((group, is_tie), None)) is not None:
            pursuit.watch.stop()

    def _finish(self, running: _Running, future: Future[Outcome]) -> None:
        self._learners.append(running.learner)
        self._resources.watch.check()
        if isinstance(future.exception(), TimeoutError):  # its pursuit was over
            return
        outcome = future.result()
        self.steps += outcome.steps + threshold(FIRST_EFFORT, 0)  # what Python takes
        running.pursuit.spent[running.method] += outcome.steps - running.guess
        outcome.apply()
        if outcome.path is not None:
            self._board.record(outcome.path)
        if running.method == "cases":
            self._forget_beyond(threshold(self._quarter, 2**12))
        self._pursuit(running.group)

    def _forget_beyond(self, memory: int) -> None:
        """Drops the cones that cost least, but never the last, so that some goal gets on."""
        held = [each for each in self._pursuits.values() if each.bytes]
        total = sum(each.bytes for each in held)
        for pursuit in sorted(held, key=lambda each: each.spent["cases"])[:-1]:
            if total > memory:
                total -= pursuit.bytes
                pursuit.forget()

    def _sweep(self) -> None:
        """One beam serves all goals at once. It runs whenever it can be twice as wide."""
        board, network = self._board, self._shared.network
        width = min(int(_BEAM_SHARE * self.steps) // work_of(network) + 1, _MOST_BEAM_WIDTH)
        width = min(width, self._quarter // bytes_per_width(network))
        batch = self.open_candidates()
        if (
            width < max(1, 2 * self._beam_width)
            or not len(batch)
            or len(self._open) < threshold(_LEAST_BEAM_GOALS, 0)
        ):
            return
        beam = Beam(network, width, board.most_hops, self._resources.watch)
        hops, trails = beam.run(self._shared.prices, board.nodes(batch.events))
        self._beam_width, self.steps = width, self.steps + beam.steps
        order = np.argsort(batch.events)
        best = board.best_of(Batch(batch.groups, batch.events, hops))
        for trail in trails[order[batch.events[order].searchsorted(best.events)]].tolist():
            self._resources.watch.check()
            board.record(beam.path(trail))
