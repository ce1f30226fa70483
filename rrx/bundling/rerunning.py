"""Runs the cells of an unpacked bundle again, and compares their answers with the stored ones."""

import json
import os
import warnings
from collections import Counter
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any

from rrx import datasets
from rrx.bundling import FORMAT_VERSION, MANIFEST
from rrx.bundling.user_files import DATA, sha256
from rrx.errors import RrxError
from rrx.runner import console
from rrx.runner.cells import Cell
from rrx.runner.command import commands
from rrx.runner.configs.composing import Composer
from rrx.runner.execution.supervisor import Worker
from rrx.runner.identity import identified
from rrx.runner.store import read_runs
from rrx.runner.store.disagreement import by_answer
from rrx.runner.store.rows import Row
from rrx.runner.version import code_version

_SAME, _DIFFERENT, _FAILED = "the same answer", "a different answer", "failed, but had an answer"
_NO_DATA = "not run, for lack of the right data"
_FAULTS = (_DIFFERENT, _FAILED, _NO_DATA)
_SHOWN = 10  # of the cells with one kind of fault


def rerun(folder: Path, data_dir: str | None, worker: Worker) -> int:
    """Runs the bundle in `folder` into its `rerun/`, and returns the exit code."""
    manifest = _manifest(folder)
    _check_files(folder, manifest)
    stored = {row["cell"]: row for row in read_runs(folder / "results").iter_rows(named=True)}
    # All data is checked first, so that nobody learns of a wrong file only after hours.
    checked = [_cells(folder, batch, data_dir) for batch in manifest["batches"]]
    for fault in dict.fromkeys(fault for cells in checked for *_, fault in cells if fault):
        console.say(f"rrx: {fault}")
    results = folder / "rerun"
    config = Composer().general | {"results_dir": str(results)}
    for batch, cells in zip(manifest["batches"], checked, strict=True):
        if ready := [cell for _, cell, fault in cells if fault is None]:
            with chdir(folder / batch["folder"]):
                plans = [batch["plan"] | {"folder": str(Path.cwd())}] if batch["plan"] else []
                commands.run(config, ready, worker, False, plans)
    new = read_runs(results).to_dicts() if results.exists() else []
    by_key = {row["cell"]: row for row in new}
    verdicts = {
        key: (cell, _NO_DATA if fault else _verdict(stored[key], by_key[cell.key]))
        for cells in checked
        for key, cell, fault in cells
    }
    counts = Counter(verdict for _, verdict in verdicts.values())
    print(f"\nCompared with the bundle's {console.counted(len(verdicts), 'cell')}:")
    for verdict, count in counts.most_common():
        print(f"  {count:>6,}  {verdict}")
        alike = [cell for cell, each in verdicts.values() if each == verdict]
        for cell in alike[:_SHOWN] if verdict in (_DIFFERENT, _FAILED) else ():
            print(f"          {cell}")
    if counts.keys() & {*_FAULTS}:
        print("The results were NOT reproduced.")
    elif not counts[_SAME]:
        print("No answer could be compared.")
    else:
        print("Every answer that could be compared is the same.")
        return 0
    return 1


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = dict(json.loads((folder / MANIFEST).read_bytes()))
    except OSError:
        raise RrxError(f"{folder} is no unpacked bundle, as it has no {MANIFEST}") from None
    except (ValueError, TypeError):
        raise RrxError(f"{folder / MANIFEST} is damaged") from None
    if manifest.get("format_version") != FORMAT_VERSION:
        raise RrxError(f"{folder} was bundled by another version of rrx; use its rerun.sh")
    return manifest


def _check_files(folder: Path, manifest: Mapping[str, Any]) -> None:
    """Warns of code that is not the bundled one. A program may have been built again."""
    if manifest["code_version"] != code_version():
        _warn(f"this is rrx {code_version()}, and the bundle has {manifest['code_version']}")
    for place, checksum in manifest["files"].items():
        if not (path := folder / place).is_file():
            raise RrxError(f"{path} is missing; unpack the bundle again")
        if sha256(path) != checksum:
            _warn(f"{place} is not the file that was bundled")
        if place in manifest["executable"] and not os.access(path, os.X_OK):
            path.chmod(0o755)  # some tools unpack without the modes
    for batch in manifest["batches"]:
        (folder / batch["folder"]).mkdir(exist_ok=True)


def _cells(
    folder: Path, batch: Mapping[str, Any], data_dir: str | None
) -> list[tuple[str, Cell, str | None]]:
    """For each cell: its stored key, the cell as it runs here, and any fault of its data."""
    plan, entries = batch["plan"] or {}, batch["cells"]
    cells = [
        Cell(
            entry["config"],
            data_dir or _data_dir(folder, entry["config"]["dataset"]),
            experiment=plan.get("name"),
            scale=plan.get("scale"),
            **{key: entry[key] for key in ("grid", "point", "repeat", "added")},
        )
        for entry in entries
    ]
    with chdir(folder / batch["folder"]):
        return [
            (entry["cell"], cell, _data_fault(cell, entry["data_fingerprint"]))
            for entry, cell in zip(entries, identified(cells, None), strict=True)
        ]


def _data_dir(folder: Path, dataset: Mapping[str, Any]) -> str:
    """The bundle's own folder of named data sets, unless only the usual one has this set."""
    own, usual, file = folder / DATA, datasets.default_data_dir(), str(dataset.get("file"))
    return str(usual.absolute() if (usual / file).exists() and not (own / file).exists() else own)


def _data_fault(cell: Cell, fingerprint: str | None) -> str | None:
    dataset = cell.config["dataset"]
    if dataset["kind"] == "generator" or fingerprint in (None, cell.fingerprint):
        return None
    paths = [Path(str(cell.data_dir), dataset["file"])] if dataset["kind"] == "named" else []
    paths += [Path(dataset[key]).absolute() for key in ("path", "vertices") if dataset.get(key)]
    if missing := [path for path in paths if not path.exists()]:
        source = f", from {dataset['url']}" if dataset.get("url") else ""
        return f"data is missing: put it at {missing[0]}{source}"
    return f"{' or '.join(map(str, paths))} is not the data that gave the rows; see README.md"


def _verdict(old: Row, new: Row) -> str:
    if old["status"] != "ok":
        return "not compared: the bundle has no answer"
    if new["status"] in ("timeout", "out_of_memory"):
        return "not compared: out of time or memory here"
    if new["status"] != "ok":
        return _FAILED
    if old["found"] is None:
        return "not compared: a measurement"
    if len(by_answer([old, new])) <= 1:
        return _SAME
    return _DIFFERENT if old["exact"] and new["exact"] else "another answer, from a heuristic"


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
