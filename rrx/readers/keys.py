"""The keys that say how to read a file. `rrx.read_graph` takes its parameters from this list."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from rrx.clock import UNITS, Time
from rrx.errors import RrxError, flag, one_of, whole_number

# What the notes call each format of tables.
TABLE_FORMATS = {
    "table": "a table",
    "parquet": "Parquet",
    "sociopatterns": "SocioPatterns contacts",
    "konect": "a KONECT network",
    "snap": "a SNAP network",
    "copenhagen": "Copenhagen Networks Study data",
    "cities": "a city's transport network",
}
# The key that names the columns of each purpose.
COLUMN_KEYS = {
    "source": "source_column",
    "target": "target_column",
    "time": "time_column",
    "duration": "duration",
    "arrival": "arrival",
    "until": "until",
    "direction": "direction_column",
    "removal": "removal_column",
}
TABLE_KEYS = (*COLUMN_KEYS.values(), "step", "until_included", "time_format", "decimals")
TABLE_KEYS += ("missing", "numeric_labels", "bipartite", "removals", "attributes")
TEXT_KEYS = ("delimiter", "skip_lines", "header", "column_names", "extra_fields", "comments")
MAX_DECIMALS = 18
WARNING = "warning: "  # begins a note of the graph that is also shown as a warning

_TIME_FORMATS = ("day_first", "month_first", "decimal_point", "decimal_comma")
_CHOICES = {
    "format": ("authors", "gtfs", *TABLE_FORMATS),
    "missing": ("skip", "keep"),
    "removals": ("skip", "keep"),
    "unit": tuple(UNITS),
    "stops": ("platform", "station", "name"),
    "arcs": ("rides", "legs"),
}

Column = str | int  # a name, or a position from 1
LabelColumns = Column | Sequence[Column]
TimeColumns = Column | Sequence[Column] | Mapping[str, Column]  # by component, such as `hour`


@dataclass(frozen=True, kw_only=True)
class Keys:
    """How to read a file. None leaves a choice to detection; docs/data.md explains each key.

    Attributes:
        format, member: The kind of file, and the file in an archive or the sheet to read.
        directed: By default what the format says, else true.
        source_column, target_column, time_column: A name or a position from 1, or a list of them.
        duration, arrival: The column of travel times, or of arrivals.
        until, step, until_included: The column in which intervals end, the time between their
            points, and whether the end is one of them.
        direction_column, removal_column: Those that give a row's direction, and mark removals.
        attributes: Further columns to keep, as a list or `all`.
        color: The vertex table's column of colours.
        day, days, stops, arcs, transfers, skip_bad_trips: Of a GTFS feed; see docs/timetables.md.
        time_format, decimals: How times are written, and to how many decimals to round them.
        delimiter, skip_lines, header, column_names, extra_fields, comments, encoding: Of a text.
        missing, removals: Whether to skip or keep the rows with NA, and those that remove an edge.
        numeric_labels, bipartite: Whether 1e+05 is 100000, and whether sources and targets differ.
    """

    format: str | None = None
    member: str | None = None
    directed: bool | None = None
    source_column: LabelColumns | None = None
    target_column: LabelColumns | None = None
    time_column: TimeColumns | None = None
    duration: Column | None = None
    arrival: TimeColumns | None = None
    until: TimeColumns | None = None
    step: Time | None = None
    until_included: bool | None = None
    direction_column: Column | None = None
    removal_column: Column | None = None
    attributes: Column | Sequence[Column] | None = None
    where: Any = None  # the reader only fetches the columns that this option tests
    color: Column | None = None
    day: Time | None = None
    days: int | None = None
    stops: str | None = None
    arcs: str | None = None
    transfers: bool | None = None
    skip_bad_trips: bool | None = None
    time_format: str | None = None
    unit: str | None = None
    decimals: int | None = None
    delimiter: str | None = None
    skip_lines: int | None = None
    header: bool | None = None
    column_names: Sequence[str | None] | None = None
    extra_fields: bool | None = None
    comments: bool | None = None
    encoding: str | None = None
    missing: str | None = None
    numeric_labels: bool | None = None
    bipartite: bool | None = None
    removals: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if (value := getattr(self, field.name)) is not None:
                object.__setattr__(self, field.name, _checked(field.name, field.type, value))
        if self.time_format is not None and "%" not in self.time_format:
            one_of("time_format", self.time_format, (*_TIME_FORMATS, "%d.%m.%Y %H:%M"))
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, ValueError):
                raise RrxError(f"unknown encoding '{self.encoding}'; try cp1252") from None
        if self.arrival is not None and (others := self.given("duration", "until")):
            raise RrxError(f"arrival and {others[0]} cannot both be set")
        if self.until is None and (others := self.given("step", "until_included")):
            raise RrxError(f"{others[0]} needs until, the column in which each interval ends")

    def given(self, *names: str) -> list[str]:
        """Those of the keys `names` that are set."""
        return [name for name in names if getattr(self, name) is not None]

    def with_defaults(self, **values: Any) -> Self:
        """These keys, with `values` for those that are not set."""
        return replace(self, **{k: value for k, value in values.items() if not self.given(k)})

    def allow_only(self, what: str, *names: str) -> None:
        """Refuses a key that would have no effect."""
        always = ("format", "directed", "color", "unit", "where")
        for key in self.given(*(field.name for field in fields(self))):
            if key not in (*always, *names):
                raise RrxError(f"the key {key} does not apply to {what}")


def listed_columns(value: TimeColumns) -> Mapping[str, Column]:
    """The columns in a key's `value`, by component; those of a list are numbered."""
    if isinstance(value, Mapping):
        return value
    columns = value if isinstance(value, Sequence) and not isinstance(value, str) else [value]
    return {str(at): column for at, column in enumerate(columns)}


def _checked(key: str, annotation: object, value: Any) -> Any:
    """The `value` of a key, checked against its choices or its type."""
    if key in _CHOICES:
        return one_of(key, value, _CHOICES[key])
    if annotation == bool | None:
        return flag(key, value)
    if annotation == int | None:
        return whole_number(key, value, 0, MAX_DECIMALS if key == "decimals" else None)
    if annotation == str | None and key != "member" and not isinstance(value, str):
        raise RrxError(f"{key} must be text, not {value!r}")
    is_list = isinstance(value, Sequence) and not isinstance(value, str)
    if key == "attributes" and not (isinstance(value, str) and value == "all"):
        columns = tuple(value) if is_list else (value,)
        if not all(type(column) in (str, int) for column in columns):
            raise RrxError(f"attributes must be a list of columns, or all, not {value!r:.60}")
        return columns
    if key == "column_names" and not is_list:
        raise RrxError(f"{key} must be a list, not {value!r}")
    if key in COLUMN_KEYS.values() and (is_list or isinstance(value, Mapping)):
        if not value or annotation == Column | None:
            raise RrxError(f"{key} must name a column, not {value}")
        return tuple(value) if is_list else dict(value)
    return value
