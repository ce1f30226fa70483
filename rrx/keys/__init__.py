"""The keys that questions share, each with its type and its meaning.

A question's typed function says which keys it takes. The other modules here turn their values,
which are in the user's labels and times, into the fields of a `Query`.
"""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Any, NamedTuple, TypedDict

from rrx.clock import Time
from rrx.graph import Label
from rrx.objectives import ObjectiveName
from rrx.query import Settle


class Key(NamedTuple):
    """The `meaning` of a key, for `help`, and its `default`."""

    meaning: str
    default: Any = None


Instant = Time
Span = float | Decimal | str | timedelta
Labels = Label | Iterable[Label]

Source = Annotated[Labels, Key("A vertex, or a list of vertices at any of which a path may start.")]
Target = Annotated[Label, Key("The vertex at which a path ends.")]
MostVertices = Annotated[int | None, Key("The most vertices on a path. By default, no limit.")]
Motif = Annotated[Labels | None, Key("The colours that the vertices of a path must have.")]
Wildcards = Annotated[int, Key("The most vertices of any colour to add to the motif.", 0)]


class RunKeys(TypedDict, total=False):
    """How a question is answered. None of these is a part of the question."""

    algorithm: Annotated[str, Key("A name, or the file of a solver of one's own.", "auto")]
    options: Annotated[Mapping[str, Any] | None, Key("The algorithm's own keys.")]
    seed: Annotated[int, Key("The seed of all random numbers.", 0)]
    threads: Annotated[int | None, Key("How many. By default, and at most, the cores at hand.")]
    isa: Annotated[str, Key("The vector instructions to use.", "auto")]
    memory_gib: Annotated[float | None, Key("The most memory that the process may take.")]
    time_limit: Annotated[float | None, Key("Seconds after which a partial answer is returned.")]
    oversubscribe: Annotated[bool, Key("Whether to grant more threads than cores.", False)]


class PathKeys(RunKeys, total=False):
    """Which paths count."""

    delta: Annotated[Span | None, Key("The longest wait at a vertex. By default, the data's own.")]
    min_wait: Annotated[Span | None, Key("The shortest wait. By default, the data's own.")]
    latent: Annotated[Span | None, Key("The time from catching it to passing it on: `min_wait`.")]
    infectious: Annotated[Span | None, Key("How long it can then be passed on: `delta - latent`.")]
    start: Annotated[
        Instant | Mapping[Any, Instant] | None,
        Key("When the source is reached, so that its waits hold; or a time for each source."),
    ]
    after: Annotated[Instant | None, Key("The earliest first departure, however long the wait.")]
    end: Annotated[Instant | None, Key("The latest arrival.")]
    strict: Annotated[bool | None, Key("Whether each departure must be later than the last.")]
    separators: Annotated[Labels | None, Key("The vertices that no path may touch.")]


class ShapeKeys(PathKeys, total=False):
    """Further conditions on the size and the colours of a restless path."""

    exactly_k: Annotated[bool, Key("Whether a path has exactly k vertices, not at most k.", False)]
    motif: Motif


class BestKeys(PathKeys, total=False):
    """Which path is best, and how much of that must be proved."""

    objective: Annotated[ObjectiveName, Key("What the best path has least of.", "arrival")]
    settle: Annotated[Settle, Key("What must be proved: all, arrival or reached.", "all")]


class ReachKeys(ShapeKeys, BestKeys, total=False):
    """The keys of the questions about best restless paths."""


# Older names, which keep working.
ALIASES = {"exact": "exactly_k"}
