"""Mends stray quotes in CSV, such as the inch mark in `5" St`, which polars takes as syntax."""

import re

import polars as pl

_QUOTED = '"(?:[^"]|"")*"'
_FIELD = rf'(?:{_QUOTED}|[^",\r\n]*)'
_VALID = rf"\A(?:{_FIELD}[,\r\n])*{_FIELD}\z"
# A whole field: quoted as it should be, perhaps between spaces, or else with a stray quote.
_WITH_QUOTES = re.compile(
    rb'(?<![^,\r\n])(?: *("(?:[^"]++|"")*+") *(?![^,\r\n])|([^",\r\n]*+"[^,\r\n]*+))'
)


def mended(content: bytes) -> tuple[bytes, int | None]:
    """The table with its stray quotes escaped, and the first line that has one, if any does."""
    # polars checks a large table ten times as fast as `re`.
    if b'"' not in content or pl.Series([content]).cast(pl.String).str.contains(_VALID).item():
        return content, None
    strays = []

    def escaped(field: re.Match[bytes]) -> bytes:
        if field[1] is not None:
            return field[1]
        strays.append(field.start())
        text = field[2].strip()
        if len(text) > 1 and text[:1] == text[-1:] == b'"':  # only the inner ones are stray
            text = text[1:-1]
        return b'"' + text.replace(b'"', b'""') + b'"'

    valid = _WITH_QUOTES.sub(escaped, content)
    return valid, content.count(b"\n", 0, strays[0]) + 1 if strays else None
