"""Instances that small random graphs never are, against an exact programme over subsets."""

from collections import Counter

import hard
import pytest
from medium import contacts

from rrx.algorithms.engine import driver
from rrx.algorithms.engine.long_paths import branches
from rrx.checking import brute_force
from rrx.checking.instances import solve


@pytest.mark.parametrize("objective", ["arrival", "hops", "waiting"])
def test_the_programme_agrees_with_brute_force(objective):
    for seed in range(8):
        instance = contacts(seed, n=7, edges=20, k=None, min_wait=0, objective=objective)
        assert hard.rows_by_subsets(instance) == brute_force.rows(instance)


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("family", hard.FAMILIES)
def test_the_late_stages_agree_with_the_programme(family, monkeypatch, shrunk):
    monkeypatch.setattr(driver.Decider, "sieve_after", lambda self, wasted, batch, best: batch)
    monkeypatch.setattr(driver.Driver, "_is_worth_handing_over", lambda self: self._may_hand_over)
    stages, sizes = Counter(), set()

    def count(owner, name):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: stages.update([name]) or original(*given))

    count(branches.BranchSolver, "_bounded")
    count(branches.BranchSolver, "_split")
    for seed in range(16):
        instance = family(seed)
        instance.keys["objective"] = "hops" if seed % 4 == 3 else "arrival"
        rows = solve(instance, "auto", threads=1).frame.rows()
        assert rows == hard.rows_by_subsets(instance), seed
        sizes.add(len(rows) - len({edge[1] for edge in instance.edges}))
    assert len(sizes) > 1  # some vertex is reached in one instance, and refuted in another
    # Counting refutes a pigeonhole at once. The others need branching.
    assert stages["_bounded" if family is hard.pigeonhole else "_split"] >= 8, stages
