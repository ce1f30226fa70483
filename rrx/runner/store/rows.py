"""The one schema of the result rows; docs/results.md explains each column."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import polars as pl

from rrx import algorithms
from rrx.clock import Clock
from rrx.errors import RrxError
from rrx.questions import QUESTIONS
from rrx.runner import hardware
from rrx.runner.cells import Cell
from rrx.runner.store.files import DamagedFileError, note_in
from rrx.runner.store.instances import instance_of
from rrx.runner.version import code_version

Row = dict[str, Any]

FORMAT_VERSION = 3
_COLUMNS: dict[str, pl.DataType | type[pl.DataType]] = {
    "experiment": pl.String,
    "dataset": pl.String,
    "problem": pl.String,
    "algorithm": pl.String,
    "seed": pl.Int64,
    "status": pl.String,
    "n": pl.Int64,
    "m": pl.Int64,
    "tau": pl.Int64,
    "k": pl.Int64,
    "delta": pl.Float64,
    "threads": pl.Int64,
    "isa": pl.String,
    "load_s": pl.Float64,
    "solve_s": pl.Float64,
    "peak_rss_bytes": pl.Int64,
    "load_peak_rss_bytes": pl.Int64,
    "message": pl.String,
    "found": pl.Boolean,
    "exact": pl.Boolean,
    "miss_probability": pl.Float64,
    "answer_rows": pl.Int64,
    "answer_digest": pl.String,
    "sources": pl.String,
    "target": pl.String,
    "stats": pl.String,
    "notes": pl.String,
    "cell": pl.String,
    "part": pl.Int64,
    "grid": pl.String,
    "scale": pl.String,
    "point": pl.String,
    "repeat": pl.Int64,
    "config": pl.String,
    "hardware": pl.String,
    "time_limit": pl.Float64,
    "memory_gib": pl.Float64,
    "cpu": pl.String,
    "machine": pl.String,
    "job": pl.String,
    "code_version": pl.String,
    "data_fingerprint": pl.String,
    "started_at": pl.Datetime("us", "UTC"),
    "format_version": pl.Int64,
    # Since version 2:
    "cut_by_k": pl.Boolean,
    "idle_rss_bytes": pl.Int64,
    # Since version 3:
    "instance": pl.String,
    "solver_version": pl.String,
    "cpu_s": pl.Float64,
}
SCHEMA = pl.Schema(_COLUMNS)


def placement(cell: Cell) -> Row:
    """The columns that say where a plan has the cell."""
    return {
        "experiment": cell.experiment,
        "grid": cell.grid,
        "scale": cell.scale,
        "point": json.dumps(cell.point),
        "repeat": cell.repeat,
    }


def unrun(cell: Cell, status: str | None = None, message: str | None = None) -> Row:
    """The row of a cell that has not run: only what its config tells."""
    config = cell.config
    return {
        **dict.fromkeys(SCHEMA),
        **placement(cell),
        **{name: str(config[name]["name"]) for name in ("dataset", "problem")},
        "algorithm": cell.solver_name,
        "hardware": str(config["hardware"]["name"]),
        "seed": config["seed"],
        "status": status,
        "message": message,
        "k": _k(config["problem"]),
        "delta": in_seconds(config["problem"].get("delta")),
        "time_limit": config["hardware"].get("time_limit"),
        "stats": "{}",
        "cell": cell.key,
        "part": cell.part,
        "config": json.dumps(config),
        "code_version": code_version(),
        "data_fingerprint": cell.fingerprint,
        "instance": instance_of(config, cell.fingerprint),
        "solver_version": cell.solver_version,
        "started_at": datetime.now(UTC),
        "format_version": FORMAT_VERSION,
    }


def on_this_machine(cell: Cell) -> Row:
    limits = hardware.granted(cell.config["hardware"])
    return limits._asdict() | {"cpu": hardware.cpu_name(), "machine": hardware.machine_id()}


def frame_of(*rows: Row) -> pl.DataFrame:
    # A file name that is not UTF-8 reaches a message as lone surrogates, which Parquet refuses.
    def clean(value: object) -> object:
        return value.encode(errors="replace").decode() if isinstance(value, str) else value

    return pl.from_dicts([{key: clean(row[key]) for key in row} for row in rows], SCHEMA)


def as_note(frame: pl.DataFrame) -> bytes:
    """The only row of `frame` as JSON, which is far quicker to read than Parquet of one row."""
    return json.dumps(frame.row(0), default=datetime.isoformat).encode()


def noted(content: bytes) -> Row | None:
    """The row in a file's note, if it has one of this version."""
    with suppress(ValueError, TypeError):
        row = dict(zip(_COLUMNS, json.loads(note_in(content) or b""), strict=True))
        if row["format_version"] == FORMAT_VERSION:
            row["started_at"] = datetime.fromisoformat(row["started_at"])
            return row
    return None


def is_newer(frame: pl.DataFrame) -> bool:
    """Whether a later version of the store wrote any of these rows."""
    versions = frame.get_column("format_version", default=pl.Series([None]))
    return versions.dtype.is_integer() and (versions > FORMAT_VERSION).any()


def conformed(frame: pl.DataFrame, path: Path) -> pl.DataFrame:
    """The rows of the file `path` in today's schema, with nulls for what they cannot tell."""
    if frame.schema == SCHEMA:
        return frame
    if not {"format_version", "cell", "status"} <= {*frame.columns}:
        raise DamagedFileError(f"{path} is damaged: it holds no rows of rrx")
    try:
        whole = frame.select(
            (pl.col(name) if name in frame.columns else pl.lit(None)).cast(dtype).alias(name)
            for name, dtype in SCHEMA.items()
        )
    except pl.exceptions.PolarsError:
        raise DamagedFileError(f"{path} is damaged: a column has the wrong type") from None
    if "instance" in frame.columns:
        return whole
    known = whole.select("config", "data_fingerprint", "code_version").iter_rows()
    derived = [_since_version_3(*each) for each in known]
    return whole.with_columns(
        pl.DataFrame(
            derived, dict.fromkeys(("instance", "solver_version"), pl.String), orient="row"
        )
    )


def _since_version_3(text: str, fingerprint: str | None, code: str) -> tuple[str | None, ...]:
    """The instance of an older row, and the version of its solver if that came with rrx."""
    try:
        config = json.loads(text)
        name = config["algorithm"]["name"]
        is_own = name in algorithms.names() and name != "authors"
        return instance_of(config, fingerprint), code if is_own else None
    except (ValueError, KeyError, TypeError):  # a user's own file of rows
        return None, None


def _k(problem: Mapping[str, Any]) -> int | None:
    """The column `k` as far as the config tells it. An answer replaces it."""
    k, question = problem.get("k"), QUESTIONS.get(problem["name"])
    if k == "auto" and isinstance(problem.get("motif"), list):
        return len(problem["motif"])
    if k == "auto" and question is not None:
        return question.default_k
    return k if type(k) is int and abs(k) < 2**63 else None


def in_seconds(delta: object) -> float | None:
    """A wait as a number, in seconds if it has a unit. It is None if it is no length of time."""
    with suppress(ValueError):
        return float(str(delta))
    with suppress(RrxError):
        return Clock("datetime", 6).span("delta", delta) / 1e6
    return None
