"""Splits one query into independent *parts* of the sieve, which can run on different machines.

Each part first settles the easy candidates, which is quick and goes the same way everywhere.
For the hard ones it evaluates only its own subsets of the last dimensions. The values of all
parts add up to the sieve's, so `merge` can finish as if it had computed them. That holds only if
all took the same steps: `SharedSieve` sees to it, and `merge` checks it by digests.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from xxhash import xxh3_128_hexdigest

from rrx import questions
from rrx.algorithms.engine.driver import Driver
from rrx.algorithms.engine.incumbents import Batch
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving.algebra import MOST_HOPS
from rrx.algorithms.engine.sieving.sharing import SharedSieve
from rrx.algorithms.engine.solve import one_start_each, solution_of
from rrx.answer import Answer
from rrx.answer.context import Context
from rrx.errors import RrxError, UnsupportedError, whole_number
from rrx.graph import Graph
from rrx.query import Query
from rrx.questions.question import Question
from rrx.resources import Resources
from rrx.solution import Solution
from rrx.transforms.mirror import mirrored

FORMAT_VERSION = 2  # 1 had no digests
_RUN_AGAIN = "run them again with force=true"
_VALUES = {"event": pl.Int32, "hops": pl.Int32, "trial": pl.Int32, "value": pl.UInt64}


def compute(
    graph: Graph,
    problem: str,
    keys: Mapping[str, Any],
    index: int,
    count: int,
    resources: Resources,
) -> pl.DataFrame:
    """Part `index` of `count`: a first row that names the part, then its non-zero values.

    Each row carries two digests: `question`, of what the easy stage left to decide, and
    `evaluated`, of the cones and passes with which this part went about it.
    """
    if whole_number("parts", count, 1, 2**20) & (count - 1):
        raise RrxError(f"parts must be a power of two, not {count}")
    whole_number("the part", index, 0, count - 1)
    frames = [pl.DataFrame(dict.fromkeys(_VALUES, (0,)), schema=_VALUES)]
    evaluated: list[Any] = [count]
    with resources.watch:
        driver = _easy_stage(*_one_query(graph, problem, keys, resources), resources)
        hard = _hard_candidates(driver)
        for hops, batch in hard:
            sieve = _sieve_of(driver)
            for piece, layers in sieve.cones(batch, hops):
                if not len(piece):
                    continue
                circuit = sieve.circuit(layers)
                trials = sieve.keys_of(circuit, hops)
                summed = sieve.summed(circuit, count.bit_length() - 1)
                evaluated.append(_digest([hops, summed, trials, *(each.events for each in layers)]))
                for trial, key in enumerate(trials):
                    values = sieve.values(circuit, key, index, count)
                    columns = {"event": piece.events, "value": values}
                    frame = pl.DataFrame(columns).filter(pl.col("value") != 0)
                    frame = frame.with_columns(hops=hops, trial=trial)
                    frames.append(frame.select(*_VALUES).cast(pl.Schema(_VALUES)))
    return pl.concat(frames).with_columns(
        part=index,
        parts=count,
        field=pl.lit(_field(resources)),
        format_version=FORMAT_VERSION,
        question=pl.lit(_question(driver, hard, resources)),
        evaluated=pl.lit(_digest(evaluated)),
    )


def merge(
    graph: Graph,
    problem: str,
    keys: Mapping[str, Any],
    frames: Sequence[pl.DataFrame],
    resources: Resources,
) -> Answer:
    """The answer from the `frames` that `compute` gave; refuses parts that do not fit together."""
    table = _matching(frames, resources)
    totals = table.group_by("event", "hops", "trial").agg(pl.col("value").bitwise_xor())
    proved = totals.filter(pl.col("value") != 0)
    graph, query = _one_query(graph, problem, keys, resources)
    with resources.watch:
        driver = _easy_stage(graph, query, resources)
        hard = _hard_candidates(driver)
        if set(table["question"]) != {_question(driver, hard, resources)}:
            raise RrxError(
                "the parts and their merge differ in the graph, the query, the seed or the "
                f"candidates that they left to the sieve; {_RUN_AGAIN}"
            )
        if driver is None:
            return _answer(graph, query, Solution(), keys)
        sieve = driver.decider.sieve
        for hops, batch in hard:
            events = proved.filter(pl.col("hops") == hops)["event"].to_numpy()
            driver.incumbents.record(batch[np.isin(batch.events, events)])
            for _, layers in sieve.cones(batch, hops):
                sieve.trials(sieve.circuit(layers), hops)  # for the bound on the error
        solution = solution_of(driver)
    if query.backward:
        solution = mirrored(graph, query).solution(solution)
    return _answer(graph, query, solution, keys)


def _answer(graph: Graph, query: Query, solution: Solution, given: Mapping[str, Any]) -> Answer:
    question, keys = questions.resolve(query.problem, given)
    return question.answer(Context(graph, query, solution, keys, {}), "sieve")


def _matching(frames: Sequence[pl.DataFrame], resources: Resources) -> pl.DataFrame:
    """The rows of all parts, if their values can be added up."""
    if others := {frame["format_version"][0] for frame in frames} - {FORMAT_VERSION}:
        raise RrxError(
            f"a part has format version {min(others)}, and only in version {FORMAT_VERSION} can "
            f"this release check that the parts evaluated the same; {_RUN_AGAIN}"
        )
    table = pl.concat(frames)
    headers = table.filter(pl.col("hops") == 0)
    if headers["part"].sort().to_list() != list(range(headers["parts"][0])):
        raise RrxError(f"merging needs each of the {headers['parts'][0]} parts once")
    if set(headers["field"]) != {_field(resources)}:
        raise RrxError("the parts ran on unlike CPUs; set hardware.isa=clmul and run them again")
    if headers["question"].n_unique() == 1 < headers["evaluated"].n_unique():
        raise RrxError(
            "the parts differ in their cones or passes, as their nodes had unlike memory; "
            f"set hardware.memory_gib to what every node has, and {_RUN_AGAIN}"
        )
    return table


def _one_query(
    graph: Graph, problem: str, keys: Mapping[str, Any], resources: Resources
) -> tuple[Graph, Query]:
    question, keys = questions.resolve(problem, keys)
    graph = question.refine_ticks(graph, keys)
    query, *with_wildcards = question.queries(graph, keys, resources.seed)
    if (
        with_wildcards
        or query.objective not in ("arrival", "hops")
        or len(one_start_each(query)) > 1
    ):
        raise UnsupportedError(
            "parts cannot split a query with wildcards, an objective but arrival or hops, "
            "or several sources of sd_colorful_path"
        )
    is_one_query = type(question).solve_forward is Question.solve_forward
    if not is_one_query or query.output == "events" or query.walks:
        raise UnsupportedError(f"parts cannot split the problem {problem}")
    return graph, query


def _easy_stage(graph: Graph, query: Query, resources: Resources) -> Driver | None:
    """The search once the easy candidates are settled; None if there plainly is no answer."""
    if query.backward:
        image = mirrored(graph, query)
        graph, query = image.graph, image.query
    if query.is_trivial or not graph.m:
        return None
    # Threads break ties between shortest walks by chance, and so which candidates are easy.
    plan = Plan(graph, query, replace(resources, threads=1))
    plan.resources = resources
    driver = Driver(plan, search=True, repeatable=True)
    driver.decider.sieve = SharedSieve(plan, driver.candidates.answers)
    for _ in driver.settle_easy():
        pass
    return driver


def _sieve_of(driver: Driver | None) -> SharedSieve:
    assert driver is not None
    assert isinstance(driver.decider.sieve, SharedSieve)
    return driver.decider.sieve


def _hard_candidates(driver: Driver | None) -> list[tuple[int, Batch]]:
    """The candidates left to the sieve.

    For each number of hops, all that could matter, as no part knows what the others find.
    """
    if driver is None or not driver.pending:
        return []
    incumbents, hard = driver.incumbents, []
    incumbents.most_hops = driver.plan.longest_path()
    batch = sum(driver.pending[1:], driver.pending[0])
    while len(batch := incumbents.worthwhile(batch)):
        hops = int(batch.hops.min())
        if hops > MOST_HOPS:
            raise UnsupportedError(f"parts of the sieve need k of at most {MOST_HOPS + 1}")
        now = batch.hops == hops
        incumbents.sieved[batch.groups[now]] = True
        if not _sieve_of(driver).settle_if_cheap(batch[now], hops, incumbents):
            hard.append((hops, batch[now]))
        batch = batch.lengthened(now)
    return hard


def _question(driver: Driver | None, hard: list[tuple[int, Batch]], resources: Resources) -> str:
    values: list[Any] = [resources.seed]
    for hops, batch in hard:
        values += [hops, np.sort(batch.events)]
    if driver is not None:
        events, query = driver.plan.events, driver.plan.query
        values += [events.departures, events.arrivals, events.slots, events.heads, events.tails]
        values += [events.arc_starts, driver.plan.roles, query.min_wait, query.max_wait]
        values += [query.strict, query.max_hops, driver.incumbents.major, driver.incumbents.minor]
    return _digest(values)


def _digest(values: Sequence[Any]) -> str:
    """A hash of arrays, numbers and lists of numbers."""
    digests = (
        xxh3_128_hexdigest(
            np.ascontiguousarray(value).data
            if isinstance(value, np.ndarray)
            else str(value).encode()
        )
        for value in values
    )
    return xxh3_128_hexdigest(" ".join(digests).encode())


def _field(resources: Resources) -> str:
    return "GF(2^64)" if resources.isa == "clmul" else "GF(2^8)"
