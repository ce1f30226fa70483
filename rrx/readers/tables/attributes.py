"""The further columns of a table of edges: those to keep, and those that `where` tests.

`where` is tested once the vertices have their colours. Until then its columns travel among the
graph's attributes, under names that no column of a file has.
"""

from contextlib import suppress
from dataclasses import replace

import polars as pl

from rrx.errors import RrxError, suggestion
from rrx.graph import Graph
from rrx.graph.columns import attribute_names
from rrx.graph.conditions import columns_in, unknown_column
from rrx.readers.keys import Keys, listed_columns
from rrx.readers.tables.labels import canonical
from rrx.readers.tables.table import DATE_LIKE, MISSING, Column, Fields, Table
from rrx.readers.timing.components import read_components

_TESTED = "\0"  # begins such a name, and ends the name of the graph's own column that it means
_OF_EVERY_GRAPH = ("source", "target", "time", "arrival", "source_color", "target_color")
_THIRD_OF_FOUR = {"snap": "rating", "konect": "weight"}  # these formats have no header
_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def further_positions(table: Table, keys: Keys) -> list[int]:
    """The positions of all columns that `attributes` and `where` may need."""
    return [*kept_positions(table, keys, {}).values(), *tested_positions(table, keys).values()]


def kept_positions(table: Table, keys: Keys, purposes: dict[str, int]) -> dict[str, int]:
    """The position of each attribute, by name. `all` are the columns that have no purpose."""
    if keys.attributes is None:
        return {}
    names = _names(table, keys)
    if keys.attributes == "all":
        return {name: at for name, at in names.items() if at not in purposes.values()}
    by_position, kept = {at: name for name, at in names.items()}, {}
    for wanted in listed_columns(keys.attributes).values():
        at = _position(names, str(wanted))
        if at is None and table.names is None and not str(wanted).isdecimal():
            raise RrxError(
                f"dataset.attributes={wanted} names no column of {table.name}, which has no header "
                f"and so the columns {', '.join(names)}.{suggestion(str(wanted), names)}"
            )
        at = table.find("attributes", wanted) if at is None else at
        kept[by_position.get(at, table.name_of(at))] = at
    return kept


def tested_positions(table: Table, keys: Keys) -> dict[str, int]:
    """The position of each of the table's columns that `where` tests, by its name there."""
    if keys.where is None:
        return {}
    names, tested = _names(table, keys), {}
    for name in columns_in(keys.where):
        if (at := _position(names, name)) is not None:
            tested[name] = at
        elif name not in _OF_EVERY_GRAPH:
            raise unknown_column(keys.where, name, list(dict.fromkeys((*names, *_OF_EVERY_GRAPH))))
    return tested


def attributes_of(
    kept: dict[str, Fields],
    tested: dict[str, Fields | str],
    lines: pl.Series,
    table: Table,
) -> pl.DataFrame | None:
    """The frame of the `kept` and the `tested` columns, for the rows at `lines`.

    Text in `tested` is the name of a column that the graph has by itself, such as `source`.
    """

    def values(fields: Fields) -> pl.Series:
        typed = _typed(fields, table.delimiter)
        is_whole = len(lines) == len(fields.lines)
        return typed if is_whole else typed.filter(fields.lines.is_in(lines.implode()))

    columns = {name: values(fields) for name, fields in kept.items()}
    for name, each in tested.items():
        if isinstance(each, str):
            columns[f"{_TESTED}{each}{_TESTED}{name}"] = pl.Series().clear(len(lines))
        else:
            columns[f"{_TESTED}{_TESTED}{name}"] = values(each)
    return pl.DataFrame(columns).rechunk() if columns else None


def renaming_notes(names: list[str], has_durations: bool) -> list[str]:
    """Notes on the attributes that cannot keep their `names`."""
    pairs = zip(names, attribute_names(names, has_durations), strict=True)
    return [f"the attribute {old} is called {new}" for old, new in pairs if old != new]


def without_tested(graph: Graph) -> tuple[Graph, dict[str, pl.Series | str]]:
    """The `graph` with just its attributes, and the columns that were read for `where`."""
    frame, tested = graph.attributes, dict[str, pl.Series | str]()
    if frame is None:
        return graph, tested
    carried = [name for name in frame.columns if name.startswith(_TESTED)]
    for each in carried:
        _, own, name = each.split(_TESTED, 2)
        tested[name] = own or frame[each]
    return replace(graph, attributes=frame.drop(carried)), tested


def _names(table: Table, keys: Keys) -> dict[str, int]:
    """The position of each column, by its name; one with none of its own is `column_3`."""
    header = table.names or []
    # In a text, a column that is empty at the top may hold something further down.
    named = [at for at, name in enumerate(header) if name and table.row_word == "line"]
    names = {
        at: name if header.count(name := table.name_of(at)) == 1 and name else f"column_{at + 1}"
        for at in sorted({*table.used, *named})
    }
    if not header and len(names) == 4 and keys.format in _THIRD_OF_FOUR:
        names[table.used[2]] = _THIRD_OF_FOUR[keys.format]
    return {name: at for at, name in names.items()}


def _position(names: dict[str, int], wanted: str) -> int | None:
    alike = [at for name, at in names.items() if name.lower() == wanted.lower()]
    return names.get(wanted, alike[0] if len(alike) == 1 else None)


def _typed(fields: Fields, delimiter: str | None) -> pl.Series:
    """The values as numbers, booleans or dates, if all that are not missing are of one kind."""
    column = fields.column
    if column.is_text or (column.words is None and column.stored.dtype != pl.String):
        return column.values.cast(pl.String) if column.is_text else column.values
    texts = column.values if column.words is None else column.words
    is_present = ~texts.str.contains(MISSING).fill_null(True)
    present = texts.filter(is_present)
    for read in (_numbers, _booleans, _dates) if len(present) else ():
        with suppress(pl.exceptions.PolarsError, ValueError, RrxError):
            typed = read(present, delimiter)
            typed = typed.gather((is_present.cum_sum() - 1).set(~is_present, None))
            return typed if column.words is None else typed.gather(column.stored)
    return column.values


def _numbers(texts: pl.Series, delimiter: str | None) -> pl.Series:
    texts = canonical(texts, "NFKC").str.replace("−", "-", literal=True)
    if texts.str.contains(r"^[-+]?0[0-9]").any():
        raise ValueError("codes, which would lose their zeros")
    if texts.str.contains(r"^[-+]?[0-9]+$").all():
        return texts.cast(pl.Int64)
    marked = texts.filter(texts.str.contains("[.,]"))
    has_commas = marked.str.contains(",").any()
    if (has_commas or delimiter == ";") and len(marked) and marked.str.contains(_THOUSANDS).all():
        raise ValueError("thousands or decimals")
    return texts.str.replace(",", ".").cast(pl.Float64)


def _booleans(texts: pl.Series, _delimiter: str | None) -> pl.Series:
    return texts.str.to_lowercase().replace_strict({"true": True, "false": False})


def _dates(texts: pl.Series, delimiter: str | None) -> pl.Series:
    """Dates in any of the ways that an edge's time may be written without a key."""
    if not texts.str.contains(DATE_LIKE).all():
        raise ValueError("not dates")
    fields = Fields(Column(texts), "", pl.int_range(len(texts), eager=True), "")
    dates = read_components({"": fields}, Keys(), delimiter)
    return dates.clock.restore(dates.at(dates.clock.decimals))
