"""What a table says of its own rows: their direction, that they remove an edge, or their number."""

import re

import numpy as np
import polars as pl

from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables import names
from rrx.readers.tables.table import Fields, Table

_YES, _NO = "true|t|yes|y|1", "false|f|no|n|0"
_ONE_WAY = "(uni)?directed|unidirectional|one.?way|-+>|→"
_BOTH_WAYS = "undirected|mutual|bidirectional|two.?way|<-+>|↔"
# Such words say whose log it is, or which way a line runs, as often as they turn a row round.
_SIDES = "in|out|(in|out)bound|sent|received|forwards?|backwards?|reversed?|both|--"
_AHEAD = "out|outgoing|outbound|sent|forwards?"
_ADDS = r"\+|a|add(ed|ition)?|insert(ed|ion)?|creat(ed?|ion)|up|on|start|begin|open(ed)?"
_ADDS += "|form(ed|ation)?|(connect|link|follow|friend|join)(ed)?"
_REMOVES = "-|d|r|del|remov(ed?|al)|delet(ed?|ion)|drop(ped)?|down|off|end|stop|closed?|leave|left"
_REMOVES += "|dissol(ved?|ution)|(disconnect|unlink|unfollow|unfriend)(ed)?"


def telling_columns(table: Table, free: list[int]) -> dict[str, int]:
    """The positions among `free` of a `direction` and of a `change`, such as add or remove."""
    found: dict[str, int] = {}
    for at in free if len(table.used) > 3 else ():
        name, head = table.name_of(at), table.head(at).drop_nulls()
        if head.dtype.is_temporal():
            continue
        words = head.cast(pl.String).to_list()
        ways = f"{_ONE_WAY}|{_BOTH_WAYS}|<-+|←|incoming|outgoing"
        ways += f"|{_SIDES}" * names.mentions(name, "direction")
        ways += "|-?1|0" * (names.is_known(name, ("direction",)) and "-1" in words)
        ways += f"|{_YES}|{_NO}" * names.is_known(name, ("one way", "both ways"))
        if 2 * _count(ways, words) > len(words):
            found.setdefault("direction", at)
        # One letter or sign is as often a group or a rating, unless the name tells.
        is_named = names.is_known(name, ("change",))
        signs = is_named or (not names.mentions(name, "other") and bool({"+", "+1"} & set(words)))
        count = _count(f"{_ADDS}|{_REMOVES}" + "|[-+]?1" * signs, words)
        is_clear = signs or names.mentions(name, "change") or any(word[1:] for word in words)
        if is_clear and count > (0 if is_named else len(words) / 2):
            found.setdefault("change", at)
    return found


def without_removals(fields: dict[str, Fields], keys: Keys, notes: list[str]) -> dict[str, Fields]:
    """The `fields`, by role, of the rows that are contacts. `keys` say what befalls others."""
    if (change := fields.pop("change", None)) is None or keys.removals == "keep":
        return fields
    removes = _is(change, f"{_REMOVES}|-1")
    if not removes.any() or _is(change, "-|").all():
        return fields
    if keys.removals is None or removes.all():
        raise change.error(
            removes.arg_true()[0],
            "which removes an edge; set dataset.removals=skip to read only the additions as "
            "contacts, or dataset.removals=keep for all rows. A lasting edge needs dataset.until",
        )
    notes.append(f"rows skipped as they remove an edge: {removes.sum():,}")
    return {role: column.only(~removes) for role, column in fields.items()}


def directions(fields: Fields, name: str) -> tuple[pl.Series, pl.Series]:
    """Which rows run both ways, and which from target to source, by the column called `name`."""
    one, both = (_NO, _YES) if names.is_known(name, ("both ways",)) else (_YES, _NO)
    mutual, turned = _is(fields, f"{_BOTH_WAYS}|both|--|{both}"), _is(fields, "<-+|←")
    fields.require(
        mutual | turned | _is(fields, f"{_ONE_WAY}|{_AHEAD}|{one}|"),
        "which may give the row another direction; write ->, <- or <-> there, or set "
        "dataset.directed=true to read every row from source to target, or false for both ways",
    )
    return mutual, turned


def check_first_row(fields: dict[str, Fields]) -> None:
    """Refuses a first row that is the size of the rest: `n n m`, or `n m` and the last time."""
    columns = [
        fields[role].column.stored for role in ("source", "target", "time") if role in fields
    ]
    if any(column.dtype != pl.Int64 for column in columns) or len(columns) < 3:
        return
    (n, second, third), rows = (column[0] for column in columns), len(columns[0]) - 1
    if rows < 3 or rows not in (second, third):
        return
    top, last = (max(np.max(c[1:].to_numpy()) for c in part) for part in (columns[:2], columns[2:]))
    if (n == second >= top and third == rows) or (
        second == rows and n - top in (0, 1) and third == last
    ):
        raise RrxError(
            f"{fields['source'].place} {fields['source'].lines[0]} may be an edge or the size of "
            f"the {rows:,} rows below; set dataset.header=true to skip it, or false to read it"
        )


def _count(pattern: str, words: list[str]) -> int:
    return sum(re.fullmatch(pattern, word, re.I) is not None for word in words)


def _is(fields: Fields, words: str) -> pl.Series:
    pattern, column = f"(?i)^({words})$", fields.column
    if column.words is not None:
        found = column.words.str.contains(pattern).gather(column.stored)
    else:
        found = column.stored.cast(pl.String).str.contains(pattern)
    return found.fill_null(words.endswith("|"))
