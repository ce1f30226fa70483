"""The machine's peak rate of field products, against which the sieve's own is held."""

import time

from rrx.native import cpu
from rrx.native.sieve import spin
from rrx.resources import Resources


def product_rate(resources: Resources) -> dict[str, float]:
    """Products of 8-byte cells a second, on all threads, with operands in registers."""
    isa, products, seconds = cpu.ISAS.index(resources.isa), 2**16, 0.0
    while seconds < 0.1:
        products *= 2
        started = time.perf_counter()
        spin(isa, products, resources.threads)
        seconds = time.perf_counter() - started
    return {"products_per_s": products * resources.threads / seconds}
