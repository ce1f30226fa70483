"""The objectives, each of which says which of two paths is the better one.

An objective is an order of *costs*. Paths are compared by its first cost, and ties go to the next.
The costs `arrival` and `hops` are in every answer. An objective may put a length of time of its
own before them, such as the total waiting; answers then have a column with the objective's name.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

ObjectiveName = Literal["arrival", "hops", "waiting", "duration"]


@dataclass(frozen=True)
class Objective:
    """One order among paths. It is its own mirror image, but for arrivals becoming departures.

    Attributes:
        costs: What is compared, in order. The first one names the objective.
        span: Its own length of time, from the departures and the arrivals of a path's arcs.
    """

    costs: tuple[str, ...]
    span: Callable[[Sequence[Any], Sequence[Any]], Any] | None = None

    @property
    def name(self) -> str:
        """The value of the key `objective`."""
        return self.costs[0]

    def of_path(self, times: Sequence[Any], arrivals: Sequence[Any]) -> tuple[Any, ...]:
        """The costs of the path whose arcs depart at `times` and arrive at `arrivals`."""
        span = None if self.span is None else self.span(times, arrivals)
        return self.ordered(arrivals[-1], len(times), span)

    def ordered(self, arrival: Any, hops: Any, span: Any = None) -> tuple[Any, ...]:
        """These costs in the objective's order. They may be numbers, or columns of numbers."""
        return tuple({"arrival": arrival, "hops": hops}.get(cost, span) for cost in self.costs)


def _waiting(times: Sequence[Any], arrivals: Sequence[Any]) -> Any:
    return sum(times[1:]) - sum(arrivals[:-1])


def _duration(times: Sequence[Any], arrivals: Sequence[Any]) -> Any:
    return arrivals[-1] - times[0]


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective(("arrival", "hops")),
        Objective(("hops", "arrival")),
        Objective(("waiting", "arrival", "hops"), _waiting),
        Objective(("duration", "arrival", "hops"), _duration),
    )
}
