"""The peak rate is the products made over the time taken; test_kernels.py counts the products."""

import pytest

from rrx.algorithms.engine.sieving import rate
from rrx.native import cpu
from rrx.resources import Resources


@pytest.mark.parametrize("threads", [1, 3])
def test_the_rate_is_that_of_the_fastest_run_on_all_threads(monkeypatch, threads):
    resources = Resources.granted(threads, "portable", oversubscribe=True)
    seconds = []

    def spin(isa, products, crew):
        """A thread makes 10^9 products a second in the fourth run, and half as many in others."""
        assert (cpu.ISAS[isa], crew) == ("portable", resources.threads)
        seconds.append(products / (1e9 if len(seconds) == 3 else 5e8))

    monkeypatch.setattr(rate, "spin", spin)
    monkeypatch.setattr(rate, "perf_counter", lambda: 100 + sum(seconds))
    assert rate.product_rate(resources) == {
        "products_per_s": pytest.approx(resources.threads * 1e9)
    }
    assert 0.02 <= seconds[-1] < 0.05  # long enough to hide the start of the threads
    assert 0.3 <= sum(seconds) < 0.35
