"""Shares the time among the goals, and their tasks among the threads.

Only the scheduler's own thread changes the incumbents and the goals' states. A task reads arrays
that nobody writes, but for the network's bounds on the hops, which are atomic and only rise.
"""

import heapq
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.long_paths.extension import Extension
from rrx.algorithms.engine.long_paths.goal_graph import GoalGraph
from rrx.algorithms.engine.long_paths.goals import (
    FIRST_EFFORT,
    GoalState,
    SharedState,
    Task,
    TaskResult,
    task_bytes_of,
)
from rrx.algorithms.engine.long_paths.periodic_tasks import PeriodicTasks
from rrx.algorithms.engine.plan import Plan
from rrx.arrays import run_starts
from rrx.draws import Draws
from rrx.native.common.thresholds import threshold
from rrx.native.engine.long_paths.costs import LEAST_MULTIPLIER
from rrx.native.engine.long_paths.learning import Learner

_SETUP_NETWORKS = 5  # the memory that building a network takes, in networks
_MOST_NOGOOD_BYTES = 2**28
_MOST_GOALS = 2**12  # goals in one round
_RANK_POWER = 0.5  # the goal whose first end is the r-th earliest gets r to this power times less
_TIE_WEIGHT = 4  # a goal that only saves hops gets so many times less


class _TaskOwner(NamedTuple):
    """The goal and the method that are charged with a task's steps."""

    group: int
    state: GoalState
    method: str
    guess: int  # of its steps


class Scheduler:
    """Runs tasks for the open goals in rounds, until all are settled."""

    def __init__(
        self, plan: Plan, incumbents: Incumbents, batch: Batch, memory_share: float
    ) -> None:
        """Makes goals of the open candidates in `batch`, within a share of the free memory.

        Here and later it raises MemoryError if that is too little, or if an allocation fails.
        """
        resources = self._resources = plan.resources
        free = int(memory_share * resources.free_memory())
        self._goal_graph = GoalGraph(plan, incumbents, batch, free // _SETUP_NETWORKS)
        network = self._goal_graph.network
        # Half of what is left is for the tasks, a quarter for the cones and an eighth for nogoods.
        free = max(int(memory_share * resources.free_memory()), 0)
        self._cone_bytes = threshold(free // 4, 2**12)
        # Of several best paths, threads would return one by chance. They also take memory.
        threads = 1 if plan.query.output == "path" or memory_share < 1 else resources.threads
        self._threads = min(threads, max(1, free // 2 // (task_bytes_of(network) + 1)))
        nogood_bytes = threshold(min(free // (16 * self._threads), _MOST_NOGOOD_BYTES), 256)
        multipliers = np.full(len(network.names), LEAST_MULTIPLIER, np.int32)
        self._shared = SharedState(network, multipliers, nogood_bytes, free // 2 // self._threads)
        self._periodic = PeriodicTasks(self._goal_graph, self._shared, resources.watch.share(1))
        self._extension = Extension(self._goal_graph, self._shared, self._periodic.watch)
        self._due_tasks: list[Task] = []
        self._learners: list[Learner] = []  # that are idle
        self._keys = Draws(resources.seed, "long paths")
        self._states: dict[tuple[int, bool], GoalState] = {}
        self.steps = 0
        self.keep(batch)

    def open_candidates(self) -> Batch:
        columns = (vars(batch).values() for batch in (self._put_off, *self._open.values()))
        return self._goal_graph.still_open(Batch(*map(np.concatenate, zip(*columns, strict=True))))

    def open_groups(self) -> int:
        return len(self._open) + self._groups_put_off

    def keep(self, batch: Batch) -> None:
        """Narrows the open candidates to these. Early goals get most: later ones wait on them."""
        batch = self._goal_graph.still_open(batch)
        batch = batch[np.lexsort((batch.events, batch.groups))]
        firsts = run_starts(batch.groups)
        lasts = np.append(firsts[1:], len(batch))
        order = np.argsort(batch.events[firsts], kind="stable")[: threshold(_MOST_GOALS, 4)]
        self._open = {int(batch.groups[firsts[at]]): batch[firsts[at] : lasts[at]] for at in order}
        self._put_off = batch[~np.isin(batch.groups, batch.groups[firsts[order]])]
        self._groups_put_off = len(firsts) - len(order)
        for key in [key for key in self._states if key[0] not in self._open]:
            self._end(*key)
        self._weights = {group: (1 + rank) ** _RANK_POWER for rank, group in enumerate(self._open)}
        self._queue = [(0.0, rank, group) for rank, group in enumerate(self._open)]

    def settle(self) -> Generator[bool, None, None]:
        """Runs tasks, and yields after each whether a round is over. Rounds double in length."""
        round_end = self._round_end()
        running: dict[Future[TaskResult], tuple[Learner, _TaskOwner | None]] = {}
        with ThreadPoolExecutor(self._threads) as pool, ExitStack() as on_exit:
            on_exit.callback(self._end_all)
            while self.open_groups():
                while len(running) < self._threads and (chosen := self._next_task()) is not None:
                    future, learner = self._start(chosen[0], pool)
                    running[future] = learner, chosen[1]
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    self._finish(future, *running.pop(future))
                self._due_tasks += self._periodic.propagate(self.steps, self.open_groups())
                if (is_over := self.steps >= round_end) or not self._open:
                    self.keep(batch := self.open_candidates())
                    self._due_tasks += self._periodic.beam(self.steps, self.open_groups(), batch)
                round_end = self._round_end() if is_over else round_end
                yield is_over

    def _round_end(self) -> int:
        return 2 * self.steps + threshold(FIRST_EFFORT * (1 + len(self._open)), 1)

    def _next_task(self) -> tuple[Task, _TaskOwner | None] | None:
        """Returns a periodic task, or one of the goal that is furthest behind its share."""
        if self._due_tasks:
            return self._due_tasks.pop(0), None
        if self._extension.is_due(self.steps, self.open_groups()):
            return self._extension.task(self.open_candidates()), None
        while self._queue:
            self._resources.watch.check()
            due, rank, group = heapq.heappop(self._queue)
            if (found := self._state_of(group)) is None:
                continue
            state, weight = found
            spent = weight * sum(state.spent.values())
            heapq.heappush(self._queue, (spent, rank, group))
            if spent <= due:
                method = state.next_method()
                task, guess = state.task(method)
                state.spent[method] += guess
                return task, _TaskOwner(group, state, method, guess)
        return None

    def _start(self, task: Task, pool: ThreadPoolExecutor) -> tuple[Future[TaskResult], Learner]:
        if not self._learners:
            self._learners.append(Learner(self._shared.network, self._shared.nogood_bytes))
        learner, future = self._learners.pop(), Future[TaskResult]()
        if self._threads > 1:
            try:
                return pool.submit(task, learner, self._keys.word()), learner
            except RuntimeError as error:  # no room for the stack of a new thread
                raise MemoryError from error
        future.set_result(task(learner, self._keys.word()))
        return future, learner

    def _state_of(self, group: int) -> tuple[GoalState, float] | None:
        """Returns the group's state, with its goal up to date, and its weight; None if settled."""
        while group in self._open and len(batch := self._goal_graph.still_open(self._open[group])):
            self._open[group] = batch
            goal, is_tie = self._goal_graph.goal(batch)
            if (state := self._states.get((group, is_tie))) is None:
                self._end(group, not is_tie)
                state = GoalState(self._shared, goal, self._resources.watch.share(1))
            self._states[group, is_tie], state.goal = state, goal
            if not state.is_refuted:
                return state, self._weights[group] * (_TIE_WEIGHT if is_tie else 1)
            self._goal_graph.refute(goal)
        self._open.pop(group, None)
        for is_tie in (False, True):
            self._end(group, is_tie)
        return None

    def _end_all(self) -> None:
        self._periodic.watch.stop()
        for key in list(self._states):
            self._end(*key)

    def _end(self, group: int, is_tie: bool) -> None:
        if (state := self._states.pop((group, is_tie), None)) is not None:
            state.watch.stop()

    def _finish(
        self, future: Future[TaskResult], learner: Learner, owner: _TaskOwner | None
    ) -> None:
        self._learners.append(learner)
        self._resources.watch.check()
        if isinstance(future.exception(), TimeoutError):  # its goal was settled
            return
        result = future.result()
        self.steps += result.steps
        result.apply()
        if result.path is not None:
            self._goal_graph.record(result.path)
            self._extension.offer(result.path)
        if owner is not None:
            # What Python takes. Charged to a periodic task, it would make the next one due.
            self.steps += threshold(FIRST_EFFORT, 0)
            owner.state.spent[owner.method] += result.steps - owner.guess
            if owner.method == "branches":
                self._forget_beyond(self._cone_bytes)
            self._state_of(owner.group)

    def _forget_beyond(self, memory: int) -> None:
        """Drops the cones that cost least, but never the last, so that some goal gets on."""
        held = [each for each in self._states.values() if each.bytes]
        total = sum(each.bytes for each in held)
        for state in sorted(held, key=lambda each: each.spent["branches"])[:-1]:
            if total > memory:
                total -= state.bytes
                state.forget()
