"""The manifest: versioned JSON in which a written table describes its graph beyond the edges.

It is the first line of a CSV file, as a comment, and an entry in a Parquet file's metadata.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from rrx.errors import RrxError
from rrx.graph import Defaults

VERSION = 2  # 1 has no attributes
CSV_PREFIX = b"# rrx {"
PARQUET_KEY = "rrx"
# A spreadsheet splits the line into fields: at these, one would begin as a formula or a quotation.
_RISKY = re.compile(r'\\\\|\\"|(?<=[",; ])(?:[=+@]|-(?![0-9]+[],}]))')


@dataclass(frozen=True)
class Manifest:
    """What `write_graph` records about a graph beside its table of edges."""

    directed: bool = True
    duration: bool = False  # the column of that name holds travel times
    guarded: bool = False  # a leading apostrophe in a label is not part of it
    zone: str | None = None
    defaults: Defaults = field(default_factory=Defaults)
    vertices: dict[str, list[Any]] | None = None  # the columns of a vertex table
    offsets: Sequence[Sequence[int]] = ()  # those of `Clock`
    # Each attribute's name, and whether it is text. They are the last columns, in this order.
    attributes: dict[str, bool] = field(default_factory=dict)

    def to_json(self) -> str:
        entries = {"version": VERSION, **vars(self), "defaults": asdict(self.defaults)}
        if not self.offsets:  # so that every release reads such a file
            del entries["offsets"]
        if not self.attributes:
            del entries["attributes"]
            entries["version"] = 1
        text = json.dumps(entries, separators=(",", ":"))
        return _RISKY.sub(lambda match: f"\\u{ord(match[0][-1]):04x}", text)

    @classmethod
    def from_json(cls, name: str, text: str | bytes) -> Self:
        try:
            entries = json.loads(text)
            if (version := entries.pop("version")) not in (1, VERSION):
                raise RrxError(f"{name} has format version {version!r:.20}; upgrade rrx to read it")
            entries["offsets"] = [
                (int(a), int(b), int(c)) for a, b, c in entries.get("offsets", ())
            ]
            manifest = cls(**entries | {"defaults": defaults_of(entries["defaults"])})
            flags = [manifest.directed, manifest.duration, manifest.guarded]
            flags += manifest.attributes.values()
            if all(isinstance(value, bool) for value in flags) and all(
                abs(span[0]) < 86400 for span in manifest.offsets
            ):
                return manifest
        except RrxError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            pass
        raise RrxError(f"{name}: the description that rrx wrote at its start is damaged")


def defaults_of(entries: dict[str, Any]) -> Defaults:
    """The query's defaults, from their `entries` in JSON."""
    lists = {key: tuple(entries[key]) for key in ("sources", "separators", "motif")}
    labels = [label for values in lists.values() for label in values]
    if not all(isinstance(label, int | str) for label in [*labels, entries["target"] or 0]):
        raise TypeError("a default is not a label")
    return Defaults(target=entries["target"], **lists)
