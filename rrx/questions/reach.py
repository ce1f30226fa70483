"""Which vertices a source reaches: `reach`, its reverse `reached_by`, `walk` and `oracle`."""

import warnings
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Unpack

import polars as pl

from rrx.answer import Answer, cut, frames, summary, tracing
from rrx.answer.context import Context
from rrx.errors import QueryWarning
from rrx.graph import Graph, Label
from rrx.graph.lookup import vertices
from rrx.keys import Key, Labels, MostVertices, PathKeys, ReachKeys, ShapeKeys, Source
from rrx.process import forks
from rrx.query import Query
from rrx.questions.path import PATH
from rrx.questions.question import Keys, Question
from rrx.solution import Chains, Solution

if TYPE_CHECKING:
    from rrx.answer.pictures.canvas import Picture

Targets = Annotated[Labels, Key("A vertex, or a list of vertices at any of which a path may end.")]
_UNPROVED = {"all": [], "arrival": ["hops"], "reached": ["hops", "arrival", "departure"]}


def reach(
    graph: Graph, source: Source, *, k: MostVertices = None, **keys: Unpack[ReachKeys]
) -> Answer:
    """The vertices that a restless path from `source` reaches, as `vertex, arrival, hops`.

    Example:
        >>> import rrx
        >>> graph = rrx.read_graph({"source": [1, 2], "target": [2, 3], "time": [10, 15]})
        >>> rrx.reach(graph, 1, delta=4).frame.rows()
        [(2, 10, 1)]
    """
    return REACH.call(graph, source=source, k=k, **keys)


def reached_by(
    graph: Graph, target: Targets, *, k: MostVertices = None, **keys: Unpack[ReachKeys]
) -> Answer:
    """The vertices from which a restless path leads to `target`, as `vertex, departure, hops`.

    Here `start` is the earliest departure, and `end` is a time at which the target could pass
    the infection on, so that its waits hold.
    """
    return REACHED_BY.call(graph, target=target, k=k, **keys)


def walk(
    graph: Graph, source: Source, *, k: MostVertices = None, **keys: Unpack[PathKeys]
) -> Answer:
    """The rows of `reach` if a vertex may be visited again, which take linear time."""
    return WALK.call(graph, source=source, k=k, **keys)


def oracle(
    graph: Graph, source: Source, *, k: MostVertices = None, **keys: Unpack[ShapeKeys]
) -> Answer:
    """Every `vertex, arrival, hops` at which a restless path from `source` ends, best or not."""
    return ORACLE.call(graph, source=source, k=k, **keys)


class _Arrivals(Question):
    """A question whose rows are the ends of paths."""

    def frame(self, graph: Graph, query: Query, solution: Solution) -> pl.DataFrame:
        return frames.reached_frame(graph, query, solution)

    def proved(self, frame: pl.DataFrame, keys: Keys) -> str:
        return super().proved(frame.drop(_UNPROVED[keys.get("settle", "all")], strict=False), keys)

    def may_be_cut(self, context: Context) -> bool:
        return cut.falls_short_of_walks(context, partial(self.solve_by_auto, context))

    def chains(self, answer: Answer, context: Context) -> Chains:
        solve = partial(self.solve_by_auto, context)
        return tracing.chains_of(context, solve, answer.frame, answer.exact)

    def describe(self, answer: Answer) -> str:
        reached = answer.frame["vertex"].filter(answer.frame["hops"].is_not_null())
        count = reached.n_unique() if forks.polars_has_threads() else len(set(reached))
        least = "at least " if not answer.exact and count < len(answer.frame) else ""
        verb = "can reach the target" if self.is_backward(answer._asked) else "reached"
        return f"{least}{summary.vertices(count)} {verb}"

    def describe_undecided(self, answer: Answer, when: str) -> str:
        if "undecided" not in answer.frame.columns:
            return super().describe_undecided(answer, when)
        return summary.undecided(answer.frame["vertex"].filter(answer.frame["undecided"]), when)

    def draw(self, picture: "Picture", answer: Answer, context: Context) -> None:
        from rrx.answer.pictures import chains, timelines  # matplotlib is slow to import

        solve = partial(self.solve_by_auto, context)
        merged = chains.merged(answer, context, solve) if self.has_chains else None
        timelines.draw_spread(picture, answer.frame, merged, context)


class _Reach(_Arrivals):
    default_k = PATH.default_k
    has_chains = True

    def path_to(self, context: Context, vertex: Label) -> Answer:
        assert context.ask is not None
        assert context.query.sources is not None
        ends = {"source": context.graph.labels[context.query.sources].to_list(), "target": vertex}
        with warnings.catch_warnings(action="ignore", category=QueryWarning):  # given already
            answer: Answer = context.ask(PATH, given={**context.keys, **ends})
        return answer


class _ReachedBy(_Arrivals):
    has_chains = True

    def is_backward(self, keys: Keys) -> bool:
        return True

    def path_from(self, answer: Answer, context: Context, vertex: Label) -> Answer:
        graph, query, chains = context.graph, context.query, answer._chains
        source = vertices(graph, "vertex", [vertex], several=False)
        arcs = chains.arcs.take(chains.vertices == source[0])
        assert query.sources is not None
        target = int(arcs.heads[-1] if len(arcs.heads) else query.sources[0])
        # The chain was verified as a backward one. As a path it only lacks the limits in time.
        forward = replace(query.untimed(), output="path", backward=False)
        forward = replace(forward, problem="path", sources=source, target=target)
        found = Solution(path=arcs, exact=answer.exact, miss_probability=answer.miss_probability)
        path = PATH.answer(Context(graph, forward, found, {}, context.limits), "auto")
        asked = {**answer._asked, "source": str(vertex), "after": "as late as possible"}
        return replace(path, _asked=asked, _cut_by_k=answer.cut_by_k, warnings=())


class _Walk(_Arrivals):
    def counts_walks(self, keys: Keys) -> bool:
        return True


class _Oracle(_Arrivals):
    output = "events"
    default_k = PATH.default_k


REACH, REACHED_BY = _Reach(reach), _ReachedBy(reached_by)
ORACLE, WALK = _Oracle(oracle), _Walk(walk)
QUESTIONS = (REACH, REACHED_BY, ORACLE, WALK)
