"""What all questions share: the way from a graph and some keys to a verified answer."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, get_args

import numpy as np

from rrx import algorithms, verify
from rrx.answer import Answer, summary
from rrx.answer.context import Context
from rrx.answer.frames import bound_of
from rrx.answer.presentation import Presentation
from rrx.answer.warnings import warnings_of
from rrx.arrays import Ids, Ticks
from rrx.errors import QueryWarning, RrxError, flag, one_of, whole_number
from rrx.graph import MAX_VERTICES, Graph, Label
from rrx.graph.lookup import as_list
from rrx.keys import ALIASES, RunKeys, colors, ends, timing
from rrx.keys.signatures import spell_out
from rrx.objectives import OBJECTIVES
from rrx.query import Output, Query, Settle
from rrx.resources import Resources
from rrx.solution import Solution, merge_stats
from rrx.transforms.mirror import mirrored

Keys = Mapping[str, Any]
_LISTS = ("source", "target", "separators", "motif", "candidates")


class Question(Presentation):
    """One kind of question. A subclass says where it differs, and how its answer is presented.

    Attributes:
        defaults: Each key that the function takes, with its default.
        output: What an algorithm is asked for.
        color_rule: What it asks of the colours on a path.
        default_k: What `k=auto` means, unless a motif or the times say.
        streams: Its function and `ask` also take `answer`, a file to which the rows go as they
            are found. The frame may then lack some, and the stat `rows` is the number of all.
    """

    output: Output = "reach"
    color_rule: colors.ColorRule = "optional"
    default_k: int | None = None
    streams = False

    def __init__(self, function: Callable[..., Answer]) -> None:
        self.name = function.__name__
        keys = spell_out(function)
        self.defaults = {key: keys[key] for key in keys if key not in RunKeys.__annotations__}
        self.defaults.pop("answer", None)  # where the rows go is no part of the question
        parameters = inspect.signature(function).parameters
        self.needed = {key for key in keys if parameters[key].default is inspect.Parameter.empty}

    def call(self, graph: Graph, **given: Any) -> Answer:
        """Answers a call of the typed function, in which nothing is drawn at random."""
        run = {key: given.pop(key) for key in RunKeys.__annotations__ if key in given}
        keys = {ALIASES.get(key, key): value for key, value in given.items()}
        for key in [key for key in keys if not (self.streams and key == "answer")]:
            one_of(f"key of {self.name}", key, [*self.defaults, *RunKeys.__annotations__])
        keys = ends.with_sources(keys)
        for key in sorted(self.needed):
            if keys[key] is None:
                raise RrxError(f"{self.name} needs {key}, which is None")
        self.check(self.defaults | keys)
        return self.ask(graph, keys, **run, stacklevel=4)

    def ask(
        self,
        graph: Graph,
        given: Keys,
        algorithm: str = "auto",
        options: Keys | None = None,
        stacklevel: int = 3,
        **limits: Any,
    ) -> Answer:
        """The answer for keys that passed `check`. `limits` are those of `Resources.granted`."""
        if not isinstance(graph, Graph):
            kind = type(graph).__name__
            raise RrxError(f"{self.name} needs a Graph, not {kind}; see rrx.read_graph")
        if not isinstance(options, Mapping | None):
            raise RrxError(f"options must be a dict of the algorithm's keys, not {options!r}")
        solver = algorithms.Solver(algorithm, dict(options or {}))
        algorithms.check_options(*solver)
        # Copied, as `path_to` reads them again after the caller may have changed or used them up.
        keys = {key: _copied(value) if key in _LISTS else value for key, value in given.items()}
        resources, solutions = Resources.granted(**limits), []
        refined = self.refine_ticks(graph, keys)
        with resources.watch:
            for query in self.queries(refined, keys, resources.seed):
                solutions.append(self.solve(refined, query, keys, solver, resources))
                if solutions[-1].found or solutions[-1].timed_out:
                    break
        solution = merge_stats(solutions[:-1], solutions[-1])
        is_last = len(solutions) > whole_number("wildcards", keys.get("wildcards", 0))
        if solution.undecided and not solution.found and not is_last:
            # A path with more wildcards, which was not sought, may cost less than the bound.
            least = OBJECTIVES[query.objective].ordered(refined.slot_times[0], 1, 0)[0]
            solution.undecided.lower_bounds[:] = least
        if keys.get("wildcards") and solution.found:
            solution.stats["wildcards"] = len(solutions) - 1
        again = partial(Question.ask, graph=graph, algorithm=algorithm, options=options, **limits)
        context = Context(refined, query, solution, keys, limits, again)
        answer = self.answer(context, algorithm)
        for message in answer.warnings:
            warnings.warn(message, QueryWarning, stacklevel=stacklevel)
        return answer

    def check(self, keys: Keys) -> None:
        """Refuses the values that are wrong on any graph. `keys` has all the question's keys."""
        objective = one_of("objective", keys.get("objective", "arrival"), OBJECTIVES)
        settle = one_of("settle", keys.get("settle", "all"), get_args(Settle))
        if settle != "all" and objective != "arrival":
            raise RrxError(f"settle={settle} would leave objective={objective} unproved; drop one")
        terms = [key for key in ("latent", "infectious") if keys[key] is not None]
        for key in ("min_wait", "delta") if terms else ():
            if keys[key] is not None:
                raise RrxError(f"{terms[0]} and {key} are two ways to give the waits; drop one")
        if isinstance(keys["start"], Mapping) and self.is_backward(keys):
            raise RrxError("start is the earliest departure of a backward query, so it is one time")
        flag("exactly_k", keys.get("exactly_k", False))
        if keys["strict"] is not None:
            flag("strict", keys["strict"])

    def refine_ticks(self, graph: Graph, keys: Keys) -> Graph:
        """The graph to make `queries` of: the same, on ticks that are fine enough for the keys."""
        return timing.refine_ticks(graph, keys, self.is_backward(keys))

    def counts_walks(self, keys: Keys) -> bool:
        """Whether vertices may repeat."""
        return False

    def queries(self, graph: Graph, given: Keys, seed: int) -> Iterator[Query]:
        """The queries to try in turn, until one finds a path. Only wildcards make several."""
        keys = self.defaults | dict(given)
        motif = colors.motif_of(graph, self.name, self.color_rule, keys.get("motif"))
        times = timing.departures(graph, self.name, keys["times"]) if "times" in keys else None
        k = self._path_size(keys, motif, times)
        exactly_k = keys.get("exactly_k", False) or not self.restless or motif is not None
        walks, backward = self.counts_walks(keys), self.is_backward(keys)
        strict = not self.restless if keys["strict"] is None else keys["strict"]
        if times is not None and strict and (times[1:] == times[:-1]).any():
            raise RrxError("times repeats a time, which a strict path cannot do; set strict=false")
        blocked = ends.blocked(graph, keys["separators"])
        sources, targets = ends.ends(graph, keys, self.needed, blocked, seed, several=backward)
        if backward and targets is not None:
            sources, targets = targets, None
        anchored = sources
        if sources is None and self.restless:
            anchored = np.arange(graph.n, dtype=np.int32)
        max_hops = MAX_VERTICES if k is None else min(k - 1, MAX_VERTICES)
        query = Query(
            problem=self.name,
            output=self.output,
            sources=sources,
            target=None if targets is None else int(targets[0]),
            max_hops=max_hops if exactly_k or walks else min(max_hops, graph.n - 1),
            exact=exactly_k,
            strict=strict,
            blocked=blocked,
            objective=keys.get("objective", "arrival"),
            settle=keys.get("settle", "all"),
            times=times,
            walks=walks,
            k=k,
            backward=backward,
            **timing.bounds(graph, keys, backward, None if walks else anchored)._asdict(),
        )
        return colors.colored(graph, query, self.color_rule, motif, keys.get("wildcards", 0))

    def solve(
        self,
        graph: Graph,
        query: Query,
        keys: Keys,
        solver: algorithms.Solver,
        resources: Resources,
    ) -> Solution:
        """The solution of one query. A backward one is solved as its mirror image."""
        if not query.backward:
            return self.solve_forward(graph, query, keys, solver, resources)
        image = mirrored(graph, query)
        return image.solution(self.solve_forward(image.graph, image.query, keys, solver, resources))

    def solve_forward(
        self,
        graph: Graph,
        query: Query,
        keys: Keys,
        solver: algorithms.Solver,
        resources: Resources,
    ) -> Solution:
        """The solution of a forward query; by default the algorithm's own."""
        return solver.solve(graph, query, resources)

    def solve_by_auto(self, context: Context, query: Query) -> Solution:
        """The solution of a further query about an answer, with the answer's limits anew."""
        resources, auto = Resources.granted(**context.limits), algorithms.Solver("auto", {})
        with resources.watch:
            return self.solve(context.graph, query, context.keys, auto, resources)

    def answer(self, context: Context, algorithm: str) -> Answer:
        """Verifies the solution's path, and puts the solution in the user's terms."""
        graph, query, solution = context.graph, context.query, context.solution
        if len(solution.path.tails) and (fault := verify.fault(graph, query, solution.path)):
            raise AssertionError(f"a bug in rrx gave a wrong path: {fault}")
        stats = dict(solution.stats)
        if (undecided := solution.undecided) is not None:
            stats["undecided"] = len(undecided.vertices)
            if query.output == "path":
                stats["lower_bound"] = str(bound_of(graph, query, undecided.lower_bounds)[0])
        sources: tuple[Label, ...] = ()
        if query.sources is not None:
            sources = tuple(graph.labels[query.sources])
        targets = () if query.target is None else (graph.labels[query.target],)
        if query.backward:
            sources, targets = (), sources
        answer = Answer(
            frame=self.frame(graph, query, solution),
            found=solution.found,
            exact=solution.exact and not solution.timed_out,
            timed_out=solution.timed_out,
            miss_probability=solution.miss_probability,
            sources=sources,
            target=targets[0] if len(targets) == 1 else None,
            k=query.k,
            stats=stats,
            problem=self.name,
            warnings=warnings_of(context, self.restless),
        )
        return replace(self.presented(answer, algorithm, context.keys), _context=context)

    def presented(self, answer: Answer, algorithm: str, keys: Keys) -> Answer:
        """The answer, able to say what was asked of which algorithm."""
        return replace(answer, _question=self, _asked=summary.asked(algorithm, keys, self.defaults))

    def cut_by_query(self, query: Query) -> bool | None:
        if query.k is None or (query.unlimited and not query.walks):
            return False
        if not query.exactly_k:
            return None
        has_motif = query.order is not None or query.palette is not None
        # A motif and the times set k themselves.
        return self.color_rule in ("rainbow", "inner") or not (has_motif or query.times is not None)

    def _path_size(self, keys: Keys, motif: Ids | None, times: Ticks | None) -> int | None:
        """The number k, on which the key, the motif and the times must agree."""
        claims = {}
        if keys["k"] not in ("auto", None):
            k = whole_number("k", keys["k"], 1)
            claims[f"k={k}"] = k
        if motif is not None:
            owner = "the graph" if self.color_rule == "all" else "the motif"
            claims[f"{owner}, which has {len(motif)} colours"] = len(motif)
        if times is not None:
            claims[f"the {len(times)} times, which need k={len(times) + 1}"] = len(times) + 1
        sizes = set(claims.values())
        if len(sizes) > 1:
            raise RrxError(" contradicts ".join(claims))
        if sizes and min(sizes) < 2 and (self.output == "path" or motif is not None):
            raise RrxError(
                f"a path has at least 2 vertices, so k or the motif of {self.name} must too"
            )
        if sizes:
            return sizes.pop()
        if keys["k"] == "auto" and self.default_k is not None:
            return self.default_k
        if not self.restless or keys.get("exactly_k"):
            raise RrxError(f"problem {self.name} needs k, the number of vertices on the path")
        return None


def _copied(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    return as_list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value
