"""One query as independent parts of the sieve, which can run on different machines.

Each part first settles the easy candidates, which is quick and goes the same way everywhere.
For the hard ones it evaluates only its own subsets of the last labels. The values of all parts
add up to the sieve's, so `merge` can finish as if it had computed them.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from rrx import problems
from rrx.algorithms.engine.driver import Driver
from rrx.algorithms.engine.ledger import Batch
from rrx.algorithms.engine.plan import Plan
from rrx.algorithms.engine.sieving.algebra import MOST_HOPS
from rrx.algorithms.engine.solve import one_start_each, solution_of
from rrx.answer import Answer, answer_of
from rrx.draws import Draws
from rrx.errors import RrxError, UnsupportedError, whole_number
from rrx.graph import Graph
from rrx.problems.mirror import mirrored
from rrx.query import Query
from rrx.resources import Resources
from rrx.solution import Solution

FORMAT_VERSION = 1
_VALUES = {"event": pl.Int32, "hops": pl.Int32, "trial": pl.Int32, "value": pl.UInt64}


def compute(
    graph: Graph,
    problem: str,
    keys: Mapping[str, Any],
    index: int,
    count: int,
    resources: Resources,
) -> pl.DataFrame:
    """Part `index` of `count`: a first row that names the part, then its non-zero values."""
    if whole_number("parts", count, 1, 2**20) & (count - 1):
        raise RrxError(f"parts must be a power of two, not {count}")
    whole_number("the part", index, 0, count - 1)
    frames = [pl.DataFrame(dict.fromkeys(_VALUES, (0,)), schema=_VALUES)]
    with resources.watch:
        driver = _easy_stage(*_one_query(graph, problem, keys, resources), resources)
        for hops, batch in () if driver is None else _hard_candidates(driver):
            assert driver is not None
            sieve = driver.decider.sieve
            for piece, layers in sieve.cones(batch, hops):
                circuit = sieve.circuit(layers)
                for trial in range(sieve.trials(circuit, hops) if len(piece) else 0):
                    key = Draws(resources.seed, f"parts {hops} {trial}").word()
                    values = sieve.values(circuit, key, index, count)
                    columns = {"event": piece.events, "value": values}
                    frame = pl.DataFrame(columns).filter(pl.col("value") != 0)
                    frame = frame.with_columns(hops=hops, trial=trial)
                    frames.append(frame.select(*_VALUES).cast(pl.Schema(_VALUES)))
    return pl.concat(frames).with_columns(
        part=index, parts=count, field=pl.lit(_field(resources)), format_version=FORMAT_VERSION
    )


def merge(
    graph: Graph,
    problem: str,
    keys: Mapping[str, Any],
    frames: Sequence[pl.DataFrame],
    resources: Resources,
) -> Answer:
    table = pl.concat(frames)
    headers = table.filter(pl.col("hops") == 0)
    if headers["part"].sort().to_list() != list(range(headers["parts"][0])):
        raise RrxError(f"merging needs each of the {headers['parts'][0]} parts once")
    if set(headers["field"]) != {_field(resources)}:
        raise RrxError("the parts ran on unlike CPUs; set hardware.isa=clmul and run them again")
    totals = table.group_by("event", "hops", "trial").agg(pl.col("value").bitwise_xor())
    proved = totals.filter(pl.col("value") != 0)
    graph, query = _one_query(graph, problem, keys, resources)
    with resources.watch:
        driver = _easy_stage(graph, query, resources)
        if driver is None:
            return answer_of(graph, query, Solution())
        sieve = driver.decider.sieve
        for hops, batch in list(_hard_candidates(driver)):
            driver.ledger.sieved[batch.groups] = True
            events = proved.filter(pl.col("hops") == hops)["event"].to_numpy()
            driver.ledger.record(batch[np.isin(batch.events, events)])
            for _, layers in sieve.cones(batch, hops):
                sieve.trials(sieve.circuit(layers), hops)  # for the bound on the error
        solution = solution_of(driver)
    if query.backward:
        solution = mirrored(graph, query).solution(solution)
    return answer_of(graph, query, solution)


def _one_query(
    graph: Graph, problem: str, keys: Mapping[str, Any], resources: Resources
) -> tuple[Graph, Query]:
    graph = problems.fine_enough(graph, problem, keys)
    query, *with_wildcards = problems.queries(graph, problem, keys, resources.seed)
    if with_wildcards or query.objective == "waiting" or len(one_start_each(query)) > 1:
        raise UnsupportedError(
            "parts cannot split a query with wildcards, the objective waiting, "
            "or several sources of sd_colorful_path"
        )
    if query.output == "events" or query.walks:
        raise UnsupportedError(f"parts cannot split the problem {problem}")
    return graph, query


def _easy_stage(graph: Graph, query: Query, resources: Resources) -> Driver | None:
    """None for a query that plainly has no answer."""
    if query.backward:
        image = mirrored(graph, query)
        graph, query = image.graph, image.query
    if problems.is_trivial(graph, query):
        return None
    driver = Driver(Plan(graph, query, resources), search=True, prune=False)
    for _ in driver.settle_easy():
        pass
    if driver.pending:
        driver.ledger.most_hops = driver.plan.longest_path()
        if driver.ledger.most_hops > MOST_HOPS:
            raise UnsupportedError(f"parts of the sieve need k of at most {MOST_HOPS + 1}")
    return driver


def _hard_candidates(driver: Driver) -> Iterator[tuple[int, Batch]]:
    """For each number of hops, all that could matter, as no part knows what the others find."""
    if not driver.pending:
        return
    batch = sum(driver.pending[1:], driver.pending[0])
    while len(batch := driver.ledger.worthwhile(batch)):
        hops = int(batch.hops.min())
        yield hops, batch[batch.hops == hops]
        batch = batch.lengthened(batch.hops == hops)


def _field(resources: Resources) -> str:
    return "GF(2^64)" if resources.isa == "clmul" else "GF(2^8)"
