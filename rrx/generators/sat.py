"""A graph with a restless path from s0 to its last vertex just if a formula is satisfiable.

Cauvi and Viennot, "Parameterized restless temporal path", Appendix B, for any formula in
conjunctive normal form: a variable's two chains are as long as it has occurrences. The path takes
the chain of the literal that is false, and then crosses each clause by an unused, true literal.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from rrx.draws import Draws
from rrx.errors import RrxError, whole_number
from rrx.generators._known import check_room, first_to_last, listed
from rrx.graph import MAX_VERTICES, Graph

_BYTES_EACH = 400


def generate(
    seed: int, *, variables: int = 4, clauses: int = 18, literals: int = 3, formula: object = None
) -> Graph:
    cnf = random_formula(seed, variables, clauses, literals) if formula is None else _given(formula)
    occurrences = Counter(abs(literal) for clause in cnf for literal in clause)
    arcs: list[tuple[str, str, int]] = []
    time = 0
    for place, (variable, count) in enumerate(sorted(occurrences.items())):
        for literal in (variable, -variable):
            chain = [f"s{place}", *(_name(literal, k + 1) for k in range(count)), f"s{place + 1}"]
            arcs += [(*pair, time + 2 * step) for step, pair in enumerate(pairwise(chain))]
        time += 2 * count + 2
    last = len(occurrences)
    arcs += [(f"s{last}", f"s{last + 1}", time), (f"s{last + 1}", "c1", time + 2)]
    seen: Counter[int] = Counter()
    for number, clause in enumerate(cnf, 1):
        for literal in clause:
            seen[abs(literal)] += 1
            vertex, start = _name(literal, seen[abs(literal)]), time + 4 * number
            arcs += [(f"c{number}", vertex, start), (vertex, f"c{number + 1}", start + 2)]
    names = [name for arc in arcs for name in arc[:2] if not name.startswith("c")]
    labels = [*dict.fromkeys(names), *(f"c{number + 1}" for number in range(len(cnf) + 1))]
    ids = {label: index for index, label in enumerate(labels)}
    columns = np.array([(ids[tail], ids[head], time, 1) for tail, head, time in arcs]).T
    return first_to_last(labels, *columns, delta=1)


def random_formula(seed: int, variables: int, clauses: int, literals: int = 3) -> list[list[int]]:
    """Each clause has distinct variables from 1; a negative number is a negated one."""
    variables = whole_number("dataset.variables", variables, 1, MAX_VERTICES)
    clauses = whole_number("dataset.clauses", clauses, 1)
    literals = whole_number("dataset.literals", literals, 1, variables)
    check_room(2 * clauses * literals, 4 * clauses * literals, _BYTES_EACH)
    draws, formula = Draws(seed, "formula"), []
    for _ in range(clauses):
        clause: dict[int, int] = {}
        while len(clause) < literals:
            clause[draws.word() % variables + 1] = 1 if draws.word() & 1 else -1
        formula.append([sign * variable for variable, sign in clause.items()])
    return formula


def _given(formula: object) -> list[list[int]]:
    key = "a literal of dataset.formula"
    clauses = [
        listed("a clause of dataset.formula", it) for it in listed("dataset.formula", formula)
    ]
    cnf = [[whole_number(key, literal, -MAX_VERTICES) for literal in it] for it in clauses]
    if any(0 in clause for clause in cnf):
        raise RrxError(f"{key} is 0; variables count from 1, and -1 negates 1")
    return cnf


def _name(literal: int, occurrence: int) -> str:
    return f"{'not_' * (literal < 0)}x{abs(literal)}_{occurrence}"
