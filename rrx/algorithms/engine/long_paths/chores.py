"""The tasks that serve all goals at once, and when each is due."""

from functools import partial

import numpy as np

from rrx.algorithms.engine.ledger import Batch
from rrx.algorithms.engine.long_paths.board import Board
from rrx.algorithms.engine.long_paths.goals import Outcome, Shared, Task
from rrx.algorithms.engine.long_paths.regions import work_of
from rrx.arrays import Ids
from rrx.native.common.thresholds import threshold
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.beam import Beam, bytes_per_width
from rrx.native.engine.long_paths.learning import Learner

_SPREAD_PASSES, _LEAST_SPREAD_PASSES = 200, 4  # between two, divided by the goals
_MOST_BEAM_WIDTH = 64
_LEAST_BEAM_GOALS = 4
_BEAM_SHARE = 0.1  # of all steps


class Chores:
    def __init__(self, board: Board, shared: Shared, watch: Watch) -> None:
        self._board, self._shared, self.watch = board, shared, watch
        self._work = work_of(shared.network)
        self._beam_width, self._next_spread = 0, 2 * self._work

    def spread(self, steps: int, goals: int) -> list[Task]:
        """What one goal has refuted often cuts off others."""
        if steps < self._next_spread or goals < 2:
            return []
        self._next_spread = steps + self._work * max(_LEAST_SPREAD_PASSES, _SPREAD_PASSES // goals)
        return [self._spread]

    def beam(self, steps: int, goals: int, batch: Batch) -> list[Task]:
        """A beam to all the candidates of `batch`, whenever it can be twice as wide."""
        width = min(int(_BEAM_SHARE * steps) // self._work + 1, _MOST_BEAM_WIDTH)
        width = min(width, self._shared.task_bytes // bytes_per_width(self._shared.network))
        if width < max(1, 2 * self._beam_width) or goals < threshold(_LEAST_BEAM_GOALS, 1):
            return []
        self._beam_width = width
        return [partial(self._beam, width, batch, self._shared.prices.copy())]

    def _spread(self, _learner: Learner, _key: int) -> Outcome:
        self._board.spread_bounds(self.watch)
        return Outcome(0)

    def _beam(self, width: int, batch: Batch, prices: Ids, _learner: Learner, _key: int) -> Outcome:
        board = self._board
        beam = Beam(board.network, width, board.most_hops, self.watch)
        hops, trails = beam.run(prices, board.nodes(batch.events))

        def apply() -> None:
            order = np.argsort(batch.events)
            best = board.best_of(Batch(batch.groups, batch.events, hops))
            for trail in trails[order[batch.events[order].searchsorted(best.events)]].tolist():
                self.watch.check()
                board.record(beam.path(trail))

        return Outcome(beam.steps, None, apply)
