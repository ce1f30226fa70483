"""The sieve is a randomised algebraic test of whether a path ends with a candidate event.

A *cone* holds all walks of a given number of hops that end with some candidates. Its *circuit*
computes a polynomial in which the walks that repeat a vertex cancel. A non-zero value at a random
point proves a path. A zero refutes one, but for a small chance of a *miss*.

This module chooses which cones to evaluate, and how often, within the budgets for misses, memory
and work. Work is counted in *products*, the multiplications in the field. Two cheaper tests may
spare the *whole* cone. A *thin* cone keeps only some of the walks, so it can prove a path but not
refute one. The *endings* are the walks' last few hops, which can refute a path but not prove one.
"""

import math
import time
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.revisits import RevisitPruner
from rrx.arrays import Ids
from rrx.draws import Draws
from rrx.errors import MemoryLimitError
from rrx.native import cpu
from rrx.native.common.thresholds import threshold
from rrx.native.engine.rules import Rules
from rrx.native.engine.sieving.cone import Cones
from rrx.native.engine.sieving.layer import Layer, want_only
from rrx.native.engine.sieving.sieve import Circuit
from rrx.resources import GIB, memory_limits
from rrx.resources.misses import trials_for

MOST_HOPS = 32
_PARTS_MISS_PROBABILITY = 2.0**-54
# Of the miss budget that is left. Endings are cheap to repeat, so they leave it to whole cones.
_WHOLE_SHARE, _ENDING_SHARE = 1 / 2, 1 / 128
_SMALL = 2**20  # bytes that are not worth a look at the free memory
_THIN = (2, 1), (2, 2), (3, 3), (4, 6)  # arcs a node and events a window, of each thin cone
_GOOD_YIELD = 1 / 4  # of its candidates, that a thin cone settles
_NEAR_THIN, _NEAR_WHOLE = 10, 4  # times their size, up to which a whole cone is the better bet
_TINY, _TINY_HOPS = 2**14, 8  # bytes and hops of a whole cone that is not worth a thin one
_COSTLY = 3000  # products a term of a whole cone, from which more listing may well repay
_ENDING = 4  # hops
_WORTH_COUNTING = 12  # hops from which a cone may well have too few vertices
_PRODUCTS_PER_BYTE = 2  # that take as long as listing one byte of a cone
_USABLE = 0.9  # of the free memory

Thinning = tuple[int, int, int, bool]  # see `Cones.build`
Cone = tuple[Batch, list[Layer]]  # the candidate of each node of the last layer, and the layers


class _TooCostlyError(Exception):
    """The work would exceed its allowance of products."""


class Sieve:
    """A sieve lists the cones of one plan's candidates, and evaluates them."""

    def __init__(self, plan: Plan, answers: int, revisits: RevisitPruner | None = None) -> None:
        """Serves one plan. The miss probability of `trials` covers that many answers together."""
        self.plan, self._revisits, self._answers = plan, revisits, max(answers, 1)
        self.capacity = None if plan.query.palette is None else plan.query.palette.capacity
        self.walks_are_paths = plan.order_forbids_repeats()
        self._risk_of_tests = self._risk_of_parts = 0.0
        self._largest_whole = 0  # bytes
        self._too_large: tuple[object, int] = None, 0  # the last cone, and its room
        self.stats: dict[str, float] = {"oracle_calls": 0, "products": 0, "sieve_s": 0.0}

    # Most queries of `auto` never get as far as these three.
    @cached_property
    def keys(self) -> Draws:
        """Returns the source of the random keys, each of which fixes one point of evaluation."""
        return Draws(self.plan.resources.seed, "sieve")

    @cached_property
    def _cones(self) -> Cones:
        return Cones(self.plan.walks, self.plan.resources.threads, self.plan.resources.watch)

    @cached_property
    def _free(self) -> int:
        return self.plan.resources.free_memory()

    def forget_free_memory(self) -> None:
        """Has the free memory measured again, for a caller that has taken some since."""
        vars(self).pop("_free", None)

    @property
    def miss_probability(self) -> float:
        """Bounds the chance that any test so far has dropped the best candidate of an answer."""
        return self._risk_of_tests + self._risk_of_parts

    def settle(self, batch: Batch, incumbents: Incumbents, allowance: float = math.inf) -> Batch:
        """Decides the shortest candidates first; returns those beyond `allowance` products."""
        limit = self.stats["products"] + allowance
        while len(batch := self._pruned(incumbents.worthwhile(batch), limit)):
            hops = int(batch.hops.min())
            if not self.walks_are_paths and (hops > MOST_HOPS or 2**hops > allowance):
                break
            now = batch.hops == hops
            try:
                self._decide(batch[now], hops, incumbents, limit)
            except _TooCostlyError:
                break
            batch = batch.lengthened(now)
        return incumbents.worthwhile(batch)

    def _pruned(self, batch: Batch, limit: float) -> Batch:
        if self._revisits is None or not len(batch):
            return batch
        return self._revisits.prune(batch, self.stats["products"] if math.isinf(limit) else limit)

    def _decide(self, batch: Batch, hops: int, incumbents: Incumbents, limit: float) -> None:
        """Decides the candidates of that many hops, trying cheaper tests before the whole cone.

        Thin cones go first, each wider than the last, while they prove much or the whole is far
        larger. The zeros that still matter get whole cones; where those are large, only if they
        pass the test of their endings.
        """
        if self.walks_are_paths:
            self._sieve(self.cones(batch, hops, None, limit), hops, incumbents, limit)
            return
        tiny = threshold(_TINY, 0)
        if hops <= _TINY_HOPS and self._decide_if_small(tiny, batch, hops, incumbents, limit):
            return
        endings_due = True
        for turn, widths in enumerate(_THIN):
            thin = self.cones(batch, hops, (*widths, turn, False), limit)
            if self._sieve(thin, hops, incumbents, limit):
                return
            tried, batch = len(batch), incumbents.worthwhile(batch)
            if len(batch) <= (1 - _GOOD_YIELD) * tried:
                continue
            near = max(_NEAR_THIN * self._cones.listed_bytes, _NEAR_WHOLE * self._largest_whole)
            if self._decide_if_small(near, batch, hops, incumbents, limit):
                return
            if endings_due:
                batch, endings_due = self._with_endings(batch, hops, incumbents, limit), False
        if endings_due:
            batch = self._with_endings(batch, hops, incumbents, limit)
        self._sieve(self.cones(batch, hops, None, limit), hops, incumbents, limit)

    def _decide_if_small(
        self, most_bytes: int, batch: Batch, hops: int, incumbents: Incumbents, limit: float
    ) -> bool:
        """Decides the batch if its whole cone fits in `most_bytes`, and says whether it did.

        If evaluating that cone costs far more than listing it, endings and thin cones go first.
        """
        room = min(most_bytes, self._room(limit), self._free // 6)  # two more are listed beside it
        batch = batch[np.argsort(batch.events)]
        layers = self._listed(self.plan.walks.rules, batch.events, hops, room, None)
        if layers is None:
            return False
        batch, layers = self._with_candidates(layers, batch, hops)
        cones = [(batch, layers)]
        for turn, widths in enumerate(_THIN):
            if self._products_per_term(cones) <= threshold(_COSTLY, 0):
                break
            if not turn:
                batch = self._with_endings(batch, hops, incumbents, limit)
            thin = self.cones(batch, hops, (*widths, turn, True), limit)
            if self._sieve(thin, hops, incumbents, limit):
                return True
            tried, batch = len(batch), incumbents.worthwhile(batch)
            cones = list(self.cones(batch, hops, None, limit))
            if len(batch) > (1 - _GOOD_YIELD) * tried:
                break
        self._sieve(cones, hops, incumbents, limit)
        return True

    def _products_per_term(self, cones: list[Cone]) -> float:
        products = sum(self.circuit(layers).products(0) for _, layers in cones)
        return products / max(1, sum(layer.term_count for _, layers in cones for layer in layers))

    def _sieve(
        self, cones: Iterable[Cone], hops: int, incumbents: Incumbents, limit: float
    ) -> bool:
        """Records the paths that the cones prove. Returns whether that refutes all the others."""
        all_whole = True
        for part, layers in cones:
            all_whole &= (whole := self._cones.is_whole)
            self._largest_whole = max(self._largest_whole, whole * self._cones.listed_bytes)
            if self.walks_are_paths or not len(part):
                incumbents.record(part)
                continue
            circuit = self.circuit(layers)
            if self.stats["products"] + circuit.products(0) > limit:
                raise _TooCostlyError
            incumbents.sieved[part.groups] = True
            trials = self._spend_miss_budget(part, circuit, hops, _WHOLE_SHARE) if whole else 1
            for left in reversed(range(trials)):
                found = self.values(circuit, self.keys.word()) != 0
                if not found.any():
                    continue
                incumbents.record(part[found])
                if not left or not len(zeros := incumbents.worthwhile(part[~found])):
                    break
                want_only(layers, np.isin(part.events, zeros.events))
        return all_whole

    def _with_endings(self, batch: Batch, hops: int, incumbents: Incumbents, limit: float) -> Batch:
        """Drops the candidates whose walks all repeat a vertex in their last few hops.

        Most walks that no path matches bounce over one edge near their end, and the cone of the
        endings is far smaller than the whole.
        """
        if hops <= _ENDING or not len(batch := incumbents.worthwhile(batch)):
            return batch
        rules, events = self.plan.walks.rules, np.sort(batch.events)
        layers = self._cones.build(rules, events, hops, self._room(limit), None, hops - _ENDING)
        if layers is None:
            return batch
        if not layers[-1].size:
            return batch[:0]
        circuit = self._circuit(layers, None, True, self.plan.end_labelled)
        if self.stats["products"] + circuit.products(0) > limit:
            return batch
        incumbents.sieved[batch.groups] = True
        found = np.zeros(layers[-1].size, np.bool_)
        for _ in range(self._spend_miss_budget(batch, circuit, _ENDING, _ENDING_SHARE)):
            found |= self.values(circuit, self.keys.word()) != 0
            if found.all():
                break
        return batch[np.isin(batch.events, layers[-1].events[found])]

    def cones(
        self, batch: Batch, hops: int, thinning: Thinning | None = None, limit: float = math.inf
    ) -> Iterator[Cone]:
        """The candidates that a path may reach, with their cone; in pieces if memory is short."""
        if not len(batch):
            return
        batch = batch[np.argsort(batch.events)]
        layers = self.cone(self.plan.walks.rules, batch.events, hops, thinning, limit)
        if layers is None:
            yield from self.cones(batch[: len(batch) // 2], hops, thinning, limit)
            yield from self.cones(batch[len(batch) // 2 :], hops, thinning, limit)
        else:
            yield self._with_candidates(layers, batch, hops)

    def _with_candidates(self, layers: list[Layer], batch: Batch, hops: int) -> Cone:
        if hops >= threshold(_WORTH_COUNTING, 1) and self._vertices_in(layers) <= hops:
            return batch[:0], layers
        if layers[-1].size < len(batch):
            batch = batch[np.searchsorted(batch.events, layers[-1].events)]
        return batch, layers

    def cone(
        self,
        rules: Rules,
        events: Ids,
        hops: int,
        thinning: Thinning | None = None,
        limit: float = math.inf,
    ) -> list[Layer] | None:
        """Lists the events' cone. If it does not fit, returns None, or raises for one event."""
        layers = self._listed(rules, events, hops, self._room(limit), thinning)
        if layers is None and self._room(limit) < self._room(math.inf):
            raise _TooCostlyError
        if layers is None and len(events) == 1:
            raise MemoryLimitError(
                f"even the sieve's leanest mode needs more than the {self._free / GIB:.3g} GiB "
                f"that are free ({memory_limits()})"
            )
        return layers

    def _listed(
        self, rules: Rules, events: Ids, hops: int, room: int, thinning: Thinning | None
    ) -> list[Layer] | None:
        """Lists a cone, or returns None if it exceeds the `room`, without trying the same twice."""
        which = rules, events.tobytes(), hops, thinning
        if which == self._too_large[0] and room <= self._too_large[1]:
            return None
        layers = self._cones.build(rules, events, hops, room, thinning)
        if layers is None:
            self._too_large = which, room
        return layers

    def _room(self, limit: float) -> int:
        """Bytes for a cone. Half the memory stays for the leanest circuit and the candidates."""
        affordable = math.inf if self.walks_are_paths else limit - self.stats["products"]
        return int(min(self._free // 2, affordable / _PRODUCTS_PER_BYTE))

    def circuit(self, layers: list[Layer], spare: Ids | None = None, whole: bool = True) -> Circuit:
        """Returns the circuit that tests the cone's walks as complete paths.

        If `whole` is false, it tests them as the beginnings of paths, which may use each class of
        colours only as often as `spare` says.
        """
        plan, capacity = self.plan, self.capacity if whole else spare
        return self._circuit(layers, capacity, plan.start_labelled, plan.end_labelled or not whole)

    def _circuit(
        self, layers: list[Layer], capacity: Ids | None, start_counts: bool, end_counts: bool
    ) -> Circuit:
        rules, resources = self.plan.walks.rules, self.plan.resources
        isa = cpu.ISAS.index(resources.isa)
        return Circuit(layers, rules, capacity, start_counts, end_counts, isa, resources.watch)

    def values(
        self, circuit: Circuit, key: int, part: int = 0, parts: int = 1
    ) -> NDArray[np.uint64]:
        """Evaluates one part of the circuit. All `parts`, a power of two, add up to its values."""
        threads = self.plan.resources.threads
        split = min(parts.bit_length() - 1, circuit.dimensions)
        if part >> split:
            return circuit.evaluate(key, circuit.dimensions, (), threads)
        summed = self._dimensions_to_sum(circuit, split)
        # The last dimensions say which part; the others that are summed only save memory.
        passes = 1 << (summed - split)
        started = time.perf_counter()
        values = circuit.evaluate(key, summed, range(part * passes, (part + 1) * passes), threads)
        self.stats["sieve_s"] += time.perf_counter() - started
        self.stats["oracle_calls"] += 1
        self.stats["products"] += circuit.products_made
        self.stats["passes"] = max(passes, self.stats.get("passes", 0))
        return values

    def trials(self, circuit: Circuit, hops: int) -> int:
        """Returns how often to evaluate, for a caller that tests each candidate once, like `parts`.

        They do not depend on earlier tests, so all parts agree on them.
        """
        miss = self._miss(circuit, hops)
        trials = trials_for(self._answers, miss, _PARTS_MISS_PROBABILITY)
        self._risk_of_parts = max(self._risk_of_parts, self._answers * miss**trials)
        return trials

    def _spend_miss_budget(self, batch: Batch, circuit: Circuit, hops: int, share: float) -> int:
        """Charges one test to the budget for misses, and returns how many trials it needs.

        The test drops the candidates that are zero in all those trials.
        """
        answers, budget = len(np.unique(batch.groups)), self.plan.resources.misses
        trials, risk = budget.spend(answers, self._miss(circuit, hops), share)
        self._risk_of_tests += risk
        return trials

    def _miss(self, circuit: Circuit, hops: int) -> float:
        """The chance that one evaluation misses a path; docs/algorithms.md derives it."""
        degree = hops + circuit.dimensions * (2 if circuit.mixed else 1)
        if self.plan.resources.isa == "clmul":
            return degree / 2.0**64
        return (1 - (1 - 1 / 256) ** degree) ** 8

    def _dimensions_to_sum(self, circuit: Circuit, least: int) -> int:
        """Returns the fewest summed dimensions with which the rows fit; each doubles the passes."""
        resources = self.plan.resources
        if circuit.memory(least, resources.threads) <= threshold(_SMALL, 0):
            return least
        usable = _USABLE * resources.free_memory()
        for summed in range(least, circuit.dimensions):
            if circuit.memory(summed, resources.threads) <= usable:
                return summed
        resources.require_memory(circuit.memory(circuit.dimensions, resources.threads), "the sieve")
        return circuit.dimensions

    def _vertices_in(self, layers: list[Layer]) -> int:
        vertices = np.concatenate([layer.vertices for layer in layers])
        return int(np.count_nonzero(np.bincount(self.plan.originals(vertices))))
