"""Proposes which columns are the source, the target and the time: by names, then by values."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from rrx.errors import RrxError
from rrx.readers.detection import names, time_columns, values
from rrx.readers.detection.row_types import type_columns
from rrx.readers.detection.time_columns import Components, TimeCandidates
from rrx.readers.keys import COLUMN_KEYS, Column, Keys
from rrx.readers.tables.attributes import further_positions
from rrx.readers.tables.edges import OVERRIDDEN, edge_positions
from rrx.readers.tables.table import Fields, Table, components_of

_CORE = ("source", "target", "time")
_LENGTH_KEYS = ("duration", "arrival", "until")
_HEADERS = {
    ("from_stop_i", "to_stop_i", "dep_time_ut", "arr_time_ut"): "cities",
    ("timestamp", "caller", "callee"): "copenhagen",
    ("timestamp", "sender", "recipient"): "copenhagen",
}
# The columns of a format that has no header, by the number of columns.
_POSITIONS = {
    "sociopatterns": {3: (1, 2, 0), 5: (1, 2, 0)},
    "snap": {3: (0, 1, 2), 4: (0, 1, 3)},
    "konect": {4: (0, 1, 3)},
}


@dataclass
class _Assignment:
    """The format of a table, and the positions of the columns whose purpose is known so far."""

    format: str
    positions: dict[str, int]  # as `Table.positions` gives them

    def components(self, purpose: str) -> Components:
        """The positions of a purpose's columns."""
        return components_of(self.positions, purpose)

    def place(self, purpose: str, components: Components) -> None:
        """Gives the purpose these columns, in place of those it had."""
        kept = {key: at for key, at in self.positions.items() if key.split()[0] != purpose}
        self.positions = kept | {
            f"{purpose} {kind}" if len(components) > 1 else purpose: at
            for kind, at in components.items()
        }


def with_columns(table: Table, keys: Keys, removals: int | None = None) -> Keys:
    """The `keys` with the format, the direction and the columns, which are loaded on the way.

    `removals` is the position of the column that marks them, if the file has said so.
    """
    found = _assigned(table, keys, removals)
    if keys.directed is not None and not keys.direction_column and "direction" in found.positions:
        table.notes.append(OVERRIDDEN)
        del found.positions["direction"]
    proposal: dict[str, Any] = {"format": found.format}
    for purpose, key in COLUMN_KEYS.items():
        columns = {part: _reference(table, at) for part, at in found.components(purpose).items()}
        if columns and (len(columns) == 1 or purpose not in ("source", "target")):
            proposal[key] = columns.get("", columns)
    keys = replace(keys, **proposal)
    if "direction" not in found.positions:
        keys = keys.with_defaults(directed=found.format != "sociopatterns")
    if [str(column).lower() for column in (keys.time_column, keys.until)] == ["onset", "terminus"]:
        keys = keys.with_defaults(until_included=False)  # as R's networkDynamic means them
    table.notes += _hints(table, keys)
    return keys


def _reference(table: Table, at: int) -> Column:
    """How a key names the column at this position: by its name if it has one of its own."""
    name, header = table.name_of(at), table.names or []
    return name if header.count(name) == 1 and (name or str(at + 1) in header) else at + 1


def _hints(table: Table, keys: Keys) -> Iterator[str]:
    """Notes on columns that further keys could make use of."""
    taken = [*edge_positions(table, keys).values(), *further_positions(table, keys)]
    for at in (at for at in table.used if at not in taken):
        name = table.name_of(at)
        if time_columns.kind_of(name, table.head(at).head(40)) not in ("number", "text"):
            yield f"{table.title(at)} may hold times too, and is left out"
        is_end = names.mentions(name, "end") and names.is_timed(name)
        if (is_end or names.is_known(name, ("until",))) and not keys.given(*_LENGTH_KEYS):
            yield f"if an edge lasts until {table.title(at)}, set dataset.until to it"
    if keys.bipartite is None and names.rank(str(keys.target_column), "item") == 0:
        yield "a user and an item of one id are one vertex; dataset.bipartite=true parts them"


def _assigned(table: Table, keys: Keys, removals: int | None) -> _Assignment:
    if len(table.used) < 3:
        raise RrxError(_too_narrow(table))
    found = _by_keys(table, keys)
    if table.names is None and found.format in _POSITIONS:
        _by_format(table, found)
    elif table.names is None and found.format in _HEADERS.values():
        raise RrxError(f"{table.name} lacks the header of dataset.format={found.format}")
    named = (
        []
        if found.components("time")
        else names.best(table.names or [], _free(table, found) if table.names else [], "time")
    )
    if table.names is not None:
        _ends_by_names(table, found, named, keys.directed is False)
    if found.format == "cities" and not keys.given(*_LENGTH_KEYS):
        found.positions["arrival"] = table.find("arrival", "arr_time_ut")
    if found.format not in _POSITIONS:
        unnamed = [at for at in _free(table, found) if at not in named]
        found.positions = type_columns(table, unnamed) | found.positions
    free = _free(table, found)
    if removals in free:
        found.positions.setdefault("removal", removals)
    is_open = not found.components("time") and len(table.used) > 3 and found.format != "cities"
    candidates = TimeCandidates(table, free if is_open else [], named, keys)

    settled = (named or found.components("time")) and all(map(found.components, _CORE[:2]))
    unsure = table.used[:12] if not settled or found.format == "sociopatterns" else []
    needed = [*unsure, *named, *candidates.kinds, *found.positions.values()]
    table.load(needed + further_positions(table, keys))
    loaded = table.load(needed)
    if len(candidates.kinds) > 1 or len(named) > 1:
        _time_among_several(table, loaded, found, candidates, named, keys)
    else:
        found.positions.update(zip(["time"], named, strict=False))
        _by_values(table, loaded, found, may_detect=keys.format is None)
    return found


def _by_keys(table: Table, keys: Keys) -> _Assignment:
    """The columns that `keys` name. Those in a time's list get the component that each is."""
    found = _Assignment(keys.format or _format_of_header(table), table.positions(keys))
    # Times may share a date, and labels a prefix, but a single column has one purpose.
    taken = [
        at for purpose, at in found.positions.items() if purpose not in ("direction", "removal")
    ]
    single = [at for purpose, at in found.positions.items() if " " not in purpose and at in taken]
    sources, targets = (set(found.components(end).values()) for end in _CORE[:2])
    if any(taken.count(at) > 1 for at in single) or (sources and sources == targets):
        given = keys.given(*COLUMN_KEYS.values())
        raise RrxError(f"{' and '.join(given)} must be different columns")
    for purpose in ("time", "arrival", "until"):
        listed = list(found.components(purpose).values())
        if listed[1:] and isinstance(getattr(keys, COLUMN_KEYS[purpose]), tuple):
            found.place(purpose, time_columns.listed(table, listed, keys))
    return found


def _time_among_several(
    table: Table,
    loaded: dict[int, Fields],
    found: _Assignment,
    candidates: TimeCandidates,
    named: list[int],
    keys: Keys,
) -> None:
    if set(named[1:]) - candidates.kinds.keys():
        titles = " or ".join(map(table.title, named[:4]))
        raise RrxError(f"{table.name}: the time may be {titles}; set dataset.time_column")
    candidates.sample(loaded)
    try:
        found.place("time", components := candidates.joined(named))
    except RrxError:
        if table.names is None or found.positions.keys() & {"source", "target"}:
            raise
        raise RrxError(
            f"{table.name} has {table.listing()}, and it is unclear which are the source, the "
            "target and the time; set dataset.source_column, dataset.target_column and "
            "dataset.time_column. A vertex table goes in dataset.vertices"
        ) from None
    _by_values(table, loaded, found, may_detect=keys.format is None)
    if found.format == "sociopatterns":
        return
    for purpose in found.positions.keys() & {"arrival", "until"}:
        end = time_columns.listed(table, [found.positions[purpose]], keys)
        found.place(purpose, candidates.completed(end))
    components = components or {
        candidates.kinds.get(at, "number"): at for at in found.components("time").values()
    }
    found.place("time", candidates.checked(components, _free(table, found), named))


def _too_narrow(table: Table) -> str:
    message = f"{table.name} has {table.listing().removesuffix(' and no header')}, but "
    if table.names and all(names.best(table.names, table.used, end) for end in _CORE[:2]):
        return message + "a time column is missing"
    return message + (
        "edges need a source, a target and a time column. A vertex table goes in "
        "dataset.vertices; dataset.delimiter says what separates columns"
    )


def _format_of_header(table: Table) -> str:
    present = {name.lower() for name in table.names or ()}
    return next((kind for need, kind in _HEADERS.items() if present.issuperset(need)), "table")


def _free(table: Table, found: _Assignment) -> list[int]:
    return [at for at in table.used if at not in found.positions.values()]


def _ends_by_names(table: Table, found: _Assignment, times: list[int], undirected: bool) -> None:
    positions, header = found.positions, table.names or []
    given = list(filter(found.components, _CORE[:2]))
    for purpose, other in (("source", "target"), ("target", "source")):
        if purpose in given:
            continue
        free = [at for at in _free(table, found) if at not in times]
        fits = names.best(header, free, purpose) or (
            names.best(header, free, other) if given else []
        )
        if [header[at] for at in fits] == ["u", "i"] and not names.best(header, free, other):
            positions[other] = fits.pop()  # a user and an item
            given.append(other)
        if len(fits) > 1:
            titles = " or ".join(table.title(at) for at in fits[:4])
            raise RrxError(
                f"{table.name}: the {purpose} may be {titles}; set dataset.{COLUMN_KEYS[purpose]}"
            )
        if fits:
            positions[purpose] = fits[0]
    _ends_by_words(table, found, times)
    if not given and not undirected and positions.keys() >= {"source", "target"}:
        tail, head = positions["source"], positions["target"]
        if head < tail and "head" in header[head].lower() and "tail" in header[tail].lower():
            raise RrxError(
                f"{table.name}: an arc runs from tail to head, but a knowledge graph's fact from "
                f"head to tail; set dataset.source_column to {header[head]} or {header[tail]}"
            )


def _ends_by_words(table: Table, found: _Assignment, times: list[int]) -> None:
    """Takes the ends by a word in their names, as `from_address`, if one column fits each."""
    missing = [purpose for purpose in _CORE[:2] if not found.components(purpose)]
    fits: dict[str, list[int]] = {purpose: [] for purpose in missing}
    for at, name in enumerate(table.names or ()) if missing else ():
        said = [purpose for purpose in _CORE[:2] if names.mentions(name, purpose)]
        if at not in table.used and name and names.is_known(name, tuple(missing)):
            raise RrxError(f"{table.name}: {table.title(at)} holds no plain values, so no labels")
        if len(said) == 1 and said[0] in missing and at in _free(table, found) and at not in times:
            kind = time_columns.kind_of(name, table.head(at).head(40))
            if kind in ("number", "text") and not names.mentions(name, "time"):
                fits[said[0]].append(at)
    if all(len(columns) == 1 for columns in fits.values()):
        found.positions |= {purpose: columns[0] for purpose, columns in fits.items()}


def _by_format(table: Table, found: _Assignment) -> None:
    layouts = _POSITIONS[found.format]
    if len(table.used) in layouts:
        for purpose, at in zip(_CORE, layouts[len(table.used)], strict=True):
            if not found.components(purpose) and table.used[at] in _free(table, found):
                found.positions[purpose] = table.used[at]
    elif not found.components("time"):
        raise RrxError(
            f"{table.name} has {len(table.used)} columns, but a {found.format} file with times has "
            f"{' or '.join(map(str, layouts))}; if a column is the time, set dataset.time_column"
        )


def _by_values(
    table: Table, loaded: dict[int, Fields], found: _Assignment, may_detect: bool
) -> None:
    positions = found.positions
    if all(map(found.components, _CORE)):
        return
    free = [at for at in _free(table, found) if at in loaded]
    if table.names is not None:
        header = table.names
        free = [at for at in free if header[at] and not names.is_known(header[at], ("other",))]
    elif may_detect and not any(map(found.components, _CORE[:2])):
        first = table.used[0]
        columns = [loaded[at].values for at in table.used[:3]]
        fits = len(table.used) in (3, 5) and positions in ({}, {"time": first})
        if fits and values.is_sociopatterns(*columns):
            found.format = "sociopatterns"
            return _by_format(table, found)
    missing = [purpose for purpose in _CORE[:2] if not found.components(purpose)]
    if not found.components("time"):
        columns = [loaded[at].values for at in free]
        time = values.time_among(columns, len(missing), _is_positional(table, loaded, positions))
        worded = [index for index, at in enumerate(free) if names.is_start(table.name_of(at))]
        if time is None and len(worded) != 1:
            raise RrxError(_unclear_time(table))
        positions["time"] = free.pop(worded[0] if time is None else time)
    if all(
        names.is_known(table.name_of(at), (side,))
        for at, side in zip(free, ("user", "item"), strict=False)
    ):
        free = free[:2]
    if len(free) < len(missing) or (table.names and missing and len(free) > len(missing)):
        raise RrxError(
            f"{table.name} has {table.listing()}, and it is unclear which is the {missing[0]}; "
            f"set {' and '.join(f'dataset.{COLUMN_KEYS[purpose]}' for purpose in missing)}"
        )
    positions.update(zip(missing, free, strict=False))


def _is_positional(table: Table, loaded: dict[int, Fields], positions: dict[str, int]) -> bool:
    """Whether the header, if there is one, leaves the time to the position of the columns."""
    if table.names is None:
        return True
    used = [
        at for at in table.used if at not in (positions.get("direction"), positions.get("removal"))
    ]
    positions = {purpose: at for purpose, at in positions.items() if at in used}
    plain = dict(zip(_CORE, used, strict=False))
    if len(used) != 3 or not positions.items() <= plain.items():
        return False
    # Beside a named source and target, a number of unknown name is as often a weight.
    return len(positions) < 2 or values.is_running_time(loaded[plain["time"]].values)


def _unclear_time(table: Table) -> str:
    message = f"{table.name} has {table.listing()}, and it is unclear which is the time; "
    if table.names is None and len(table.used) == 3:
        first, _, last = (at + 1 for at in table.used)
        return message + (
            f"set dataset.time_column={last} for 'source target time' or ={first} for 'time "
            "source target'. A vertex table goes in dataset.vertices"
        )
    return message + (
        "set dataset.time_column to its name or position. A vertex table goes in dataset.vertices"
    )
