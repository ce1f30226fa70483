import pytest
from counted import random_question, sizes
from hypothesis import given
from properties import seeds

import rrx
from rrx.checking.instances import graph_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def check(instance, algorithm="auto", **arguments):
    answer = rrx.solve(graph_of(instance), "reach_sizes", algorithm, **instance.keys, **arguments)
    assert answer.frame.columns == ["vertex", "reached"]
    assert answer.frame.rows() == sizes(instance, walks=arguments.get("walks", False))
    assert answer.exact
    assert not answer.timed_out
    assert answer.found == any(answer.frame["reached"])
    return answer


@pytest.mark.parametrize("crowded", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "dfs"])
@given(seed=seeds)
def test_sizes_are_those_of_the_definition(algorithm, crowded, seed):
    check(random_question(seed, crowded), algorithm)


@given(seed=seeds)
def test_walks_may_repeat_vertices(seed):
    check(random_question(seed, seed % 2), walks=True)
