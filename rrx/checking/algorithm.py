"""Looks for an instance on which an algorithm differs from brute force, and shrinks it."""

import time
import warnings
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from rrx import algorithms, questions
from rrx.checking import judging
from rrx.checking.adversarial import instance_of
from rrx.checking.brute_force import Instance
from rrx.checking.child import Child, FaultError
from rrx.checking.instances import graph_of
from rrx.checking.shrinking import shrunk
from rrx.errors import QueryWarning, RrxError, UnsupportedError
from rrx.solver import solve
from rrx.transforms.mirror import mirrored

_SHRINK_S = 6.0
_LOAD_S = 600.0  # a plug-in's import has been tried already
_SHRINKING_LIMIT_S = 0.25  # of one call, where the fault is a hang
_PATIENCE = 200  # refusals, after which a problem with no other reply counts as refused
_EAGER, _RARELY = 10, 8  # after so many refusals alone, it is tried in one of so many rounds


@dataclass(frozen=True)
class Subject:
    """The algorithm that is checked, with its options."""

    name: str
    options: dict[str, Any]
    files: Collection[str]  # of a plug-in
    seconds: float  # for one instance


class Reply(NamedTuple):
    """What an algorithm made of one instance."""

    refusal: str | None = None
    fault: str | None = None  # `wrong`, or the kind of a FaultError
    message: str = ""
    rows: Sequence[tuple[int, ...]] | None = None
    exact: bool = True
    trivial: bool = False  # rrx answered without the algorithm


@dataclass
class Coverage:
    """How many instances of one problem were answered, and why the others were refused."""

    exact: int = 0
    inexact: int = 0
    refusals: Counter[str] = field(default_factory=Counter)

    @property
    def taken(self) -> int:
        return self.exact + self.inexact


class Failure(NamedTuple):
    """An instance on which the algorithm went wrong."""

    instance: Instance
    seed: int
    reply: Reply
    alone: bool  # it also fails as the first query of a process


def search(
    subject: Subject, names: Sequence[str], first_seed: int, repeats: int, seconds: float
) -> tuple[dict[str, Coverage], Failure | None]:
    """Tries the problems in turn, until each has had `repeats` instances or `seconds` pass."""
    coverages = {problem: Coverage() for problem in names}
    with Child(subject.files) as child:
        _load(child, subject)
        seed, deadline, waiting = first_seed, time.monotonic() + seconds, list(names)
        while waiting:
            for problem in waiting:
                if time.monotonic() > deadline:
                    return coverages, None
                coverage = coverages[problem]
                if not coverage.taken and coverage.refusals.total() >= _EAGER and seed % _RARELY:
                    continue
                instance = instance_of(problem, seed)
                reply = _ask(child, subject, instance, seed)
                if reply.fault is not None:
                    return coverages, _explained(
                        child, subject, Failure(instance, seed, reply, True)
                    )
                if reply.refusal is not None:
                    coverage.refusals[reply.refusal] += 1
                elif not reply.trivial:
                    coverage.exact += reply.exact
                    coverage.inexact += not reply.exact
            seed += 1
            waiting = [
                problem
                for problem, coverage in coverages.items()
                if coverage.taken < repeats
                and (coverage.taken or coverage.refusals.total() < _PATIENCE)
            ]
    return coverages, None


def _load(child: Child, subject: Subject) -> None:
    try:
        child.call(_LOAD_S, _load_here, subject)
    except FaultError as error:
        raise RrxError(str(error)) from None


def _explained(child: Child, subject: Subject, failure: Failure) -> Failure:
    deadline, smallest = time.monotonic() + _SHRINK_S, failure
    impatient = (
        replace(subject, seconds=_SHRINKING_LIMIT_S) if failure.reply.fault == "hang" else subject
    )

    def fails(instance: Instance) -> bool:
        nonlocal smallest
        if time.monotonic() > deadline:
            return False
        _load(child, subject)  # the last instance may have ended its process
        reply = _ask(child, impatient, instance, failure.seed)
        if reply.fault == failure.reply.fault:
            smallest = failure._replace(instance=instance, reply=reply)
        return reply.fault == failure.reply.fault

    shrunk(failure.instance, fails)
    # A fresh process shows what the solver prints, and whether earlier queries are the cause.
    for each in (smallest, failure):
        with Child(subject.files, show_output=True) as fresh:
            _load(fresh, subject)
            reply = _ask(fresh, subject, each.instance, failure.seed)
        if reply.fault is not None:
            return each._replace(reply=reply)
    return failure._replace(alone=False)


def _ask(child: Child, subject: Subject, instance: Instance, seed: int) -> Reply:
    try:
        return child.call(subject.seconds, _answer_here, subject, instance, seed)
    except FaultError as error:
        return Reply(fault=error.kind, message=str(error))


def _load_here(subject: Subject) -> None:
    algorithms.check_options(subject.name, subject.options)


def _answer_here(subject: Subject, instance: Instance, seed: int) -> Reply:
    given, problem, keys = graph_of(instance), instance.problem, instance.keys
    # Asked ahead, since the error of a refusal takes long to list the algorithms that can.
    graph, query = given, next(questions.queries(given, problem, keys, seed))
    if query.backward:
        image = mirrored(graph, query)
        graph, query = image.graph, image.query
    if (reason := algorithms.refusal(subject.name, graph, query)) is not None:
        return Reply(refusal=reason)
    grant: dict[str, Any] = {"seed": seed, "threads": 1 + seed % 7 // 6}
    try:
        with warnings.catch_warnings(action="ignore", category=QueryWarning):
            answer = solve(given, problem, subject.name, options=subject.options, **grant, **keys)
    except UnsupportedError as error:
        return Reply(refusal=str(error))
    if query.is_trivial or not graph.m:
        return Reply(trivial=True)
    difference = judging.difference(instance, answer)
    if difference is None:
        return Reply(exact=answer.exact)
    rows = answer.frame.rows() or (None if answer.found else [])
    return Reply(None, "wrong", difference, rows, answer.exact)
