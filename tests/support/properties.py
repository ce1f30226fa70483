"""What tests against brute force need beside `rrx.checking`."""

from hypothesis import strategies as st

from rrx.checking.judging import difference

# Seeds, since Hypothesis's own lists lean to tiny graphs in which no path needs a detour.
seeds = st.integers(0, 2**32)


def assert_correct(instance, answer):
    """The rows equal brute force's, or the path is one of its best."""
    assert answer.exact
    assert difference(instance, answer) is None, instance
    assert answer.found == bool(len(answer.frame)), instance
