import pytest
from counted import random_question, still_reached
from hypothesis import given
from properties import seeds

import rrx
from rrx.checking.instances import graph_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def check(instance, algorithm="auto", budget=3, **arguments):
    keys = instance.keys | arguments
    answer = rrx.solve(graph_of(instance), "isolate", algorithm, budget=budget, **keys)
    chosen, left = answer.frame["vertex"].to_list(), answer.frame["reached"].to_list()
    assert answer.frame.columns == ["vertex", "reached"]
    assert answer.exact
    assert left == [still_reached(instance, chosen[: at + 1]) for at in range(len(chosen))]
    counts = [still_reached(instance, []), *left]
    assert answer.stats["reached_before"] == counts[0]
    assert counts == sorted(set(counts), reverse=True)
    assert len(chosen) == budget or counts[-1] == 0
    free = set(range(instance.n)) - set(instance.keys.get("source", ()))
    assert set(chosen) <= free
    if chosen:
        assert left[0] == min(still_reached(instance, [vertex]) for vertex in free)


@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@given(seed=seeds)
def test_counts_are_exact_and_the_first_choice_is_the_best(algorithm, seed):
    check(random_question(seed, seed % 2), algorithm)
