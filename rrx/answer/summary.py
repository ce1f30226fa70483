"""An answer in words, for `repr`, a notebook, a picture's title and the command line."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from rrx.answer.itinerary import readable
from rrx.problems import KEY_DEFAULTS, PROBLEMS
from rrx.process import forks

if TYPE_CHECKING:
    from rrx.answer import Answer

_SHOWN_ROWS, _SHOWN_PATH, _SHOWN_LABELS = 10, 40, 8
_WORDED_KEYS = ("name", "source", "target", "k", "exact")
_PROVED = {
    "arrival": "`hops` is that of some path with the best time, and may not be the fewest",
    "reached": "times and `hops` are those of some path, and may not be the best",
}


def asked(algorithm: str, keys: Mapping[str, Any]) -> dict[str, str]:
    """The algorithm, and each key that is not at its default, as text."""
    words = {"algorithm": str(algorithm)}
    for key, value in keys.items():
        is_list = isinstance(value, list | tuple)
        shown = f"[{_few(value)}]" if is_list else printable(value)
        if value is not None and shown != printable(KEY_DEFAULTS.get(key)):
            words[key] = shown.lower() if isinstance(value, bool) else shown
    return words


def text(answer: "Answer", prefix: str = "") -> str:
    """The summary. `prefix` goes before a key that it advises to set."""
    lines = [f"Query: {_query(answer)}", f"Answer: {_finding(answer)}"]
    if len(answer.frame):
        lines.append(table(_shown_rows(answer), len(answer.frame)))
    if (steps := answer.itinerary) is not None and len(steps):
        lines += ["Itinerary:", table(steps, len(steps))]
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
    return (
        f"<div><p><b>{escape(_finding(answer))}</b><br>{escape(_query(answer))}</p>"
        + (f"<table>{''.join(rows)}</table>" if len(frame) else "")
        + f"<p>{'<br>'.join(map(escape, more + _trust(answer, '')))}</p></div>"
    )


def headline(answer: "Answer") -> tuple[str, str]:
    """A picture's title, and the small print below it."""
    doubts = [_certainty(answer, "")] if not answer.exact else []
    doubts += _unproved(answer)
    if _may_be_cut(answer):
        doubts.append("k may have cut this answer")
    finding = _finding(answer)
    doubts += [f"Warning: {message}" for message in answer.warnings]
    return finding[:1].upper() + finding[1:], ". ".join([_query(answer), *doubts])


def table(frame: pl.DataFrame, count: int) -> str:
    """`frame` has the first of `count` rows."""
    texts = [frame.columns, *(list(map(printable, row)) for row in frame.rows())]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = [">" if dtype.is_numeric() else "<" for dtype in frame.dtypes]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    lines = [layout.format(*row).rstrip() for row in texts]
    return "\n".join(lines + [f"  {line}" for line in _more(frame, count)])


def k_is_a_limit(answer: "Answer") -> bool:
    """Whether `k` is the most vertices of a path, which can be lifted, and not their number."""
    problem = PROBLEMS.get(answer.problem)
    return (problem is None or problem.restless) and not answer._asked.keys() & {"exact", "motif"}


def _may_be_cut(answer: "Answer") -> bool:
    return k_is_a_limit(answer) and answer.cut_by_k


def timetable_rows(answer: "Answer") -> pl.DataFrame | None:
    """The first rows about a timetable's vertices, with stop names and clock times; else None."""
    if answer._basis is None:
        rows = answer.stats.get("first_rows")  # the store keeps them there
        return pl.DataFrame(rows) if isinstance(rows, list) else None
    graph, frame = answer._basis.graph, answer.frame
    if graph.timetable is None or "vertex" not in frame.columns or frame.is_empty():
        return None
    return readable(graph, _first_rows(answer), answer._basis.query.objective)


def _first_rows(answer: "Answer") -> pl.DataFrame:
    frame = answer.frame
    if answer.problem == "reach_sizes":
        largest = np.argsort(-frame["reached"].to_numpy(), kind="stable")[:_SHOWN_ROWS]
        return pl.DataFrame([column[largest] for column in frame])  # a sort hangs after a fork
    if answer.problem == "isolate":
        return frame.with_columns(pl.exclude("vertex").round(2)).head(_SHOWN_PATH)
    return frame.head(_SHOWN_ROWS if "vertex" in frame.columns else _SHOWN_PATH)


def _shown_rows(answer: "Answer") -> pl.DataFrame:
    return _first_rows(answer) if (rows := timetable_rows(answer)) is None else rows


def _more(shown: pl.DataFrame, count: int) -> list[str]:
    return [f"... and {count - len(shown):,} more"] if count > len(shown) else []


def _query(answer: "Answer") -> str:
    given = dict(answer._asked)
    words = [f"{answer.problem} by {given.pop('algorithm', 'auto')}"]
    counts = answer.problem in ("reach_sizes", "isolate")
    if "source" in given if counts else answer.sources:
        words.append(f"source {given['source'] if counts else _few(answer.sources)}")
    if not counts and (answer.target is not None or "target" in given):
        words.append(
            f"target {given['target'] if answer.target is None else printable(answer.target)}"
        )
    exactly = " exactly" if "exact" in given else ""
    words.append("any k" if answer.k is None else f"k={answer.k}{exactly}")
    words += [f"{key}={value}" for key, value in given.items() if key not in _WORDED_KEYS]
    return ", ".join(words)


def _finding(answer: "Answer") -> str:
    frame = answer.frame
    if answer.problem == "reach_sizes":
        return _sizes_finding(answer)
    if answer.problem == "isolate":
        if frame.is_empty():
            return "no vertex was chosen" if answer.found else "no vertex to isolate"
        average = "" if "source" in answer._asked else " on average"
        bounds = dict.fromkeys(frame.row(-1)[1:])  # `reached`, and `at_most` if it differs
        left = " to ".join(f"{round(bound, 2):,.12g}" for bound in bounds)
        return f"isolating {_vertices(len(frame))} leaves {left} reached{average}"
    if "vertex" in frame.columns:
        reached = frame["vertex"].filter(frame["hops"].is_not_null())
        count = reached.n_unique() if forks.polars_has_threads() else len(set(reached))
        found = ("at least " if not answer.exact and count < len(frame) else "") + _vertices(count)
        return (
            f"{found} can reach the target"
            if answer.problem == "reached_by"
            else f"{found} reached"
        )
    if len(frame):
        legs = frame if (steps := answer.itinerary) is None else steps
        return f"a path of {len(frame) + 1:,} vertices, arriving at {legs['arrival'][-1]}"
    if answer.found:
        return "there is a path (not extracted)"
    size = f" of at most {answer.k} vertices" if _may_be_cut(answer) else ""
    return f"there is no path{size}" if answer.exact else f"no path{size} was found"


def _sizes_finding(answer: "Answer") -> str:
    sizes = answer.frame["reached"].to_numpy()
    if not len(sizes):
        return "no vertices"
    verb = "reached by" if answer._asked.get("direction") == "backward" else "reaching"
    least = "" if answer.exact else "at least "
    return (
        f"{_vertices(len(sizes))}, each {verb} {least}{sizes.mean():,.1f} on average; "
        f"the most is {least}{sizes.max():,}"
    )


def _trust(answer: "Answer", prefix: str) -> list[str]:
    """How far the answer holds, and for which question."""
    lines = [_certainty(answer, prefix), *_unproved(answer)]
    ends = {"source": answer.sources, "target": answer.target is not None}
    lines += [
        f"No {prefix}{end} was given, so it is the data's own or was drawn by the seed"
        for end, is_used in ends.items()
        if is_used and answer._asked and end not in answer._asked
    ]
    if _may_be_cut(answer):
        lifted = f"{prefix}k={'null' if prefix else 'None'}"
        lines.append(f"k={answer.k} may have cut this answer; {lifted} lifts the limit")
    return lines + [f"Warning: {message}" for message in answer.warnings]


def _unproved(answer: "Answer") -> list[str]:
    if (settle := answer._asked.get("settle")) not in _PROVED or answer.frame.is_empty():
        return []
    return [f"With settle={settle}, {_PROVED[settle]}"]


def _certainty(answer: "Answer", prefix: str) -> str:
    if answer.timed_out:
        return f"Not exact: {_left_open(answer)}"
    if not answer.exact:
        return "Not exact: this algorithm may miss paths"
    size = f" for paths of at most {answer.k} vertices" * (_may_be_cut(answer))
    risk = f"at most {answer.miss_probability:.2g}" if answer.miss_probability else "0"
    if answer.problem == "isolate":
        size += f", with a miss probability of {risk}" * bool(answer.miss_probability)
        counts = f"The counts are exact{size}{_free_end(answer, prefix)}"
        return f"{counts}. The choice is a greedy heuristic: another may do better"
    return f"Exact{size}, with a miss probability of {risk}{_free_end(answer, prefix)}"


def _left_open(answer: "Answer") -> str:
    frame = answer.frame
    when = "when interrupted" if answer.stats.get("interrupted") else "at the time limit"
    if answer.problem == "isolate":
        return f"a count or a choice was cut short {when}; each count lies from reached to at_most"
    if "undecided" in frame.columns or "at_most" in frame.columns:
        is_open = (
            frame["undecided"] if "undecided" in frame else frame["at_most"] > frame["reached"]
        )
        undecided = frame["vertex"].filter(is_open).to_list()
        return f"{len(undecided):,} undecided {when} ({_few(undecided)})"
    if "lower_bound" not in answer.stats:
        return f"the work was unfinished {when}"
    return f"undecided {when}, with the lower bound {answer.stats['lower_bound']}"


def _free_end(answer: "Answer", prefix: str) -> str:
    """The waits hold at a path's inner vertices only, unless a time is given for its end."""
    given, problem = answer._asked, PROBLEMS.get(answer.problem)
    if problem is not None and not problem.restless:
        return ""
    if answer.problem == "reached_by" or given.get("direction") == "backward":
        return f", if the target may be reached at any time (see {prefix}end)" * (
            "end" not in given
        )
    return f", if the source may leave at any time (see {prefix}start)" * ("start" not in given)


def _vertices(count: int) -> str:
    return f"{count:,} {'vertex' if count == 1 else 'vertices'}"


def _few(labels: Sequence[object]) -> str:
    more = ", ..." if len(labels) > _SHOWN_LABELS else ""
    return ", ".join(map(printable, labels[:_SHOWN_LABELS])) + more


def printable(value: object) -> str:
    """A label cannot send control codes to the terminal."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else repr(text)
