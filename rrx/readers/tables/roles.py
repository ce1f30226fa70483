"""Decides which columns are the source, the target and the time: by keys, names, then values."""

from dataclasses import dataclass, field

from rrx.errors import RrxError
from rrx.readers.keys import Keys
from rrx.readers.tables import evidence, names
from rrx.readers.tables.table import Fields, Table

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
    format: str
    positions: dict[str, int]
    fields: dict[str, Fields] = field(default_factory=dict)


def assign(table: Table, keys: Keys) -> Roles:
    """Loads the columns that make edges."""
    if len(table.used) < 3:
        raise RrxError(
            f"{table.name} has {table.listing()}, but edges need a source, a target and a time. "
            "A vertex table goes in dataset.vertices; dataset.delimiter says what parts columns"
        )
    given = {role: getattr(keys, key) for role, key in _KEYS.items() if keys.given(key)}
    found = {role: table.find(_KEYS[role], wanted) for role, wanted in given.items()}
    if len(set(found.values())) < len(found):
        raise RrxError(f"{' and '.join(_KEYS[role] for role in found)} must be different columns")
    roles = Roles(keys.format or _format_of_header(table), found)
    if table.names is not None:
        _by_names(table, table.names, roles)
    elif roles.format in _POSITIONS:
        _by_format(table, roles)
    elif roles.format in _HEADERS.values():
        raise RrxError(f"{table.name} lacks the header of dataset.format={roles.format}")
    if roles.format == "cities" and not keys.given("duration", "arrival", "until"):
        found["arrival"] = table.find("arrival", "arr_time_ut")

    settled = all(role in found for role in _CORE)
    if settled and roles.format != "sociopatterns":
        loaded = table.load(list(found.values()))
    else:
        loaded = table.load(table.used[:12] + list(found.values()))
    if not settled:
        _by_values(table, loaded, roles, may_detect=keys.format is None)
    if roles.format == "sociopatterns" and table.names is None and len(table.used) == 5:
        found |= {"source group": table.used[3], "target group": table.used[4]}
    roles.fields = {role: loaded[at] for role, at in found.items()}
    return roles


def _format_of_header(table: Table) -> str:
    present = {name.lower() for name in table.names or ()}
    return next((kind for need, kind in _HEADERS.items() if present.issuperset(need)), "table")


def _free(table: Table, roles: Roles) -> list[int]:
    return [at for at in table.used if at not in roles.positions.values()]


def _by_names(table: Table, header: list[str], roles: Roles) -> None:
    found = roles.positions
    for role in ("time", "source", "target"):
        if role in found:
            continue
        fits = names.best(header, _free(table, roles), role)
        words = [header[at].lower() for at in fits]
        if role == "time" and sorted(words) == ["date", "time"]:
            found["date"], fits = fits[words.index("date")], [fits[words.index("time")]]
        if len(fits) > 1:
            titles = " or ".join(table.title(at) for at in fits[:4])
            raise RrxError(f"{table.name}: the {role} may be {titles}; set dataset.{_KEYS[role]}")
        if fits:
            found[role] = fits[0]


def _by_format(table: Table, roles: Roles) -> None:
    layouts = _POSITIONS[roles.format]
    if len(table.used) in layouts:
        for role, at in zip(_CORE, layouts[len(table.used)], strict=True):
            if role not in roles.positions and table.used[at] in _free(table, roles):
                roles.positions[role] = table.used[at]
    elif "time" not in roles.positions:
        raise RrxError(
            f"{table.name} has {len(table.used)} columns, but a {roles.format} file with times has "
            f"{' or '.join(map(str, layouts))}; if a column is the time, set dataset.time_column"
        )


def _by_values(table: Table, loaded: dict[int, Fields], roles: Roles, may_detect: bool) -> None:
    found = roles.positions
    free = [at for at in _free(table, roles) if at in loaded]
    if table.names is not None:
        header = table.names
        free = [at for at in free if header[at] and not names.is_known(header[at], ("other",))]
    elif may_detect and not found.keys() & {"source", "target"}:
        first = table.used[0]
        columns = [loaded[at].values for at in table.used[:3]]
        fits = len(table.used) in (3, 5) and found in ({}, {"time": first})
        if fits and evidence.is_sociopatterns(*columns):
            roles.format = "sociopatterns"
            return _by_format(table, roles)
    missing = [role for role in ("source", "target") if role not in found]
    if "time" not in found:
        columns = [loaded[at].values for at in free]
        time = evidence.time_among(columns, len(missing), _is_positional(table, loaded, found))
        if time is None:
            raise RrxError(_unclear_time(table))
        found["time"] = free.pop(time)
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
    plain = dict(zip(_CORE, table.used, strict=False))
    if len(table.used) != 3 or not found.items() <= plain.items():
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
