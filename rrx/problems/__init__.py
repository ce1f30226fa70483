"""The problems by name, and how their keys become a query."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, cast, get_args

import numpy as np

from rrx.arrays import Ids, Mask, Ticks
from rrx.draws import Draws
from rrx.errors import RrxError, flag, one_of, whole_number
from rrx.graph import MAX_VERTICES, Graph
from rrx.graph.lookup import as_list, positions, vertices
from rrx.problems import palettes, timing
from rrx.query import Objective, Output, Query, Settle

DEFAULT_K = 10

ColorRule = Literal["none", "optional", "motif", "all", "rainbow", "inner", "order", "distinct"]


@dataclass(frozen=True)
class Problem:
    output: Output = "path"
    restless: bool = False  # at most k vertices, and equal times allowed, unless told otherwise
    needs_source: bool = False
    needs_target: bool = False
    needs_times: bool = False
    colors: ColorRule = "none"
    walks: bool = False
    backward: bool = False  # its rows are the vertices from which a path leads to the target
    own_keys: tuple[str, ...] = ()

    @property
    def default_k(self) -> int | None:
        """What `k=auto` means if no motif says otherwise."""
        unlimited = self.walks or self.backward or self.output == "counts"
        return DEFAULT_K if self.restless and not unlimited else None

    def accepted(self) -> list[str]:
        keys = ["k", "delta", "min_wait", "start", "end", "strict", "separators"]
        optional = {
            "source": not self.backward,
            "exact": self.restless and not self.walks and "budget" not in self.own_keys,
            "target": self.output == "path" or self.backward,
            "objective": self.output in ("reach", "path") and not self.walks,
            "settle": self.output in ("reach", "path") and not self.walks,
            "motif": self.colors in ("optional", "motif", "order", "distinct"),
            "wildcards": self.output == "path"
            and self.colors in ("optional", "motif", "all")
            and not self.needs_times,
            "times": self.needs_times,
        }
        return keys + [key for key, applies in optional.items() if applies] + [*self.own_keys]


PROBLEMS = {
    "reach": Problem("reach", restless=True, needs_source=True, colors="optional"),
    "reached_by": Problem(
        "reach", restless=True, needs_target=True, colors="optional", backward=True
    ),
    "path": Problem(restless=True, needs_source=True, needs_target=True, colors="optional"),
    "oracle": Problem("events", restless=True, needs_source=True, colors="optional"),
    "walk": Problem("reach", restless=True, needs_source=True, walks=True),
    "reach_sizes": Problem(
        "counts", restless=True, colors="optional", own_keys=("direction", "walks")
    ),
    "isolate": Problem("counts", restless=True, own_keys=("direction", "budget")),
    "temporal_path": Problem(),
    "path_motif": Problem(colors="motif"),
    "colorful_path": Problem(colors="all"),
    "sd_colorful_path": Problem(needs_source=True, needs_target=True, colors="inner"),
    "rainbow_path": Problem(colors="rainbow"),
    "ec_temporal_path": Problem(needs_times=True),
    "ec_path_motif": Problem(needs_times=True, colors="motif"),
    "vc_path_motif": Problem(colors="order"),
    "vc_colorful_path": Problem(colors="distinct"),
}

# A key left at its value here is accepted by every problem, so that one config serves all.
KEY_DEFAULTS: dict[str, Any] = {
    "k": "auto",
    "exact": False,
    "delta": None,
    "min_wait": None,
    "start": None,
    "end": None,
    "strict": None,
    "source": None,
    "target": None,
    "separators": None,
    "motif": None,
    "wildcards": 0,
    "times": None,
    "objective": "arrival",
    "settle": "all",
    "direction": "forward",
    "walks": False,
    "budget": None,
}


def queries(graph: Graph, name: str, given: Mapping[str, Any], seed: int) -> Iterator[Query]:
    """The problem's query, then the same with one more wildcard each, as far as allowed."""
    problem = PROBLEMS[one_of("problem", name, PROBLEMS)]
    keys = _checked_keys(name, problem, given)
    motif = _motif(graph, name, problem, keys["motif"])
    times = _times(graph, name, keys["times"]) if problem.needs_times else None
    k = _path_size(name, problem, keys, motif, times)
    exact = flag("exact", keys["exact"]) or not problem.restless or motif is not None
    blocked = np.zeros(graph.n, np.bool_)
    separators = graph.defaults.separators if keys["separators"] is None else keys["separators"]
    blocked[vertices(graph, "separator", separators)] = True
    sources, target = _ends(graph, problem, keys, blocked, seed)
    max_hops = MAX_VERTICES if k is None else min(k - 1, MAX_VERTICES)
    objective = one_of("objective", keys["objective"], ("arrival", "hops", "waiting"))
    settle = one_of("settle", keys["settle"], ("all", "arrival", "reached"))
    if settle != "all" and objective != "arrival":
        raise RrxError(f"settle={settle} would leave objective={objective} unproved; drop one")
    backward, walks = _is_backward(problem, keys), problem.walks or flag("walks", keys["walks"])
    if walks and exact:
        raise RrxError("walks=true takes neither exact nor a motif")
    everyone = problem.output == "counts" and sources is None
    ends = np.arange(graph.n, dtype=np.int32) if everyone else sources
    bounds = timing.bounds(graph, keys, backward, None if walks else ends)
    query = Query(
        problem=name,
        output=problem.output,
        sources=sources,
        target=target,
        max_hops=max_hops if exact or walks else min(max_hops, graph.n - 1),
        exact=exact,
        strict=not problem.restless if keys["strict"] is None else flag("strict", keys["strict"]),
        min_wait=bounds.min_wait,
        max_wait=bounds.max_wait,
        blocked=blocked,
        objective=cast(Objective, objective),
        times=times,
        walks=walks,
        k=k,
        start=bounds.start,
        deadline=bounds.deadline,
        backward=backward,
        budget=_budget(name, problem, keys),
        settle=cast(Settle, settle),
    )
    if times is not None and query.strict and (times[1:] == times[:-1]).any():
        raise RrxError("times repeats a time, which a strict path cannot do; set strict=false")
    wildcards = whole_number("wildcards", keys["wildcards"])
    if wildcards and motif is None:
        raise RrxError("wildcards needs a motif")
    if problem.colors in ("rainbow", "inner"):
        colors = palettes.colors_of(graph, name)
        yield replace(query, palette=palettes.rainbow(colors, problem.colors == "inner"))
    elif motif is None:
        yield query
    elif problem.colors in ("order", "distinct"):
        yield replace(query, order=palettes.order(palettes.colors_of(graph, name), motif))
    else:
        for extra in range(min(wildcards, max(graph.n - len(motif), 0)) + 1):
            palette = palettes.multiset(palettes.colors_of(graph, name), motif, extra)
            yield replace(query, palette=palette, max_hops=max_hops + extra, k=len(motif) + extra)


def fine_enough(graph: Graph, name: str, given: Mapping[str, Any]) -> Graph:
    """The graph to make `queries` of: the same, on ticks that are fine enough for these keys."""
    backward = _is_backward(PROBLEMS[one_of("problem", name, PROBLEMS)], given)
    return timing.fine_enough(graph, given, backward)


def check_keys(name: str, given: Mapping[str, Any]) -> None:
    """Refuses the keys that the problem does not take, which needs no graph."""
    keys = _checked_keys(name, PROBLEMS[one_of("problem", name, PROBLEMS)], given)
    one_of("objective", keys["objective"], get_args(Objective))
    one_of("settle", keys["settle"], get_args(Settle))
    for key in ("exact", "walks", *(() if keys["strict"] is None else ("strict",))):
        flag(key, keys[key])
    _is_backward(PROBLEMS[name], keys)
    _budget(name, PROBLEMS[name], keys)


def is_trivial(graph: Graph, query: Query) -> bool:
    """Whether the sizes alone rule out every path; no algorithm sees such a query."""
    return query.max_hops < 1 or (query.exactly_k and query.max_hops >= graph.n) or not graph.m


def _checked_keys(name: str, problem: Problem, given: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in given.items():
        default = KEY_DEFAULTS[one_of("problem key", key, KEY_DEFAULTS)]
        if key not in problem.accepted() and not (
            type(value) is type(default) and value == default
        ):
            if key == "exact" and value is True and not problem.restless:
                continue
            takers = [other for other, each in PROBLEMS.items() if key in each.accepted()]
            raise RrxError(f"problem {name} takes no {key}; these do: {', '.join(takers)}")
    return KEY_DEFAULTS | dict(given)


def _is_backward(problem: Problem, keys: Mapping[str, Any]) -> bool:
    direction = one_of("direction", keys.get("direction", "forward"), ("forward", "backward"))
    return problem.backward or direction == "backward"


def _budget(name: str, problem: Problem, keys: Mapping[str, Any]) -> int | None:
    if "budget" not in problem.own_keys:
        return None
    if keys["budget"] is None:
        raise RrxError(f"problem {name} needs a budget: how many vertices to isolate")
    return whole_number("budget", keys["budget"])


def _motif(graph: Graph, name: str, problem: Problem, given: object) -> Ids | None:
    if problem.colors == "all":
        return np.arange(len(palettes.colors_of(graph, name).names), dtype=np.int32)
    if problem.colors in ("none", "rainbow", "inner"):
        return None
    if given is None and problem.colors == "optional":
        return None
    wanted = graph.defaults.motif if given is None else as_list(given)
    if not wanted:
        raise RrxError(f"problem {name} needs a motif: a list of colours")
    motif = positions(palettes.colors_of(graph, name).names, "motif colour", wanted, "colour")
    if problem.colors == "distinct" and len(set(motif)) < len(motif):
        raise RrxError(f"the motif of {name} repeats a colour; use vc_path_motif for that")
    return motif


def _times(graph: Graph, name: str, given: object) -> Ticks:
    values = [] if given is None else as_list(given)
    if not values:
        raise RrxError(f"problem {name} needs times: the departure of each arc")
    times = np.array([graph.clock.instant("times", value) for value in values], np.int64)
    for late in np.flatnonzero(times[1:] < times[:-1]):
        raise RrxError(f"times are out of order: {values[late + 1]} follows {values[late]}")
    return times


def _path_size(
    name: str, problem: Problem, keys: Mapping[str, Any], motif: Ids | None, times: Ticks | None
) -> int | None:
    """k, on which the key, the motif and the times must agree."""
    claims = {}
    if keys["k"] not in ("auto", None):
        k = whole_number("k", keys["k"], 1)
        claims[f"k={k}"] = k
    if motif is not None:
        owner = "the graph" if problem.colors == "all" else "the motif"
        claims[f"{owner}, which has {len(motif)} colours"] = len(motif)
    if times is not None:
        claims[f"the {len(times)} times, which need k={len(times) + 1}"] = len(times) + 1
    sizes = set(claims.values())
    if len(sizes) > 1:
        raise RrxError(" contradicts ".join(claims))
    if sizes:
        if min(sizes) < 2 and (problem.output == "path" or motif is not None):
            raise RrxError(f"a path has at least 2 vertices, so k or the motif of {name} must too")
        return sizes.pop()
    if keys["k"] == "auto" and problem.default_k is not None:
        return problem.default_k
    if not problem.restless or keys["exact"]:
        raise RrxError(f"problem {name} needs k, the number of vertices on the path")
    return None


def _ends(
    graph: Graph, problem: Problem, keys: Mapping[str, Any], blocked: Mask, seed: int
) -> tuple[Ids | None, int | None]:
    source, target = keys["source"], keys["target"]
    if source is None and problem.needs_source:
        source = graph.defaults.sources or None
    if target is None and problem.needs_target:
        target = graph.defaults.target
    sources = None
    if source is not None:
        sources = np.unique(vertices(graph, "source", source))
        if not len(sources):
            raise RrxError("source is an empty list")
    targets = None if target is None else vertices(graph, "target", target, problem.backward)
    if problem.backward:
        if targets is not None and not len(targets):
            raise RrxError("target is an empty list")
        return _random_vertex("target", blocked, None, seed) if targets is None else np.unique(
            targets
        ), None
    if targets is not None and len(targets) != 1:
        raise RrxError("target must be one vertex")
    if sources is None and problem.needs_source:
        sources = _random_vertex("source", blocked, targets, seed)
    if targets is None and problem.needs_target:
        targets = _random_vertex("target", blocked, sources, seed)
    if sources is not None and targets is not None and np.array_equal(sources, targets):
        raise RrxError(f"source and target are both '{graph.labels[int(targets[0])]}'")
    return sources, None if targets is None else int(targets[0])


def _random_vertex(what: str, blocked: Mask, taken: Ids | None, seed: int) -> Ids:
    free = ~blocked
    if taken is not None:
        free[taken] = False
    choices = np.flatnonzero(free)
    if not len(choices):
        raise RrxError(f"the graph has no vertex left to be the {what}")
    return choices[Draws(seed, what).below(len(choices), 1)].astype(np.int32)
