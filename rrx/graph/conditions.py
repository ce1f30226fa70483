"""Selects a graph's edges by a condition, in polars' SQL syntax or as a polars expression."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from rrx.arrays import Ids, Mask, Offsets, ranges
from rrx.errors import RrxError, suggestion
from rrx.graph.colors import Colors
from rrx.process import forks

if TYPE_CHECKING:
    from rrx.graph import Graph

Condition = str | pl.Expr

MAX_LENGTH = 100_000
_MAX_OPERATORS = 500  # polars parses by recursion
_ENDS = ("source", "target")
_COLORS = ("source_color", "target_color")
# Quotes with a prefix, as in E'\'', have rules of their own, so they do not count and are refused.
_QUOTED = re.compile(r"""(?<![\w&'"])(?:'(?:[^']|'')*'|"(?:[^"]|"")*")""")
_FOREIGN = re.compile(r"--|/\*|[^\w\s()\[\],.:<>=!+*/%|&~^-]")
_QUERY = re.compile(r"(?i)\bselect\b|\(\s*(from|with|table|values)\b|\bread_\w+\s*\(")
_OPERATOR = re.compile(r"(?i)[(\[<>=+*/%|&~^:]|(?<![,\s(])\s*-|\b(and|or|xor|not|is|when|like)\b")


def columns_in(condition: object) -> list[str]:
    """The names of the columns that `condition` tests. An RrxError says why it is no condition."""
    if isinstance(condition, str):
        _check_text(condition)
    elif not isinstance(condition, pl.Expr):
        raise RrxError(f"a condition is text such as 'rating > 0', not {condition!r:.60}")
    with _errors_of(condition, "does not parse"):
        parsed = pl.sql_expr(f"({condition})") if isinstance(condition, str) else condition
        names = list(dict.fromkeys(parsed.meta.root_names()))
    if not names:
        raise _error(condition, "names no column")
    return names


def filtered(
    graph: "Graph", condition: Condition, columns: Mapping[str, pl.Series | str] | None = None
) -> "Graph":
    """The graph of the arcs that meet `condition`. It is directed if an edge does so one way only.

    `columns` are further ones to test: each has a value for each edge, or is the name of another.
    """
    forks.require_polars_threads("filtering a graph")
    known: dict[str, pl.Series | str] = {name: name for name in (*_ENDS, "time", "arrival")}
    known |= {name: name for name in _COLORS if graph.colors is not None}
    known |= {} if graph.attributes is None else graph.attributes.to_dict()
    known |= columns or {}
    names = columns_in(condition)
    for name in names:
        if name not in known:
            raise unknown_column(condition, name, list(known))
    tested = {name: known[name] for name in names}
    ahead = back = _meets(graph, condition, tested, graph.tails, graph.heads)
    sided = any(isinstance(each, str) and each in _ENDS + _COLORS for each in tested.values())
    if sided and not graph.directed:
        back = _meets(graph, condition, tested, graph.heads, graph.tails)
    if np.array_equal(ahead, back):
        return graph.take(ahead)
    edges, turned = np.divmod(np.flatnonzero(np.column_stack((ahead, back))), 2)
    tails, heads = graph.tails[edges], graph.heads[edges]
    ends = {"tails": np.where(turned, heads, tails), "heads": np.where(turned, tails, heads)}
    return graph.take(edges, directed=True, **ends)


def unknown_column(condition: Condition, name: str, known: list[str]) -> RrxError:
    """The error for a `name` in `condition` that is none of the `known` columns."""
    if name in _COLORS:
        return _error(condition, "needs colours; set dataset.vertices or dataset.colors")
    hint = suggestion(name, known) or " Text goes in single quotes."
    return _error(condition, f"names '{name}', but the columns are {', '.join(known[:16])}.{hint}")


def _check_text(text: str) -> None:
    """Refuses all but one expression, before polars sees it: a query in it could read files."""
    bare = _QUOTED.sub(" q ", text[:MAX_LENGTH])
    if len(text) > MAX_LENGTH or len(_OPERATOR.findall(" ".join(bare.split()))) > _MAX_OPERATORS:
        raise _error(text, "is too long; IN (...) tests for many values")
    if _QUERY.search(bare):
        raise _error(text, "may hold no subquery or table function")
    if foreign := _FOREIGN.search(bare):
        raise _error(text, f"does not parse at {foreign[0]}")
    depths = [0, *accumulate((mark == "(") - (mark == ")") for mark in bare)]
    if min(depths) or depths[-1]:
        raise _error(text, "does not parse: its brackets do not match")


def _meets(
    graph: "Graph",
    condition: Condition,
    tested: Mapping[str, pl.Series | str],
    tails: Ids,
    heads: Ids,
) -> Mask:
    """Which edges meet `condition` from `tails` to `heads`, with any of those vertices' colours."""
    own = {each for each in tested.values() if isinstance(each, str)}
    edges, values = np.arange(len(tails)), dict[str, pl.Series]()
    for name, ends in zip(_COLORS, (tails, heads), strict=True):
        if name in own and graph.colors is not None:
            rows, colors = _each_color(graph.colors, ends[edges])
            edges = edges[rows]
            values = {key: column.gather(rows) for key, column in values.items()} | {name: colors}
    for name, ends in zip(_ENDS, (tails, heads), strict=True):
        if name in own:
            values[name] = graph.labels.gather(ends[edges])
    for name in own & {"time", "arrival"}:
        travel = graph.durations if name == "arrival" and graph.durations is not None else 0
        values[name] = graph.clock.restore((graph.times + travel)[edges])
    frame = pl.DataFrame(
        (values[each] if isinstance(each, str) else each.gather(edges)).alias(name)
        for name, each in tested.items()
    )
    with _errors_of(condition, "cannot be tested"):
        _check_types(frame, condition)
        result = _result(frame, condition)
    if result.dtypes != [pl.Boolean] or len(result) != len(frame):
        raise _error(condition, "must be true or false for each edge, as 'rating > 0' is")
    meets = np.zeros(len(tails), np.bool_)
    meets[edges[result.to_series().fill_null(False).to_numpy()]] = True
    return meets


def _result(frame: pl.DataFrame, condition: Condition) -> pl.DataFrame:
    if isinstance(condition, str):  # as a query, which knows that '2024-03-01' is a date
        return frame.sql(f"SELECT ({condition}) AS result FROM self")
    return frame.select(condition)


def _check_types(frame: pl.DataFrame, condition: Condition) -> None:
    """Refuses to compare text or a date with a number, where polars would convert one of them.

    polars refuses that itself once the date is text and the number is a column.
    """
    if isinstance(condition, str):
        pattern = rf"{_QUOTED.pattern}|(?<![\w.])(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
        condition = re.sub(pattern, lambda match: '"#"' if match[1] else match[0], condition)
    for name, dtype in frame.schema.items():
        if dtype not in (pl.String, pl.Date, pl.Datetime):
            continue
        others = [each.name for each in frame if each.dtype == pl.String and each.name != name]
        probe = frame.clear().cast({name: pl.String})
        probe = probe.with_columns(pl.lit(None).alias(each) for each in others)
        try:
            _result(probe.with_columns(pl.lit(1).alias("#")), condition)
        except pl.exceptions.PolarsError as error:
            if "compare string with numeric" in str(error):
                raise RrxError(_no_number(frame[name])) from None


def _no_number(column: pl.Series) -> str:
    problem = f"the condition compares {column.name} with a number, but it holds"
    if column.dtype != pl.String:
        return f"{problem} dates; write one as in '2024-03-01 09:30'"
    words = column.filter(column.cast(pl.Float64, strict=False).is_null())
    doubtful = column.filter(column.str.contains(r"\.|^0\d"))  # as 1.200 and 007 are
    examples = pl.concat([words, doubtful, column]).drop_nulls().head(1)
    return f"{problem} text" + "".join(f", such as {each!r:.40}" for each in examples)


def _each_color(colors: Colors, vertices: Ids) -> tuple[Offsets, pl.Series]:
    """A row for each colour of each of `vertices`: its position, and the colour or else null."""
    counts = np.diff(colors.starts)[vertices]
    sizes = np.maximum(counts, 1)
    rows = np.repeat(np.arange(len(vertices)), sizes)
    ids = np.append(colors.ids, 0)[ranges(colors.starts[vertices], sizes)]
    ids[counts[rows] == 0] = len(colors.names)
    return rows, colors.names.extend_constant(None, 1).gather(ids)


@contextmanager
def _errors_of(condition: Condition, problem: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = re.sub(r"^sql parser error: | at Line: .*", "", str(error).partition("\n")[0])
        raise _error(condition, f"{problem}: {cause[:160]}") from None


def _error(condition: Condition, problem: str) -> RrxError:
    return RrxError(f'the condition "{" ".join(str(condition).split()):.80}" {problem}')
