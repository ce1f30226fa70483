"""The machine's peak rate of field products, against which the sieve's own is held."""

from time import perf_counter

from rrx.native import cpu
from rrx.native.engine.sieving.sieve import spin
from rrx.resources import Resources


def product_rate(resources: Resources) -> dict[str, float]:
    """Products of 8-byte words a second, on all threads, with operands in registers."""
    isa, products = cpu.ISAS.index(resources.isa), 2**20
    rates: list[float] = []
    ends = perf_counter() + 0.3
    while perf_counter() < ends or len(rates) < 3:
        started = perf_counter()
        spin(isa, products, resources.threads)
        seconds = perf_counter() - started
        rates.append(products * resources.threads / seconds)
        products *= 2 if seconds < 0.02 else 1
    return {"products_per_s": max(rates)}
