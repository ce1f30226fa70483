"""The kernel variants that this CPU can run."""

cdef extern from "cpu.h":
    bint RRX_HAS_OPENMP
    bint rrx_cpu_has(int isa)

# Fastest first, in the order of the enum in cpu.h.
ISAS = ("gfni", "clmul", "portable")
HAS_OPENMP = RRX_HAS_OPENMP


def supported_isas():
    return [name for isa, name in enumerate(ISAS) if rrx_cpu_has(isa)]
