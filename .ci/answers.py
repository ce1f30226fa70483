"""Prints a digest of seeded answers for each algorithm, to compare builds and CPUs by.

Every kernel variant of this CPU must give the same answers; their names go to standard error.
"""

import hashlib
import sys

import medium

import rrx
from rrx import algorithms, generators
from rrx.checking.instances import PATH_PROBLEMS, random_instance, solve
from rrx.errors import UnsupportedError
from rrx.native import cpu

SMALL = [random_instance(problem, seed) for problem in PATH_PROBLEMS for seed in range(4)]
# Enough vertices on a path to fill the widest vectors.
LONG = [medium.contacts(seed, k=9, exact=exact) for seed in range(2) for exact in (False, True)]


def answers(algorithm, isa):
    for instance in SMALL + (LONG if algorithm in ("auto", "sieve", "paper", "dfs") else []):
        try:
            yield solve(instance, algorithm, isa=isa, threads=1).frame.rows()
        except UnsupportedError:
            continue
    if algorithm in ("auto", "sieve", "paper"):
        graph = generators.generate("regular", 0, n=60, degree=8, tau=12)
        yield rrx.solve(graph, "reach", algorithm, isa=isa, k=7, delta=3).frame.rows()


print(*cpu.supported_isas(), "openmp" if cpu.HAS_OPENMP else "serial", file=sys.stderr)
for algorithm in algorithms.names():
    if algorithm not in ("authors", "program"):
        first, *others = (list(answers(algorithm, isa)) for isa in cpu.supported_isas())
        assert first, f"{algorithm} took no instance"
        assert all(other == first for other in others), f"the variants of {algorithm} differ"
        print(algorithm, len(first), hashlib.sha256(repr(first).encode()).hexdigest()[:16])
