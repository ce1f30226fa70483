"""Decides which columns are the source, the target and the time: by keys, names, then values."""

from dataclasses import dataclass, field

from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables import evidence, moments, names
from rrx.readers.tables.moments import Components
from rrx.readers.tables.statements import telling_columns
from rrx.readers.tables.table import Fields, Table, components_of

_KEYS = {
    "source": "source_column",
    "target": "target_column",
    "time": "time_column",
    "duration": "duration",
    "arrival": "arrival",
    "until": "until",
}
_CORE = ("source", "target", "time")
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
class Roles:
    """Each component of a time in several columns has a role, as `time date` and `time hour`."""

    format: str
    positions: dict[str, int]
    fields: dict[str, Fields] = field(default_factory=dict)

    def components(self, role: str) -> Components:
        """The positions of a role's columns."""
        return components_of(self.positions, role)

    def place(self, role: str, components: Components) -> None:
        """Gives the role these columns, in place of those it had."""
        kept = {key: at for key, at in self.positions.items() if key.split()[0] != role}
        self.positions = kept | {
            f"{role} {kind}" if len(components) > 1 else role: at for kind, at in components.items()
        }


def assign(table: Table, keys: Keys, changes: int | None) -> Roles:
    """Loads the columns that make edges, and the one of `changes` if the format has it."""
    if len(table.used) < 3:
        raise RrxError(_too_narrow(table))
    roles = _by_keys(table, keys)
    if table.names is None and roles.format in _POSITIONS:
        _by_format(table, roles)
    elif table.names is None and roles.format in _HEADERS.values():
        raise RrxError(f"{table.name} lacks the header of dataset.format={roles.format}")
    named = (
        []
        if roles.components("time")
        else names.best(table.names or [], _free(table, roles) if table.names else [], "time")
    )
    if table.names is not None:
        _ends_by_names(table, roles, named, keys.directed is False)
    if roles.format == "cities" and not keys.given("duration", "arrival", "until"):
        roles.positions["arrival"] = table.find("arrival", "arr_time_ut")
    if roles.format not in _POSITIONS:
        roles.positions |= telling_columns(
            table, [at for at in _free(table, roles) if at not in named]
        )
    free = _free(table, roles)
    if changes in free:
        roles.positions["change"] = changes
    is_open = not roles.components("time") and len(table.used) > 3 and roles.format != "cities"
    candidates = moments.Candidates(table, free if is_open else [], named, keys)

    settled = (named or roles.components("time")) and all(map(roles.components, _CORE[:2]))
    unsure = table.used[:12] if not settled or roles.format == "sociopatterns" else []
    loaded = table.load([*unsure, *named, *candidates.kinds, *roles.positions.values()])
    if len(candidates.kinds) > 1 or len(named) > 1:
        _time_among_several(table, loaded, roles, candidates, named, keys)
    else:
        roles.positions.update(zip(["time"], named, strict=False))
        _by_values(table, loaded, roles, may_detect=keys.format is None)
    if roles.format == "sociopatterns" and table.names is None and len(table.used) == 5:
        roles.positions |= {"source color": table.used[3], "target color": table.used[4]}
    for at in _free(table, roles) if len(table.used) > 3 else ():
        if moments.kind_of(table.name_of(at), table.head(at).head(40)) not in ("number", "text"):
            table.notes.append(f"{table.title(at)} may hold times too, and is left out")
        name = table.name_of(at)
        is_end = names.mentions(name, "end") and names.is_timed(name)
        if (is_end or names.is_known(name, ("until",))) and not keys.given(*list(_KEYS)[3:]):
            table.notes.append(f"if an edge lasts until {table.title(at)}, set dataset.until to it")
    roles.fields = {role: loaded[at] for role, at in roles.positions.items()}
    table.loaded.clear()
    return roles


def _by_keys(table: Table, keys: Keys) -> Roles:
    roles, taken = Roles(keys.format or _format_of_header(table), {}), list[int]()
    for role, key in _KEYS.items():
        if (wanted := getattr(keys, key)) is not None:
            found = [
                table.find(key, each)
                for each in (wanted if isinstance(wanted, tuple) else [wanted])
            ]
            is_time = found[1:] and role not in ("source", "target")
            parts = {str(part): at for part, at in enumerate(found)}
            roles.place(role, moments.listed(table, found, keys) if is_time else parts)
            taken += found
    if len(set(taken)) < len(taken) and not _share_a_date(roles):
        raise RrxError(f"{' and '.join(keys.given(*_KEYS.values()))} must be different columns")
    return roles


def _share_a_date(roles: Roles) -> bool:
    if (
        set(roles.components("source").values())
        == set(roles.components("target").values())
        != set()
    ):
        return False
    single = [at for role, at in roles.positions.items() if " " not in role]
    return all(list(roles.positions.values()).count(at) == 1 for at in single)


def _time_among_several(
    table: Table,
    loaded: dict[int, Fields],
    roles: Roles,
    candidates: moments.Candidates,
    named: list[int],
    keys: Keys,
) -> None:
    if set(named[1:]) - candidates.kinds.keys():
        titles = " or ".join(map(table.title, named[:4]))
        raise RrxError(f"{table.name}: the time may be {titles}; set dataset.time_column")
    candidates.sample(loaded)
    try:
        roles.place("time", components := candidates.joined(named))
    except RrxError:
        if table.names is None or roles.positions.keys() & {"source", "target"}:
            raise
        raise RrxError(
            f"{table.name} has {table.listing()}, and it is unclear which are the source, the "
            "target and the time; set dataset.source_column, dataset.target_column and "
            "dataset.time_column. A vertex table goes in dataset.vertices"
        ) from None
    _by_values(table, loaded, roles, may_detect=keys.format is None)
    if roles.format == "sociopatterns":
        return
    for role in roles.positions.keys() & {"arrival", "until"}:
        end = moments.listed(table, [roles.positions[role]], keys)
        roles.place(role, candidates.completed(end))
    components = components or {
        candidates.kinds.get(at, "number"): at for at in roles.components("time").values()
    }
    roles.place("time", candidates.checked(components, _free(table, roles), named))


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


def _free(table: Table, roles: Roles) -> list[int]:
    return [at for at in table.used if at not in roles.positions.values()]


def _ends_by_names(table: Table, roles: Roles, times: list[int], undirected: bool) -> None:
    found, header = roles.positions, table.names or []
    given = list(filter(roles.components, _CORE[:2]))
    for role, other in (("source", "target"), ("target", "source")):
        if role in given:
            continue
        free = [at for at in _free(table, roles) if at not in times]
        fits = names.best(header, free, role) or (names.best(header, free, other) if given else [])
        if [header[at] for at in fits] == ["u", "i"] and not names.best(header, free, other):
            found[other] = fits.pop()  # a user and an item
            given.append(other)
        if len(fits) > 1:
            titles = " or ".join(table.title(at) for at in fits[:4])
            raise RrxError(f"{table.name}: the {role} may be {titles}; set dataset.{_KEYS[role]}")
        if fits:
            found[role] = fits[0]
    _ends_by_words(table, roles, times)
    if not given and not undirected and found.keys() >= {"source", "target"}:
        tail, head = found["source"], found["target"]
        if head < tail and "head" in header[head].lower() and "tail" in header[tail].lower():
            raise RrxError(
                f"{table.name}: an arc runs from tail to head, but a knowledge graph's fact from "
                f"head to tail; set dataset.source_column to {header[head]} or {header[tail]}"
            )


def _ends_by_words(table: Table, roles: Roles, times: list[int]) -> None:
    """Takes the ends by a word in their names, as `from_address`, if one column fits each."""
    missing = [role for role in _CORE[:2] if not roles.components(role)]
    fits: dict[str, list[int]] = {role: [] for role in missing}
    for at, name in enumerate(table.names or ()) if missing else ():
        said = [role for role in _CORE[:2] if names.mentions(name, role)]
        if at not in table.used and name and names.is_known(name, tuple(missing)):
            raise RrxError(f"{table.name}: {table.title(at)} holds no plain values, so no labels")
        if len(said) == 1 and said[0] in missing and at in _free(table, roles) and at not in times:
            kind = moments.kind_of(name, table.head(at).head(40))
            if kind in ("number", "text") and not names.mentions(name, "time"):
                fits[said[0]].append(at)
    if all(len(columns) == 1 for columns in fits.values()):
        roles.positions |= {role: columns[0] for role, columns in fits.items()}


def _by_format(table: Table, roles: Roles) -> None:
    layouts = _POSITIONS[roles.format]
    if len(table.used) in layouts:
        for role, at in zip(_CORE, layouts[len(table.used)], strict=True):
            if not roles.components(role) and table.used[at] in _free(table, roles):
                roles.positions[role] = table.used[at]
    elif not roles.components("time"):
        raise RrxError(
            f"{table.name} has {len(table.used)} columns, but a {roles.format} file with times has "
            f"{' or '.join(map(str, layouts))}; if a column is the time, set dataset.time_column"
        )


def _by_values(table: Table, loaded: dict[int, Fields], roles: Roles, may_detect: bool) -> None:
    found = roles.positions
    if all(map(roles.components, _CORE)):
        return
    free = [at for at in _free(table, roles) if at in loaded]
    if table.names is not None:
        header = table.names
        free = [at for at in free if header[at] and not names.is_known(header[at], ("other",))]
    elif may_detect and not any(map(roles.components, _CORE[:2])):
        first = table.used[0]
        columns = [loaded[at].values for at in table.used[:3]]
        fits = len(table.used) in (3, 5) and found in ({}, {"time": first})
        if fits and evidence.is_sociopatterns(*columns):
            roles.format = "sociopatterns"
            return _by_format(table, roles)
    missing = [role for role in _CORE[:2] if not roles.components(role)]
    if not roles.components("time"):
        columns = [loaded[at].values for at in free]
        time = evidence.time_among(columns, len(missing), _is_positional(table, loaded, found))
        worded = [index for index, at in enumerate(free) if names.is_start(table.name_of(at))]
        if time is None and len(worded) != 1:
            raise RrxError(_unclear_time(table))
        found["time"] = free.pop(worded[0] if time is None else time)
    if all(
        names.is_known(table.name_of(at), (side,))
        for at, side in zip(free, ("user", "item"), strict=False)
    ):
        free = free[:2]
    if len(free) < len(missing) or (table.names and missing and len(free) > len(missing)):
        raise RrxError(
            f"{table.name} has {table.listing()}, and it is unclear which is the {missing[0]}; "
            f"set {' and '.join(f'dataset.{_KEYS[role]}' for role in missing)}"
        )
    found.update(zip(missing, free, strict=False))


def _is_positional(table: Table, loaded: dict[int, Fields], found: dict[str, int]) -> bool:
    """Whether the header, if there is one, leaves the time to the position of the columns."""
    if table.names is None:
        return True
    used = [at for at in table.used if at not in (found.get("direction"), found.get("change"))]
    found = {role: at for role, at in found.items() if at in used}
    plain = dict(zip(_CORE, used, strict=False))
    if len(used) != 3 or not found.items() <= plain.items():
        return False
    # Beside a named source and target, a number of unknown name is as often a weight.
    return len(found) < 2 or evidence.is_running_time(loaded[plain["time"]].values)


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
