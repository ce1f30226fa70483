"""Compares an answer with brute force's."""

from rrx.answer import Answer
from rrx.checking import brute_force
from rrx.checking.brute_force import Instance, Path, Row


def difference(instance: Instance, answer: Answer) -> str | None:
    """What is wrong with the answer, or None.

    An exact one has brute force's rows, or one of its best paths. Any other may miss paths, but
    each row or path that it has must be real, and so no better than the best.
    """
    if instance.problem in brute_force.TABLES:
        return _of_rows(instance, answer.frame.rows(), answer.exact)
    solutions, path = brute_force.solutions(instance), tuple(answer.frame.rows())
    if answer.found and not solutions:
        return "it finds a path, but there is none"
    if path and not answer.exact:
        return None if _is_real(instance, path) else "its path does not solve the problem"
    if answer.exact and solutions and not answer.found:
        return "it finds no path, but there is one"
    if path and path not in solutions:
        return "its path does not solve the problem"
    if path and brute_force.cost_of(instance, path) != min(
        brute_force.cost_of(instance, each) for each in solutions
    ):
        return "its path is not a best one"
    return None


def expected(instance: Instance) -> list[Row]:
    """The rows of a right answer."""
    if instance.problem in brute_force.TABLES:
        return brute_force.rows(instance)
    solutions = sorted(brute_force.solutions(instance))
    return list(min(solutions, key=lambda path: brute_force.cost_of(instance, path), default=()))


def _of_rows(instance: Instance, rows: list[Row], exact: bool) -> str | None:
    right = brute_force.rows(instance)
    if rows == right:
        return None
    possible, reached = brute_force.possible_rows(instance), {row[0] for row in right}
    for row in rows:
        if row[0] not in reached:
            return f"it reaches vertex {row[0]}, but no path does"
        if row not in possible:
            return f"no path ends as its row {row} says"
    if not exact:
        distinct = {row if instance.problem == "oracle" else row[0] for row in rows}
        return "it repeats a row" if len(distinct) < len(rows) else None
    for row in right:
        if row[0] not in {each[0] for each in rows}:
            return f"it misses vertex {row[0]}"
        if row not in rows:
            return f"it misses the row {row}"
    return "it repeats a row, or has them out of order"


def _is_real(instance: Instance, path: Path) -> bool:
    allowed = range(instance.keys.get("wildcards", 0) + 1)
    solves = any(brute_force.solves(instance, path, wildcards) for wildcards in allowed)
    return solves and path in brute_force.temporal_paths(instance)
