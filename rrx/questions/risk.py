"""How likely each vertex is to be infected, estimated from simulated outbreaks."""

from contextlib import suppress
from numbers import Real
from statistics import NormalDist
from typing import TYPE_CHECKING, Annotated, Unpack

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.arrays import run_starts
from rrx.draws import Draws
from rrx.errors import RrxError, one_of, whole_number
from rrx.graph import Arcs, Graph
from rrx.keys import Key, MostVertices, PathKeys, Source
from rrx.query import Query
from rrx.questions.computed import ComputedQuestion, Table
from rrx.questions.question import Keys
from rrx.resources import Resources
from rrx.transforms import windows

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture

Floats = NDArray[np.float64]
Transmission = Annotated[
    float | str, Key("The probability that an arc transmits: a number, or an attribute's name.")
]

_DRAWS, _MOST_DRAWS = 10_000, 2**53
_BYTES_PER_ARC = 140  # at the peak, while the arcs are sorted


def risk(
    graph: Graph,
    source: Source,
    transmission: Transmission,
    *,
    draws: Annotated[int, Key("How many outbreaks to simulate.", _DRAWS)] = _DRAWS,
    k: MostVertices = None,
    **keys: Unpack[PathKeys],
) -> Answer:
    """The share of simulated outbreaks that infect each vertex: `vertex, probability, low, high`.

    A vertex is infected once, by the first transmission that arrives, and can pass it on within
    its waits from then. `low` and `high` are the 95% Wilson interval of the share.

    Example:
        >>> import rrx
        >>> graph = rrx.read_graph({"source": [1, 2], "target": [2, 3], "time": [10, 15]})
        >>> rrx.risk(graph, 1, 0.5, draws=100_000).frame["probability"].round(2).to_list()
        [0.5, 0.25]
    """
    return RISK.call(graph, source=source, transmission=transmission, draws=draws, k=k, **keys)


class _Risk(ComputedQuestion):
    def check(self, keys: Keys) -> None:
        super().check(keys)
        whole_number("draws", keys["draws"], 1, _MOST_DRAWS)
        given = keys["transmission"]
        wanted = "a probability from 0 to 1, or the name of an attribute"
        if given is None:
            raise RrxError(f"problem risk needs transmission: {wanted}")
        is_number = isinstance(given, Real) and not isinstance(given, bool)
        if not isinstance(given, str) and not (is_number and 0 <= given <= 1):
            raise RrxError(f"transmission must be {wanted}, not {given!r:.60}")

    def compute(self, graph: Graph, query: Query, keys: Keys, resources: Resources) -> Table:
        from rrx.native import outbreaks  # most queries need not wait for it

        draws = int(keys["draws"])
        threads = min(resources.threads, draws)
        size = graph.m * _BYTES_PER_ARC + graph.n * threads * outbreaks.BYTES_PER_VERTEX
        resources.require_memory(size, "simulating outbreaks")
        arcs, probabilities = _usable_arcs(graph, query, keys["transmission"])
        model = outbreaks.Outbreaks(arcs, run_starts(_links(arcs, graph.n)), probabilities, query)
        key = Draws(resources.seed, "risk").word()
        counts, made = model.count(draws, key, threads, resources.watch)
        with suppress(TimeoutError):  # the draws that were made are the answer
            resources.watch.check()
        infected = np.flatnonzero((counts > 0) & query.ends())
        shares = counts[infected] / max(made, 1)
        low, high = wilson_interval(shares, max(made, 1))
        rows = {"vertex": graph.labels[infected], "probability": shares, "low": low, "high": high}
        stats: dict[str, int | float | str] = {"draws": made, "seed": resources.seed}
        return Table(exact=False, stats=stats, frame=pl.DataFrame(rows), unfinished=made < draws)

    def describe(self, answer: Answer) -> str:
        if not answer.stats["draws"]:
            return "no outbreak was simulated"
        if answer.frame.is_empty():
            return "no vertex infected in any draw"
        mean = answer.frame["probability"].to_numpy().sum()
        shown = f"{mean:,.1f}" if mean >= 1 else f"{mean:.2g}"
        return f"{shown} vertices infected on average, {len(answer.frame):,} in some draw"

    def describe_rows(self, answer: Answer) -> pl.DataFrame:
        likeliest = np.argsort(-answer.frame["probability"].to_numpy(), kind="stable")
        decimals = len(str(int(answer.stats["draws"]) - 1))
        # Column by column, as the operations on a frame hang after a fork.
        vertices, *shares = (column[likeliest[: summary.SHOWN_ROWS]] for column in answer.frame)
        rounded = [pl.Series(each.name, each.to_numpy().round(decimals)) for each in shares]
        return pl.DataFrame([vertices, *rounded])

    def describe_inexact(self, answer: Answer, conditions: str) -> str:
        return f"An estimate from {_draws(answer)}, with 95% intervals{conditions}"

    def describe_undecided(self, answer: Answer, when: str) -> str:
        wanted = int(float(answer._asked.get("draws", _DRAWS)))
        return f"an estimate from the {_draws(answer)} of {wanted:,} that had finished {when}"

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import risks  # matplotlib is slow to import

        risks.draw_risks(picture, answer.frame, context)


def wilson_interval(shares: Floats, draws: int) -> tuple[Floats, Floats]:
    """The 95% score interval of each of the `shares` of so many `draws`."""
    weight = NormalDist().inv_cdf(0.975) ** 2 / draws
    centre = shares + weight / 2
    radius = np.sqrt(weight * shares * (1 - shares) + weight**2 / 4)
    high = np.where(shares == 1, 1, (centre + radius) / (1 + weight))  # not 1 less a rounding error
    return (centre - radius) / (1 + weight), high


def _usable_arcs(graph: Graph, query: Query, transmission: float | str) -> tuple[Arcs, Floats]:
    """The arcs that may transmit, by tail, head and time, and the probability of each."""
    arcs, sources, arcs_per_edge = graph.arcs(), query.starts(), 1 if graph.directed else 2
    probabilities = _probabilities(graph, transmission).repeat(arcs_per_edge)
    usable = windows.between(graph, query).repeat(arcs_per_edge) & (probabilities > 0)
    usable &= query.ends()[arcs.heads] & ~query.blocked[arcs.tails] & (arcs.tails != arcs.heads)
    first = np.flatnonzero(usable & sources[arcs.tails])
    usable[first] = windows.in_window(query, arcs.tails[first], arcs.times[first])
    rows = np.flatnonzero(usable)
    rows = rows[np.argsort(_links(arcs, graph.n)[rows], kind="stable")]
    return arcs.take(rows), probabilities[rows]


def _links(arcs: Arcs, n: int) -> NDArray[np.int64]:
    """A number for each arc's pair of tail and head."""
    return arcs.tails.astype(np.int64) * n + arcs.heads


def _probabilities(graph: Graph, transmission: float | str) -> Floats:
    """The probability of each edge."""
    if not isinstance(transmission, str):
        return np.full(len(graph.tails), float(transmission))
    if graph.attributes is None:
        raise RrxError(
            f"transmission={transmission} names an attribute, but the graph has none; "
            "keep that column with dataset.attributes"
        )
    name = one_of("attribute for transmission", transmission, graph.attributes.columns)
    column = graph.attributes[name]
    if not (column.dtype.is_numeric() or column.dtype == pl.Boolean):
        raise RrxError(f"transmission={name} must be a column of numbers, not of {column.dtype}")
    values: Floats = column.cast(pl.Float64).to_numpy()
    if len(wrong := np.flatnonzero(~((values >= 0) & (values <= 1)))):
        edge = int(wrong[0])
        tail, head = (graph.labels[int(ends[edge])] for ends in (graph.tails, graph.heads))
        value = "missing" if column[edge] is None else column[edge]
        raise RrxError(
            f"transmission={name} must be from 0 to 1, but is {value} on an edge from {tail} "
            f"to {head}"
        )
    return values


def _draws(answer: Answer) -> str:
    count = answer.stats["draws"]
    return f"{count:,} {'draw' if count == 1 else 'draws'}"


RISK = _Risk(risk)
QUESTIONS = (RISK,)
