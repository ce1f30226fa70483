import numpy as np
import pytest

from rrx.algorithms.engine.sorting import sorted_order
from rrx.native.common.watch import Watch


@pytest.mark.parametrize("bits", [0, 3, 25, 26, 61])  # two columns fit in a word up to 25
def test_the_order_is_stable_however_wide_the_columns(bits):
    rng = np.random.default_rng(bits)
    values = np.append(rng.integers(0, 2**bits, 20), [0, 2**bits - 1]) - 2**bits // 2
    first, second = rng.choice(values, (2, 5000))
    assert np.array_equal(sorted_order(Watch(), first, second), np.lexsort((second, first)))
