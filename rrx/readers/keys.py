"""The keys that say how to read a file, checked once."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, fields

from rrx.clock import UNITS
from rrx.errors import RrxError, flag, one_of, whole_number

FORMATS = (
    "authors",
    "table",
    "sociopatterns",
    "konect",
    "snap",
    "copenhagen",
    "cities",
    "gtfs",
    "parquet",
)
COLUMN_KEYS: tuple[str, ...] = (
    "source_column",
    "target_column",
    "time_column",
    "duration",
    "arrival",
    "until",
)
COLUMN_KEYS += ("step", "until_included", "time_format", "unit", "decimals")
COLUMN_KEYS += ("missing", "numeric_labels", "bipartite", "removals")
TEXT_KEYS = ("delimiter", "header", "comments", "encoding")
MAX_DECIMALS = 18
WARNING = "warning: "  # begins a note of the graph that is also shown as a warning
_TIME_FORMATS = ("day_first", "month_first", "decimal_point", "decimal_comma")
_TIMETABLE_CHOICES = {"stops": ("platform", "station", "name"), "arcs": ("rides", "legs")}

Column = str | int  # a name, or a position from 1


@dataclass(frozen=True)
class Keys:
    """None leaves a choice to detection; docs/data.md explains each key."""

    format: str | None = None
    member: str | None = None
    directed: bool | None = None
    source_column: Column | tuple[Column, ...] | None = None
    target_column: Column | tuple[Column, ...] | None = None
    time_column: Column | tuple[Column, ...] | None = None
    duration: Column | None = None
    arrival: Column | tuple[Column, ...] | None = None
    until: Column | tuple[Column, ...] | None = None
    step: object = None
    until_included: bool | None = None
    color: Column | None = None
    day: object = None
    days: int | None = None
    stops: str | None = None
    arcs: str | None = None
    transfers: bool | None = None
    skip_bad_trips: bool | None = None
    time_format: str | None = None
    unit: str | None = None
    decimals: int | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: bool | None = None
    encoding: str | None = None
    missing: str | None = None
    numeric_labels: bool | None = None
    bipartite: bool | None = None
    removals: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            one_of("format", self.format, FORMATS)
        for key in self.given("directed", "header", "comments", "numeric_labels", "bipartite"):
            flag(key, getattr(self, key))
        for key in self.given(*COLUMN_KEYS[:6]):
            if isinstance(columns := getattr(self, key), Sequence) and not isinstance(columns, str):
                if not columns or key == "duration":
                    raise RrxError(f"{key} must name a column, not {list(columns)}")
                object.__setattr__(self, key, tuple(columns))
        for key in self.given("missing", "removals"):
            one_of(key, getattr(self, key), ("skip", "keep"))
        for key in self.given("time_format", "unit", "delimiter", "encoding"):
            if not isinstance(value := getattr(self, key), str):
                raise RrxError(f"{key} must be text, not {value!r}")
        if self.time_format is not None and "%" not in self.time_format:
            one_of("time_format", self.time_format, (*_TIME_FORMATS, "%d.%m.%Y %H:%M"))
        if self.unit is not None:
            one_of("unit", self.unit, UNITS)
        for key, known in _TIMETABLE_CHOICES.items():
            if self.given(key):
                one_of(key, getattr(self, key), known)
        for key in self.given("transfers", "skip_bad_trips", "until_included"):
            flag(key, getattr(self, key))
        if self.decimals is not None:
            places = whole_number("decimals", self.decimals, 0, MAX_DECIMALS)
            object.__setattr__(self, "decimals", places)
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
        return [name for name in names if getattr(self, name) is not None]

    def allow_only(self, what: str, *names: str) -> None:
        """Refuses a key that would have no effect."""
        always = ("format", "directed", "color", "unit")
        for key in self.given(*(field.name for field in fields(self))):
            if key not in (*always, *names):
                raise RrxError(f"the key {key} does not apply to {what}")
