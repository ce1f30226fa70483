"""Holds every variant of the field arithmetic to its definition, with emulated instructions."""

import ctypes
import itertools
from pathlib import Path

import numpy as np
import pytest
import system

from rrx.native import cpu
from rrx.native.engine.sieving import sieve
from rrx.native.published.recurrence import LANES, VARIANTS

HERE = Path(__file__).parent
BYTEWISE = ["gfni", "portable"]
FIELDS = [*BYTEWISE, "clmul", "clmul_avx512", "clmul_256", "clmul_512"]
ROOM = 170  # words: the widest row of a table, an offset and what may be read past it


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    """Calls a function of harness.c with arrays, integers, names and None."""
    built = tmp_path_factory.mktemp("kernels") / "harness.so"
    flags = ["-O1", "-shared", "-fPIC", "-Wno-psabi", f"-I{HERE.parents[1] / 'native'}"]
    done = system.compile_c(*flags, HERE / "kernels/harness.c", "-o", built)
    assert done.returncode == 0, done.stderr
    library = ctypes.CDLL(str(built))

    def converted(value):
        if isinstance(value, np.ndarray):
            return ctypes.c_void_p(value.ctypes.data)
        return value.encode() if isinstance(value, str) else ctypes.c_int64(value or 0)

    return lambda name, *values: getattr(library, name)(*map(converted, values))


def words(rng, *shape):
    return rng.integers(0, 2**64, shape, np.uint64)


def times(field, a, b):
    """By shifts and sums. Both moduli end in x^4 + x^3 + x + 1."""
    unit = np.uint8 if field in BYTEWISE else np.uint64
    a, b = (np.array(each, np.uint64, order="C").view(unit) for each in np.broadcast_arrays(a, b))
    product, bits = np.zeros_like(a), 8 * a.itemsize
    for bit in range(bits):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ (a >> bits - 1) * 0x1B
    return product.view(np.uint64)


def total(rows):
    return np.bitwise_xor.reduce(rows, axis=0)


def subsets(dimensions, size):
    return [bits for bits in range(1 << dimensions) if bits.bit_count() == size]


@pytest.mark.slow(sanitized=True)
@pytest.mark.needs("simde")
@pytest.mark.parametrize("field", FIELDS)
def test_combine_sums_the_windows_at_every_width(call, field):
    call("choose", field)
    rng = np.random.default_rng(0)
    rows, factors, before = words(rng, 32, ROOM), words(rng, 16), words(rng, ROOM)
    lower = rows[1::2] * (np.arange(16) % 3 != 1)[:, None]
    terms = times(field, rows[::2] ^ lower, factors[:, None])
    for count, begin, size, adds in itertools.product((1, 2, 5, 16), (0, 8), range(1, 43), (0, 1)):
        out, end = before.copy(), begin + size
        call("combine", out, rows, ROOM, factors, count, begin, end, adds)
        expected = before.copy()
        expected[begin:end] = (before * np.uint64(adds) ^ total(terms[:count]))[begin:end]
        padding = slice(end, end + -end % 8)
        expected[padding] = out[padding]
        assert (out == expected).all(), (count, begin, size, adds)


@pytest.mark.needs("simde")
@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("zeros", [0, 0b000011111, 0b101101110, 0b111101111], ids=bin)
def test_wedge_makes_each_minor_at_every_dimension_and_grade(call, field, zeros):
    call("choose", field)
    rng = np.random.default_rng(zeros)
    x = words(rng, 9) * (zeros >> np.arange(9) & 1 == 0)
    base, row, before, *_ = words(rng, 3, ROOM)
    rows, factors = words(rng, 3, ROOM), words(rng, 3)
    scaled, multiples = times(field, row, x[:, None]), times(field, rows, factors[:, None])
    for dimensions, grade in ((d, g) for d in range(10) for g in range(d + 1)):
        place = {bits: i for i, bits in enumerate(subsets(dimensions, grade - 1))}
        minors = np.zeros(len(sets := subsets(dimensions, grade)), np.uint64)
        for (i, bits), d in itertools.product(enumerate(sets), range(dimensions)):
            if bits >> d & 1:
                minors[i] ^= scaled[d, place[bits ^ 1 << d]]
        for count, offset, start in (0, 0, None), (1, 8, base), (3, 13, base), (2, 21, None):
            out, expected, own = before.copy(), before.copy(), slice(offset, offset + len(sets))
            call("wedge", out, start, row, x, rows, ROOM, factors, count, offset, dimensions, grade)
            expected[own] = minors ^ total(multiples[:count, own])
            if start is not None:
                expected[own] ^= start[own]
            assert (out == expected).all(), (dimensions, grade, count)


@pytest.mark.needs("simde")
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_published_lines_sum_their_products_at_every_width(call, variant):
    rng, arcs, stride = np.random.default_rng(1), 41, 3
    previous, x, y = words(rng, 20, LANES), words(rng, 9, LANES), words(rng, arcs)
    entries = np.sort(rng.integers(0, 12, arcs, np.int32))
    heads, firsts, counts = entries % 9, *rng.integers(0, 5, (2, arcs), np.int32)
    inflows = [total(previous[first::stride][:n]) for first, n in zip(firsts, counts, strict=True)]
    out = words(rng, 12, LANES)
    expected = out.copy()
    terms = times("clmul", times("clmul", np.array(inflows), y[:, None]), x[heads])
    np.bitwise_xor.at(expected, entries, terms)
    columns = entries, heads, firsts, counts
    call("lines", VARIANTS.index(variant), out, previous, x, y, *columns, arcs, stride)
    assert (out == expected).all()


@pytest.mark.needs("simde")
@pytest.mark.parametrize("field", [field for field in FIELDS if field != "portable"])
@pytest.mark.parametrize("products", [64, 4096 + 64])
def test_spin_makes_the_products_that_it_is_credited_with(call, field, products):
    call("choose", field)
    assert call("spin", np.zeros(1, np.uint64), np.array([12345], np.uint64), products) == products


def spun(isa, seed, products):
    """What `spin` returns if it makes every product: eight chains, or a sum if portable."""
    if isa == "portable":
        return int(total(times(isa, seed + np.arange(1, products + 1, dtype=np.uint64), seed)))
    chains = seed + np.arange(8, dtype=np.uint64)
    for _ in range(products // 64 if isa == "gfni" else 0):
        chains = times(isa, chains, seed)
    return int(total(chains))


@pytest.mark.parametrize("isa", [isa for isa in cpu.supported_isas() if isa != "clmul"])
def test_each_thread_of_the_built_spin_makes_every_product(isa):
    seeds = np.array([0x910A2DEC89025CC1, 0xBEEB8DA1658EEC67], np.uint64)  # SplitMix64's from 1
    expected = sum(spun(isa, seed, 640) for seed in seeds) % 2**64
    assert sieve.spin(cpu.ISAS.index(isa), 640, 2) == expected
