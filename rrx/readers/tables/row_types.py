"""The columns that give each row a type: its direction, and whether it removes an edge."""

import re

import polars as pl

from rrx.readers.keys import Keys
from rrx.readers.tables.table import Fields

YES, NO = "true|t|yes|y|1", "false|f|no|n|0"
ONE_WAY = "(uni)?directed|unidirectional|one.?way|-+>|→"
BOTH_WAYS = "undirected|mutual|bidirectional|two.?way|<-+>|↔"
_AHEAD = "out|outgoing|outbound|sent|forwards?"
REMOVES = "-|d|r|del|remov(ed?|al)|delet(ed?|ion)|drop(ped)?|down|off|end|stop|closed?|leave|left"
REMOVES += "|dissol(ved?|ution)|(disconnect|unlink|unfollow|unfriend)(ed)?"


def without_removals(fields: dict[str, Fields], keys: Keys, notes: list[str]) -> dict[str, Fields]:
    """The `fields`, by purpose, of the rows that are contacts, as the key `removals` says."""
    if (removal := fields.pop("removal", None)) is None or keys.removals == "keep":
        return fields
    removes = _is(removal, f"{REMOVES}|-1")
    if not removes.any() or _is(removal, "-|").all():
        return fields
    if keys.removals is None or removes.all():
        raise removal.error(
            removes.arg_true()[0],
            "which removes an edge; set dataset.removals=skip to read only the additions as "
            "contacts, or dataset.removals=keep for all rows. A lasting edge needs dataset.until",
        )
    notes.append(f"rows skipped as they remove an edge: {removes.sum():,}")
    return {purpose: column.only(~removes) for purpose, column in fields.items()}


def directions(fields: Fields, name: str) -> tuple[pl.Series, pl.Series]:
    """Which rows run both ways, and which from target to source, by the column called `name`."""
    means_both = re.search("(?i)un.?directed|bi.?directional|mutual|symmetric", name)
    one, both = (NO, YES) if means_both else (YES, NO)
    mutual, turned = _is(fields, f"{BOTH_WAYS}|both|--|{both}"), _is(fields, "<-+|←")
    fields.require(
        mutual | turned | _is(fields, f"{ONE_WAY}|{_AHEAD}|{one}|"),
        "which may give the row another direction; write ->, <- or <-> there, or set "
        "dataset.directed=true to read every row from source to target, or false for both ways",
    )
    return mutual, turned


def _is(fields: Fields, words: str) -> pl.Series:
    pattern, column = f"(?i)^({words})$", fields.column
    if column.words is not None:
        found = column.words.str.contains(pattern).gather(column.stored)
    else:
        found = column.stored.cast(pl.String).str.contains(pattern)
    return found.fill_null(words.endswith("|"))
