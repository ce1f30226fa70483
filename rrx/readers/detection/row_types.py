"""Finds, by their words, a column of directions and one that tells additions from removals."""

import re

import polars as pl

from rrx.readers.detection import names
from rrx.readers.tables.row_types import BOTH_WAYS, NO, ONE_WAY, REMOVES, YES
from rrx.readers.tables.table import Table

# Such words say whose log it is, or which way a line runs, as often as they turn a row round.
_SIDES = "in|out|(in|out)bound|sent|received|forwards?|backwards?|reversed?|both|--"
_ADDS = r"\+|a|add(ed|ition)?|insert(ed|ion)?|creat(ed?|ion)|up|on|start|begin|open(ed)?"
_ADDS += "|form(ed|ation)?|(connect|link|follow|friend|join)(ed)?"


def type_columns(table: Table, free: list[int]) -> dict[str, int]:
    """The positions among `free` of a `direction` and of a `removal` column."""
    found: dict[str, int] = {}
    for at in free if len(table.used) > 3 else ():
        name, head = table.name_of(at), table.head(at).drop_nulls()
        if head.dtype.is_temporal():
            continue
        words = head.cast(pl.String).to_list()
        ways = f"{ONE_WAY}|{BOTH_WAYS}|<-+|←|incoming|outgoing"
        ways += f"|{_SIDES}" * names.mentions(name, "direction")
        ways += "|-?1|0" * (names.is_known(name, ("direction",)) and "-1" in words)
        ways += f"|{YES}|{NO}" * names.is_known(name, ("one way", "both ways"))
        if 2 * _count(ways, words) > len(words):
            found.setdefault("direction", at)
        # One letter or sign is as often a group or a rating, unless the name tells.
        is_named = names.is_known(name, ("change",))
        signs = is_named or (not names.mentions(name, "other") and bool({"+", "+1"} & set(words)))
        count = _count(f"{_ADDS}|{REMOVES}" + "|[-+]?1" * signs, words)
        is_clear = signs or names.mentions(name, "change") or any(word[1:] for word in words)
        if is_clear and count > (0 if is_named else len(words) / 2):
            found.setdefault("removal", at)
    return found


def _count(pattern: str, words: list[str]) -> int:
    return sum(re.fullmatch(pattern, word, re.I) is not None for word in words)
