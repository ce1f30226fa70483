"""The sieve of a query that is split into parts, which takes the same steps on every machine.

The values of a part hold terms that only the other parts cancel. Which terms those are depends on
how the cone is split and on how many dimensions are summed. Parts that differ in either would add
up to a path that does not exist, so neither may follow the free memory or the threads.
"""

import math

import numpy as np

from rrx.algorithms.engine.incumbents import Batch, Incumbents
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving.algebra import Sieve
from rrx.draws import Draws
from rrx.native.common.thresholds import threshold
from rrx.native.engine.sieving.sieve import Circuit

_CHEAP_PRODUCTS, _CHEAP_BYTES = 2**25, 2**24  # a cone within both is not worth sharing out
_NOMINAL_THREADS = 64  # whose scratch is set aside, however many there are


class SharedSieve(Sieve):
    """A sieve that plans with half of the memory budget, as the free memory differs by machine."""

    def __init__(self, plan: Plan, answers: int) -> None:
        super().__init__(plan, answers)
        free, self._free = self._free, plan.resources.memory_bytes // 2
        while 1.5 * self._free > max(free, 0):  # the rows may take all of it, and the cone half
            self._free //= 2

    def settle(self, batch: Batch, incumbents: Incumbents, allowance: float = math.inf) -> Batch:
        """Leaves all algebra until the search is done with the easy candidates."""
        return super().settle(batch, incumbents, allowance) if self.walks_are_paths else batch

    def settle_if_cheap(self, batch: Batch, hops: int, incumbents: Incumbents) -> bool:
        """Decides candidates of that many hops, unless that is worth sharing; says if it did."""
        products = threshold(_CHEAP_PRODUCTS, 0)
        if 2**hops > products:
            return False
        rules = self.plan.walks.rules
        layers = self._cones.build(rules, np.sort(batch.events), hops, _CHEAP_BYTES, None)
        if layers is None or (circuit := self.circuit(layers)).products(0) > products:
            return False
        for key in self.keys_of(circuit, hops) if layers[-1].size else ():
            found = layers[-1].events[self.values(circuit, key) != 0]
            incumbents.record(batch[np.isin(batch.events, found)])
        return True

    def keys_of(self, circuit: Circuit, hops: int) -> list[int]:
        """The random key of each trial of the circuit, whose candidates have that many hops."""
        seed, trials = self.plan.resources.seed, self.trials(circuit, hops)
        return [Draws(seed, f"parts {hops} {trial}").word() for trial in range(trials)]

    def summed(self, circuit: Circuit, least: int) -> int:
        """The dimensions of the circuit that are summed, `least` or more, so that its rows fit."""
        for summed in range(least, circuit.dimensions):
            if circuit.memory(summed, _NOMINAL_THREADS) <= self._free:
                return summed
        return circuit.dimensions

    def _dimensions_to_sum(self, circuit: Circuit, least: int) -> int:
        summed, resources = self.summed(circuit, least), self.plan.resources
        resources.require_memory(circuit.memory(summed, resources.threads), "the sieve")
        return summed
