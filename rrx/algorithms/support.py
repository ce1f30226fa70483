"""What an algorithm declares that it can do. Whatever it does not declare is refused for it."""

from collections.abc import Collection
from dataclasses import MISSING, dataclass, fields
from typing import Any

from rrx.query import Output, Query

# An answer that ignores one of these fields of a query is still right.
_HINTS = ("k", "settle")
_WORDS = {
    "walks": "walks, only paths",
    "palette": "colours",
    "order": "colours",
    "times": "given times",
}


@dataclass(frozen=True)
class Support:
    """The queries that an algorithm takes.

    Attributes:
        outputs: The values of `Query.output`.
        objectives: The values of `Query.objective`.
        features: The other optional fields of a query that may be off their defaults, and
            `exactly_k`. If `start` is not among them, rrx turns the `TIMES` into subgraphs.
        problems: The names of the problems, if it goes by those.
    """

    outputs: Collection[Output] = ("reach", "path")
    objectives: Collection[str] = ("arrival",)
    features: Collection[str] = ()
    problems: Collection[str] | None = None

    def refusal(self, query: Query) -> str | None:
        """The first thing in `query` that is not declared, as a reason; or None."""
        if self.problems is not None and query.problem not in self.problems:
            return f"it takes only the problems {', '.join(self.problems)}"
        if query.output not in self.outputs:
            return "it finds only the best path to a vertex"
        if query.objective not in self.objectives:
            return f"it takes only objective={' or '.join(self.objectives)}"
        if query.exactly_k and "exactly_k" not in self.features:
            return "it takes at most k vertices, not exactly k"
        for name, default in _OPTIONAL.items():
            value = getattr(query, name)
            is_set = value is not None if default is None else value != default
            if is_set and name not in self.features:
                return f"it takes no {_WORDS.get(name, f'query.{name}')}"
        return None


_OPTIONAL: dict[str, Any] = {
    field.name: field.default
    for field in fields(Query)
    if field.default is not MISSING and field.name not in ("objective", *_HINTS)
}

OUTPUTS: tuple[Output, ...] = ("reach", "path", "events")
PATTERNS = ("exactly_k", "palette", "order", "times")  # all that the motif problems need
TIMES = ("start", "deadline", "first_departures")
