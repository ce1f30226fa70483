"""How an answer was found, in words for the methods of a paper."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from rrx import __version__
from rrx.answer import summary
from rrx.answer.context import Context

if TYPE_CHECKING:
    from rrx.answer import Answer


_CASTEIGTS = (
    'Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time '
    'constraints"'
)
_RESTLESS = 'Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs"'
_MOTIFS = (
    'Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using algebraic '
    'fingerprints"'
)
_CAUVI = 'Cauvi and Viennot, "Parameterized restless temporal path"'
_HOLME = 'Holme, "Fast and principled simulations of the SIR model on temporal networks"'
_WILSON = 'Wilson, "Probable inference, the law of succession, and statistical inference"'

# What "we" did. `{ends}` names the sources and the target, if there are any.
_GOALS = {
    "reach": "found the vertices that can be reached by a {path}{ends}",
    "reached_by": "found the vertices from which there is a {path}{ends}",
    "walk": "found the vertices that can be reached by a restless temporal walk{ends}",
    "oracle": "listed each vertex, arrival time and length at which a {path}{ends} can end",
    "path": "searched for a best {path}{ends}",
    "journeys": "listed the departures and arrivals that no other {path}{ends} beats in both",
    "reach_sizes": "counted, for each {vertex}, the vertices {linked} by a {path}",
    "isolate": "chose vertices to isolate, one at a time, so that few remain {linked} by a {path}",
    "risk": "estimated each vertex's probability of infection in an outbreak that spreads{ends}",
    "count_paths": "counted the {path}s{ends}",
    "paths": "listed the {path}s{ends}",
    "count_cycles": "counted the restless temporal cycles{ends}",
    "cycles": "listed the restless temporal cycles{ends}",
    "betweenness": "computed each vertex's betweenness over the {path}s with the fewest hops",
    "temporal_path": "searched for a {path}{ends}",
    "path_motif": "searched for a {path}{ends} whose colours are those of a motif",
    "colorful_path": "searched for a {path}{ends} that has each colour once",
    "sd_colorful_path": "searched for a {path}{ends} whose inner vertices differ in colour",
    "rainbow_path": "searched for a {path}{ends} whose vertices differ in colour",
    "ec_temporal_path": "searched for a {path}{ends} that departs at given times",
    "ec_path_motif": "searched for a {path}{ends} with given colours and departures",
    "vc_path_motif": "searched for a {path}{ends} with given colours in order",
    "vc_colorful_path": "searched for a {path}{ends} with given distinct colours in order",
}
_CONDITIONS = {
    "latent": "a latent period of {}",
    "infectious": "an infectious period of {}",
    "min_wait": "a wait of at least {} at each vertex",
    "delta": "a wait of at most {} at each vertex",
    "start": "the source reached at {}",
    "after": "the first departure no earlier than {}",
    "end": "no arrival after {}",
    "span": "at most {} from first departure to last arrival",
    "separators": "{} left out",
    "candidates": "the choice limited to {}",
    "motif": "the motif {}",
    "times": "the departures {}",
    "wildcards": "at most {} further vertices of any colour",
    "budget": "a budget of {}",
    "limit": "a limit of {} on the listing",
}
_BACKWARD = {"start": "no departure before {}", "end": "the waits at the end counted back from {}"}
_SPANS = ("latent", "infectious", "min_wait", "delta", "span")
_VALUES = {
    ("strict", "true"): "each departure later than the one before",
    ("strict", "false"): "equal departure times allowed",
    ("objective", "hops"): "the fewest hops as the objective",
    ("objective", "waiting"): "the least waiting as the objective",
    ("objective", "duration"): "the least duration as the objective",
}
_WORDED = ("algorithm", "source", "target", "k", "exactly_k", "direction", "walks", "settle")
_ALGORITHMS = {
    "auto": "bounds from temporal walks, path search and an algebraic sieve ({sieve})",
    "sieve": "an algebraic sieve ({sieve})",
    "paper": "an algebraic sieve on dense tables ({sieve})",
    "authors": "the authors' own program ({sieve})",
    "casteigts": f"an algebraic sieve on a static expansion ({_CASTEIGTS})",
    "program": "an outside program",
    "dfs": "exhaustive depth-first search",
    "random_walk": "random walks",
    "membership_width": f"dynamic programming over the interval-membership width ({_CAUVI})",
    "feedback_edge": f"a search over feedback edges ({_CASTEIGTS})",
    "timed_feedback": f"a search over a timed feedback vertex set ({_CASTEIGTS})",
    "representative_sets": f"representative sets ({_CASTEIGTS})",
    "inclusion_exclusion": f"inclusion and exclusion ({_RESTLESS})",
    "polynomial": f"a pass over the arcs in order of time ({_CASTEIGTS})",
}
# The problems that `auto` answers by a method of their own.
_OWN_METHODS = {
    "walk": "one pass over the arcs in order of time",
    "risk": f"event-driven simulation ({_HOLME}) and score intervals ({_WILSON})",
    **dict.fromkeys(
        ("count_paths", "paths", "count_cycles", "cycles", "betweenness"),
        "depth-first search over sequences of vertices",
    ),
}
_NAMED_ENDS = 8


def text(answer: "Answer", context: Context) -> str:
    """The question, the data, the algorithm with its citations, and how exact the answer is."""
    graph, conditions = context.graph, _listed([*_conditions(answer), *_own_rules(context)])
    sentences = [f"We {_goal(answer)}" + f", with {conditions}" * bool(conditions)]
    if answer._question.restless and answer.problem != "risk":
        sentences += [f"Restless means that each wait at a vertex is within limits ({_CASTEIGTS})"]
    edges = f"{len(graph.tails):,} {'directed' if graph.directed else 'undirected'} temporal edge"
    edges += "s" * (len(graph.tails) != 1) + f" ({graph.citation})" * bool(graph.citation)
    sentences += [f"The network has {summary.vertices(graph.n)} and {edges}"]
    sentences += [f"We used rrx {__version__}, with {_method(answer)}", _certainty(answer)]
    sentences += [caveat.replace("`", "") for caveat in summary.unproved(answer)]
    return ". ".join(sentences) + "."


def _goal(answer: "Answer") -> str:
    asked, question = answer._asked, answer._question
    sources = [*map(summary.printable, answer.sources)]
    named = _listed(sources, "or") if len(sources) <= _NAMED_ENDS else f"{len(sources):,} sources"
    ends = f" from {named}" if sources else ""
    if answer.target is not None:
        ends += f" to {summary.printable(answer.target)}"
    elif "target" in asked:
        ends += f" to any of {asked['target'].strip('[]')}"
    given = asked.get("source", "").strip("[]")
    whom = given or "any one vertex" if answer.problem == "isolate" else "it"
    path = "walk" if asked.get("walks") == "true" else "path"
    return _GOALS.get(answer.problem, f"answered the problem {answer.problem}{{ends}}").format(
        path=f"{'restless ' * question.restless}temporal {path}",
        ends=ends,
        vertex=f"of {given}" if given else "vertex",
        linked=f"able to reach {whom}" if question.is_backward(asked) else f"reachable from {whom}",
    )


def _conditions(answer: "Answer") -> Iterator[str]:
    if answer.k is not None:
        bound = "at most" if summary.k_is_a_limit(answer) else "exactly"
        yield f"{bound} {summary.vertices(answer.k)} on a path"
    wording = (
        _CONDITIONS | _BACKWARD if answer._question.is_backward(answer._asked) else _CONDITIONS
    )
    for key, value in answer._asked.items():
        is_number = re.fullmatch(r"[\d.e+-]+", value) is not None
        if key == "transmission":
            chance = f"of {value}" if is_number else f"given by the attribute {value}"
            yield f"a transmission probability {chance} on each arc"
        elif key in wording:
            unit = f" time unit{'s' * (value != '1')}" * (is_number and key in _SPANS)
            yield wording[key].format(value + unit)
        elif key not in (*_WORDED, "draws"):
            yield _VALUES.get((key, value), f"{key}={value}")


def _own_rules(context: Context) -> Iterator[str]:
    """The conditions that came with the data, where no key replaces them."""
    graph, query = context.graph, context.query
    given = {key for key, value in context.keys.items() if value is not None}
    if graph.min_wait is not None and not given & {"min_wait", "latent"}:
        yield "the data's own shortest waits"
    if graph.max_wait is not None and not given & {"delta", "infectious"}:
        yield "the data's own longest waits"
    if query.blocked.any() and "separators" not in given:
        yield "the data's own separators left out"


def _method(answer: "Answer") -> str:
    algorithm = answer._asked.get("algorithm", "auto")
    if algorithm == "auto" and answer.problem in _OWN_METHODS:
        seed = f", at the seed {answer.stats['seed']}" if "seed" in answer.stats else ""
        return _OWN_METHODS[answer.problem] + seed
    if algorithm not in _ALGORITHMS:
        return f"the algorithm {algorithm}, which is not a part of rrx"
    is_motif = not answer._question.restless
    method = _ALGORITHMS[algorithm].format(sieve=_MOTIFS if is_motif else _RESTLESS)
    return f"its algorithm {algorithm}: {method}"


def _certainty(answer: "Answer") -> str:
    question = answer._question
    if answer.timed_out:
        words = summary.unfinished(answer)
    elif not answer.exact:
        words = question.describe_inexact(answer, "")
    else:
        miss = f", with a probability of at most {answer.miss_probability:.2g} of a missed path"
        words = question.describe_exact(miss if answer.miss_probability else "")
    return words if words.startswith("The ") else f"The result is {words[:1].lower()}{words[1:]}"


def _listed(items: list[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
