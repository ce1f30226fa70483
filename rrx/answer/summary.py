"""An answer in words, for `repr`, a notebook, a picture's title and the command line."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import polars as pl

from rrx.answer.readable import infectious_periods, readable
from rrx.clock import UNIX

if TYPE_CHECKING:
    from rrx.answer import Answer

SHOWN_ROWS, SHOWN_STEPS, _SHOWN_LABELS = 10, 40, 8
_SHOWN_RIDES = 120
_WORDED_KEYS = ("source", "target", "k", "exactly_k")
_PROVED = {
    "arrival": "`hops` is that of some path with the best time, and may not be the fewest",
    "reached": "times and `hops` are those of some path, and may not be the best",
}


def asked(algorithm: str, keys: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, str]:
    """The algorithm, and each key that is not at its default, as text."""
    words = {"algorithm": str(algorithm)}
    for key, value in keys.items():
        if isinstance(value, Mapping):
            value = [f"{name}: {each}" for name, each in value.items()]
        is_list = isinstance(value, list | tuple)
        shown = f"[{_few(value)}]" if is_list else printable(value)
        if value is not None and shown != printable(defaults.get(key)):
            words[key] = shown.lower() if isinstance(value, bool) else shown
    return words


def text(answer: "Answer", prefix: str = "") -> str:
    """The summary. `prefix` goes before a key that it advises to set."""
    lines = [
        f"Query: {_query(answer)}",
        *restated(answer),
        f"Answer: {answer._question.describe(answer)}",
    ]
    if len(answer.frame):
        lines.append(table(_shown_rows(answer), len(answer.frame)))
    if (steps := answer.itinerary) is not None and len(steps):
        lines += ["Itinerary:", table(steps.head(_SHOWN_RIDES), len(steps))]
    return "\n".join(lines + _trust(answer, prefix))


def html(answer: "Answer") -> str:
    """The summary for a notebook."""
    frame = _shown_rows(answer)

    def line(tag: str, values: Sequence[object]) -> str:
        return (
            f"<tr>{''.join(f'<{tag}>{escape(printable(value))}</{tag}>' for value in values)}</tr>"
        )

    rows = [line("th", frame.columns), *(line("td", row) for row in frame.rows())]
    more = _more(frame, len(answer.frame))
    query = "<br>".join(map(escape, [_query(answer), *restated(answer)]))
    return (
        f"<div><p><b>{escape(answer._question.describe(answer))}</b><br>{query}</p>"
        + (f"<table>{''.join(rows)}</table>" if len(frame) else "")
        + f"<p>{'<br>'.join(map(escape, more + _trust(answer, '')))}</p></div>"
    )


def headline(answer: "Answer", with_query: bool = True) -> tuple[str, str]:
    """A picture's title, and the small print below it."""
    caveats = [_certainty(answer, "")] if not answer.exact else []
    caveats += unproved(answer)
    if may_be_cut(answer):
        caveats.append("k may have cut this answer")
    finding = answer._question.describe(answer)
    caveats += [f"Warning: {message}" for message in answer.warnings]
    return finding[:1].upper() + finding[1:], ". ".join([_query(answer)] * with_query + caveats)


def table(frame: pl.DataFrame, count: int) -> str:
    """`frame`, which has the first of `count` rows, as aligned text."""
    texts = [frame.columns, *(list(map(printable, row)) for row in frame.rows())]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = [">" if dtype.is_numeric() else "<" for dtype in frame.dtypes]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    lines = [layout.format(*row).rstrip() for row in texts]
    return "\n".join(lines + [f"  {line}" for line in _more(frame, count)])


def k_is_a_limit(answer: "Answer") -> bool:
    """Whether `k` is the most vertices of a path, which can be lifted, and not their number."""
    return answer._question.restless and not answer._asked.keys() & {"exactly_k", "motif"}


def may_be_cut(answer: "Answer") -> bool:
    """Whether to say that a larger `k` may change the answer."""
    return k_is_a_limit(answer) and answer.cut_by_k


def vertices(count: int) -> str:
    """A number of vertices, in words."""
    return f"{count:,} {'vertex' if count == 1 else 'vertices'}"


def undecided(vertices: pl.Series, when: str) -> str:
    """How many `vertices` were undecided `when` the work was stopped, and which."""
    return f"{len(vertices):,} undecided {when} ({_few(vertices.to_list())})"


def restated(answer: "Answer") -> list[str]:
    """The question's times in the user's terms, if it was asked in those of an infection."""
    if answer._context is None:
        lines = answer.stats.get("restated")  # the store keeps them there
        return lines if isinstance(lines, list) else []
    return [*map(printable, infectious_periods(answer._context))]


def readable_rows(answer: "Answer") -> pl.DataFrame | None:
    """The first rows with stop names, clock times and dates, or None if they need none."""
    if answer._context is None:
        rows = answer.stats.get("first_rows")  # the store keeps them there
        return pl.DataFrame(rows) if isinstance(rows, list) else None
    graph, frame = answer._context.graph, answer.frame
    has_stops = graph.timetable is not None and not {"vertex", "departure"}.isdisjoint(
        frame.columns
    )
    if frame.is_empty() or not (has_stops or graph.clock.origin == UNIX):
        return None
    return readable(graph, answer._question.describe_rows(answer), answer._context.query.objective)


def _shown_rows(answer: "Answer") -> pl.DataFrame:
    rows = readable_rows(answer)
    return answer._question.describe_rows(answer) if rows is None else rows


def _more(shown: pl.DataFrame, count: int) -> list[str]:
    return [f"... and {count - len(shown):,} more"] if count > len(shown) else []


def _query(answer: "Answer") -> str:
    given = dict(answer._asked)
    words = [f"{answer.problem} by {given.pop('algorithm', 'auto')}"]
    targets = () if answer.target is None else (answer.target,)
    used = {"source": answer.sources, "target": targets}
    if "source" in given and not answer.sources:  # a backward count has them as its targets
        used["target"] = ()
    for end, labels in used.items():
        if labels or end in given:
            words.append(f"{end} {_few(labels) if labels else given[end]}")
    exactly = " exactly" if "exactly_k" in given else ""
    words.append("any k" if answer.k is None else f"k={answer.k}{exactly}")
    words += [f"{key}={value}" for key, value in given.items() if key not in _WORDED_KEYS]
    return ", ".join(words)


def _trust(answer: "Answer", prefix: str) -> list[str]:
    """How far the answer holds, and for which question."""
    lines = [_certainty(answer, prefix), *unproved(answer)]
    ends = {"source": answer.sources, "target": answer.target is not None}
    lines += [
        f"No {prefix}{end} was given, so it is the data's own or was drawn by the seed"
        for end, is_used in ends.items()
        if is_used and end in answer._question.needed and end not in answer._asked
    ]
    if may_be_cut(answer):
        lifted = f"{prefix}k={'null' if prefix else 'None'}"
        lines.append(f"k={answer.k} may have cut this answer; {lifted} lifts the limit")
    return lines + [f"Warning: {message}" for message in answer.warnings]


def unproved(answer: "Answer") -> list[str]:
    """What `settle` left unproved, if anything."""
    if (settle := answer._asked.get("settle")) not in _PROVED or answer.frame.is_empty():
        return []
    return [f"With settle={settle}, {_PROVED[settle]}"]


def unfinished(answer: "Answer") -> str:
    """What a time limit or Ctrl-C left open."""
    when = "when interrupted" if answer.stats.get("interrupted") else "at the time limit"
    return f"Not exact: {answer._question.describe_undecided(answer, when)}"


def _certainty(answer: "Answer", prefix: str) -> str:
    if answer.timed_out:
        return unfinished(answer)
    if not answer.exact:
        return answer._question.describe_inexact(answer, _free_end(answer, prefix))
    conditions = f" for paths of at most {answer.k} vertices" if may_be_cut(answer) else ""
    if answer.miss_probability:
        conditions += f", with a miss probability of at most {answer.miss_probability:.2g}"
    return answer._question.describe_exact(conditions + _free_end(answer, prefix))


def _free_end(answer: "Answer", prefix: str) -> str:
    """The waits hold at a path's inner vertices only, unless a time is given for its end."""
    backward = answer._question.is_backward(answer._asked)
    anchors = {"end"} if backward else {"start", "after"}
    if not answer._question.restless or anchors & answer._asked.keys():
        return ""
    if backward:
        return f", if the target may be reached at any time (see {prefix}end)"
    return f", if the source may leave at any time (see {prefix}start)"


def _few(labels: Sequence[object]) -> str:
    more = ", ..." if len(labels) > _SHOWN_LABELS else ""
    return ", ".join(map(printable, labels[:_SHOWN_LABELS])) + more


def printable(value: object) -> str:
    """A label cannot send control codes to the terminal."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else repr(text)
