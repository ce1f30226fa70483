"""The questions that rrx answers, by the names that the key `problem` takes.

Each module here defines a question whole: its typed function, how it is solved, its rows, its
summary and its picture. `question.Question` has what they share.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from rrx.errors import RrxError, one_of
from rrx.graph import Graph
from rrx.keys import ALIASES
from rrx.keys.ends import with_sources
from rrx.query import Query
from rrx.questions import (
    betweenness,
    isolate,
    journeys,
    listings,
    motifs,
    path,
    path_counts,
    reach,
    reach_sizes,
    risk,
)
from rrx.questions.question import Question

_MODULES = (
    reach,
    path,
    reach_sizes,
    isolate,
    journeys,
    risk,
    path_counts,
    listings,
    betweenness,
    motifs,
)
QUESTIONS: dict[str, Question] = {
    question.name: question for module in _MODULES for question in module.QUESTIONS
}

# A key left at its default is accepted by every question, so that one config serves all.
_DEFAULTS = {key: value for each in QUESTIONS.values() for key, value in each.defaults.items()}


def resolve(problem: str, given: Mapping[str, Any]) -> tuple[Question, dict[str, Any]]:
    """The question named `problem`, and those of a config's keys that are not at their defaults.

    It refuses all that it can without a graph. `k` is always among the keys, and may be `auto`.
    """
    question = QUESTIONS[one_of("problem", problem, QUESTIONS)]
    keys: dict[str, Any] = {"k": given.get("k", "auto")}
    for name, value in given.items():
        key = one_of("problem key", ALIASES.get(name, name), _DEFAULTS)
        is_default = type(value) is type(_DEFAULTS[key]) and value == _DEFAULTS[key]
        if is_default or (key == "exactly_k" and value is True and not question.restless):
            continue
        if key not in question.defaults:
            takers = ", ".join(each.name for each in QUESTIONS.values() if key in each.defaults)
            raise RrxError(f"problem {problem} takes no {name}; these do: {takers}")
        keys[key] = value
    keys = with_sources(keys)
    question.check(question.defaults | keys)
    return question, keys


def queries(graph: Graph, problem: str, given: Mapping[str, Any], seed: int) -> Iterator[Query]:
    """The queries of a problem and a config's keys, for callers that solve them themselves."""
    question, keys = resolve(problem, given)
    return question.queries(graph, keys, seed)
