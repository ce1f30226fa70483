"""Reads the three dialects of the format of Thejaswi et al.; docs/data.md lists their lines."""

import re
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from rrx.arrays import Ticks
from rrx.clock import NO_LIMIT
from rrx.errors import RrxError
from rrx.graph import MAX_ARCS, MAX_VERTICES, Defaults, Graph
from rrx.graph.colors import Colors
from rrx.readers import limits
from rrx.readers.ordering import in_time_order
from rrx.readers.text import Block, Text, shown, single_spaced

_HEADER = re.compile(rb"^[ \t]*p[ \t]+(graph|motif)[ \t]+-?\d+[ \t]+-?\d", re.M)
_ROWS = {"e": "e u v time", "r": "r v wait", "n": "n v colour"}
_ROW = re.compile(rb"(e( [-+]?\d+){3}|[rn]( [-+]?\d+){2})?")
_SCHEMA = pl.Schema([("kind", pl.Enum(list(_ROWS))), *((name, pl.Int64) for name in "abc")])
_LISTS = {"s": "sources", "k": "motif"} | {
    f"p {name}": name for name in ("sources", "separators", "destinations")
}
_SETTINGS = {
    ("p graph", 2): ("n", "m"),
    ("p motif", 4): ("n", "m", "tmax", "dir"),
    ("p motif", 5): ("n", "m", "tmax", "rtmax", "dir"),
    ("p dir", 1): ("dir",),
    ("p tmax", 1): ("tmax",),
    ("p rtmax", 1): ("rtmax",),
}
_MOST = {"n": MAX_VERTICES, "m": MAX_ARCS, "dir": 1}
_MEANING = {"n": "the number of vertices", "m": "the number of edges"}


@dataclass
class _Header:
    """The header of a file: every line that is not an edge, a wait or a colour."""

    numbers: dict[str, int] = field(default_factory=dict)
    lists: dict[str, tuple[int, ...]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def read(self, text: Text, line: int, data: bytes) -> None:
        words = data.decode().split(" ")
        kind = " ".join(words[: 2 if words[0] == "p" else 1])
        rest = words[kind.count(" ") + 1 :]
        if not all(re.fullmatch(r"-?[0-9]{1,30}", word) for word in rest):
            raise text.error(line, f"{shown(data)} is not a line of the authors' format")
        values = [int(word) for word in rest]
        if kind in _LISTS and values and values[0] == len(values) - 1:
            self._claim(text, line, _LISTS[kind])
            self.lists[_LISTS[kind]] = tuple(values[1:])
        elif (kind, len(values)) in _SETTINGS:
            for name, value in zip(_SETTINGS[kind, len(values)], values, strict=True):
                self._claim(text, line, name)
                if not 0 <= value <= (most := _MOST.get(name, NO_LIMIT)):
                    what = _MEANING.get(name, name)
                    raise text.error(line, f"{what} is {value:,}; its limits are 0 and {most:,}")
                self.numbers[name] = value
        else:
            raise text.error(line, f"{shown(data)} is of no known kind, or miscounts its numbers")

    def _claim(self, text: Text, line: int, name: str) -> None:
        if self.lines.setdefault(name, line) != line:
            raise text.error(line, f"line {self.lines[name]} has given {name} already")


def is_authors(text: Text) -> bool:
    """Whether `text` has a header line of this format."""
    return _HEADER.search(text.head, 0, 2**16) is not None


def read_authors(text: Text, directed: bool | None) -> Graph:
    """The graph in `text`. Its header gives the direction, unless `directed` does."""
    header, parts, count = _Header(), [], 0
    for block in text.blocks():
        rows = _rows(text, block, header)
        if "n" not in header.numbers:
            raise RrxError(f"{text.name} does not begin with 'p graph n m' or 'p motif n m ...'")
        parts.append(_checked(text, rows, header.numbers["n"]))
        limits.check_rows(text.name, count := count + len(rows))
    n = header.numbers["n"]
    if n > 2 * count + limits.MAX_UNUSED_VERTICES:
        raise text.error(
            header.lines["n"],
            f"{n:,} vertices for {count:,} lines; the limit on vertices that no line names is "
            f"{limits.MAX_UNUSED_VERTICES:,}",
        )
    edges, waits, colors = (pl.concat(part[kind] for part in parts) for kind in _ROWS)
    del parts
    if directed is None:
        directed = bool(header.numbers.get("dir", 1))
    notes = [f"read {text.name} as the authors' format", *text.notes]
    if len(edges) != header.numbers["m"]:
        notes.append(f"its header says {header.numbers['m']:,} edges, but it has {len(edges):,}")
    tails, heads = ((edges[end] - 1).to_numpy() for end in "ab")
    return Graph.from_ids(
        pl.int_range(1, n + 1, eager=True),
        *in_time_order(tails, heads, edges["c"].to_numpy(), None),
        directed=directed,
        max_wait=_waits(text, waits, header),
        colors=Colors.from_pairs(n, colors["a"] - 1, colors["b"]) if len(colors) else None,
        defaults=_defaults(text, header, notes),
        notes=tuple(notes),
    )


def _rows(text: Text, block: Block, header: _Header) -> pl.DataFrame:
    """The block's `e`, `r` and `n` lines. Its other lines go to `header`."""
    data = single_spaced(block.data)
    if b"#" in data or b"%" in data:
        data = re.sub(rb" ?[#%].*", b"", data)

    pieces, done = [], 0
    codes = np.frombuffer(b"\n" + data, np.uint8)
    starts = np.flatnonzero(codes[:-1] == ord("\n"))
    firsts = codes[1:][starts]
    others = np.flatnonzero(np.logical_and.reduce([firsts != code for code in b"ern\n"]))
    for index in others.tolist():
        start = int(starts[index])
        pieces.append(data[done:start])
        done = data.index(b"\n", start)
        if data[start:done].split(b" ", 1)[0] not in (b"c", b"t"):
            header.read(text, block.line + index, data[start:done])
    data = b"".join([b"kind a b c\n", *pieces, data[done:]])
    try:
        rows = pl.read_csv(data, separator=" ", quote_char=None, schema=_SCHEMA)
    except pl.exceptions.PolarsError:
        raise _first_fault(text, block.line, data) from None
    kind = pl.col("kind")
    rows = rows.with_row_index("line", block.line).filter(kind.is_not_null())
    shaped = pl.when(pl.col("c").is_null()).then((kind == "r") | (kind == "n"))
    if not rows.select((shaped.otherwise(kind == "e") & pl.col("b").is_not_null()).all()).item():
        raise _first_fault(text, block.line, data)
    return rows


def _first_fault(text: Text, first_line: int, data: bytes) -> RrxError:
    for line, row in enumerate(data.split(b"\n")[1:], first_line):
        if not _ROW.fullmatch(row):
            return text.error(line, f"{shown(row)} is not '{_ROWS[chr(row[0])]}' in whole numbers")
        if any(len(word) > 30 or abs(int(word)) >= NO_LIMIT for word in row.split()[1:]):
            return text.error(line, f"{shown(row)} has a number beyond the limit of 64 bits")
    return RrxError(f"{text.name} is not in the authors' format")


def _checked(text: Text, rows: pl.DataFrame, n: int) -> dict[str, pl.DataFrame]:
    kind, a, b = pl.col("kind"), pl.col("a"), pl.col("b")
    strays = rows.filter(~a.is_between(1, n) | ((kind == "e") & ~b.is_between(1, n)))
    if len(strays):
        raise text.error(strays["line"][0], f"a vertex is not among the header's 1..{n}")
    return {
        "e": rows.filter(kind == "e").select(a.cast(pl.Int32), b.cast(pl.Int32), "c"),
        **{name: rows.filter(kind == name).select("line", a, b) for name in "rn"},
    }


def _waits(text: Text, rows: pl.DataFrame, header: _Header) -> Ticks | None:
    if rows.is_empty() and "rtmax" not in header.numbers:
        return None
    vertices, given = rows["a"].to_numpy() - 1, rows["b"].to_numpy()
    waits = np.full(header.numbers["n"], header.numbers.get("rtmax", NO_LIMIT))
    waits[vertices] = given
    for fault in np.flatnonzero((given < 0) | (waits[vertices] != given)):
        line = rows["line"][int(fault)]
        raise text.error(line, "the resting time is negative, or another line contradicts it")
    return waits


def _defaults(text: Text, header: _Header, notes: list[str]) -> Defaults:
    lists, n = header.lists, header.numbers["n"]
    for name, values in lists.items():
        if name != "motif" and not all(1 <= vertex <= n for vertex in values):
            raise text.error(header.lines[name], f"a vertex is not among the header's 1..{n}")
    targets = lists.get("destinations", ())
    if len(targets) > 1:
        notes.append(f"of its {len(targets)} destinations, the first is the default target")
    return Defaults(
        lists.get("sources", ()),
        targets[0] if targets else None,
        lists.get("separators", ()),
        lists.get("motif", ()),
    )
