import pytest
from hypothesis import given
from instances import assert_correct, graph_of, random_instance, seeds, solve
from medium import trap

from rrx.algorithms.engine.driver import Decider
from rrx.algorithms.engine.sieving import parts
from rrx.errors import RrxError
from rrx.resources import Resources


def computed(instance, count, isa="auto"):
    arguments = graph_of(instance), instance.problem, instance.keys
    return [parts.compute(*arguments, i, count, Resources.granted(isa=isa)) for i in range(count)]


def merged(instance, frames, isa="auto"):
    resources = Resources.granted(isa=isa)
    return parts.merge(graph_of(instance), instance.problem, instance.keys, frames, resources)


@pytest.mark.parametrize("problem", ["reach", "path", "path_motif", "rainbow_path"])
@given(seed=seeds)
def test_parts_alone_give_the_answer(problem, seed):
    instance = random_instance(problem, seed)
    instance.keys.pop("wildcards", None)
    instance.keys.pop("objective", None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Decider, "settle", lambda self, batch, ledger, effort: batch)
        assert_correct(instance, merged(instance, computed(instance, 2 ** (seed % 4))))


def test_a_hard_query_is_shared_out():
    instance = trap(20)
    instance.keys |= {"k": 19, "exact": True}
    answer = merged(instance, computed(instance, 2))
    whole = solve(instance, "auto")
    assert answer.frame.equals(whole.frame)
    assert answer.stats["sieved"] >= 1
    assert 100 * answer.stats["products"] < whole.stats["products"]


def test_a_missing_part_is_named():
    instance = trap(4)
    with pytest.raises(RrxError, match="each of the 4 parts once"):
        merged(instance, computed(instance, 4)[1:])


def test_parts_from_another_field_are_refused():
    frames = [frame.with_columns(field=frame["field"] + "?") for frame in computed(trap(4), 2)]
    with pytest.raises(RrxError, match="unlike CPUs"):
        merged(trap(4), frames)


def test_the_count_is_a_power_of_two():
    with pytest.raises(RrxError, match="power of two"):
        computed(trap(4), 3)
