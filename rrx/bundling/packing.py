"""Writes a bundle: a zip file with the rows of a store, and all that runs them again."""

import json
import os
import platform
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any

from rrx.bundling import FORMAT_VERSION, MANIFEST, installation, instructions
from rrx.bundling.batches import RunGroup, Stored, batches_of
from rrx.bundling.user_files import UserFiles, sha256
from rrx.errors import RrxError
from rrx.runner import hardware
from rrx.runner.store import files, read_answer, rows
from rrx.runner.store.rows import Row
from rrx.runner.version import code_version

Contents = dict[str, Path | bytes]  # by path in the bundle

_ON_ANY_MACHINE = ("threads", "oversubscribe", "isa", "memory_gib", "time_limit")


def pack(
    results_dir: Path,
    target: Path,
    experiments: Sequence[str],
    with_data: bool,
    data_dir: str | None,
    included: Sequence[Path],
) -> dict[str, Any]:
    """Writes the bundle `target`, and returns its manifest. `included` are further files."""
    for path in included:
        if not path.exists():
            raise RrxError(f"include: there is no file {path}")
    included = [path.absolute() for path in included]
    batches = batches_of(results_dir, experiments, data_dir)
    results_dir = results_dir.resolve()
    mirrors = {
        folder: UserFiles("files" + f"-{number + 1}" * bool(number), with_data)
        for number, folder in enumerate(dict.fromkeys(batch.folder for batch in batches))
    }
    contents = _results(batches, results_dir, with_data)
    described = [_described(batch, mirrors[batch.folder], results_dir) for batch in batches]
    with chdir(batches[0].folder):
        for path in included:
            mirrors[batches[0].folder].add(str(path))
    code = {place: path for each in mirrors.values() for place, path in each.code.items()}
    pins, local = installation.requirements(
        [path for path in code.values() if path.suffix == ".py"],
        {module for each in mirrors.values() for module in each.modules},
    )
    stored_by = sorted({run.row["code_version"] for batch in batches for run in batch.runs})
    manifest = {
        "format_version": FORMAT_VERSION,
        "code_version": code_version(),
        "stored_by": stored_by,
        "python": platform.python_version(),
        "platform": f"{platform.system()} on {platform.machine()}",
        "files": {place: sha256(path) for place, path in code.items()},
        "executable": [place for place, path in code.items() if os.access(path, os.X_OK)],
        "programs": sorted({name for each in mirrors.values() for name in each.programs}),
        "local_packages": local,
        "with_data": with_data,
        "data": {place: it for each in mirrors.values() for place, it in each.data_sets.items()},
        "batches": described,
    }
    if others := [version for version in stored_by if version != code_version()]:
        _warn(f"rows were stored by rrx {', '.join(others)}, and the bundle has {code_version()}")
    for package in local:
        _warn(f"the bundle cannot install {package}, which came from a folder of this machine")
    wheel, built = installation.wheel()
    source = installation.source()
    contents |= code | {place: it for each in mirrors.values() for place, it in each.data.items()}
    contents |= {f"rrx-source/{place}": path for place, path in source.items()}
    texts = {
        MANIFEST: json.dumps(manifest, indent=1),
        "requirements.txt": "".join(f"{line}\n" for line in pins),
        "README.md": instructions.readme(manifest, wheel, bool(source)),
        "rerun.sh": instructions.script(wheel),
    }
    contents |= {name: text.encode(errors="replace") for name, text in texts.items()}
    _write(target, contents | {wheel: built})
    return manifest


def _described(batch: RunGroup, mirror: UserFiles, results_dir: Path) -> dict[str, Any]:
    """What the manifest says of a batch. Its files are added to `mirror`."""
    cells = []
    added = {it["cell"] for it in batch.plan["cells"] if it.get("added")} if batch.plan else ()
    with chdir(batch.folder):
        for run in batch.runs:
            if run.row["status"] != "missing_data":
                config, row = mirror.add_run(run), run.row
                if hardware.is_cluster(profile := config["hardware"]):
                    limits = {key: profile[key] for key in _ON_ANY_MACHINE if key in profile}
                    config["hardware"] = {"name": "detected"} | limits
                kept = {key: row[key] for key in ("cell", "grid", "repeat", "data_fingerprint")}
                kept["added"] = row["cell"] in added or row["status"] == "refused"
                cells.append(kept | {"point": json.loads(row["point"] or "{}"), "config": config})
        plan = batch.plan and _without(batch.plan, "cells", "folder")
        if plan is not None:
            plan["command"] = mirror.add_plan(plan, results_dir)
    return {"folder": mirror.name, "plan": plan, "cells": cells}


def _results(batches: Sequence[RunGroup], results_dir: Path, with_data: bool) -> Contents:
    """The rows and plans as a store. Answers are a part of the data, unless that is generated."""
    contents: Contents = {}
    kept = []
    for batch in batches:
        if batch.plan is not None:
            plan = json.dumps(_without(batch.plan, "folder"), indent=1)
            contents[f"results/{batch.plan['name']}/plan.json"] = plan.encode()
        for run in batch.runs:
            is_open = with_data or run.cell.config["dataset"]["kind"] == "generator"
            kept.append(run.row if is_open else _without_data(run))
            if is_open and run.row["answer_rows"] is not None:
                key = run.row["cell"]
                answer = files.sealed(read_answer(results_dir, key))
                contents[f"results/answers/{key[:2]}/{key}.parquet"] = answer
    frame = rows.frame_of(*kept).unique(["cell", "experiment", "grid"], maintain_order=True)
    return contents | {"results/runs/bundled/rows.parquet": files.sealed(frame)}


def _without_data(run: Stored) -> Row:
    """The row without the texts that may quote the data. Its config stays whole."""
    stats = json.loads(run.row["stats"] or "{}")
    numbers = {key: value for key, value in stats.items() if isinstance(value, int | float)}
    blank = dict.fromkeys(("notes", "sources", "target"))
    if run.row["status"] == "error":
        blank["message"] = "the cause is left out, as it may quote the data"
    return run.row | blank | {"stats": json.dumps(numbers)}


def _write(target: Path, contents: Contents) -> None:
    """Writes the zip file whole or not at all. All of it is in one folder, named as it is."""
    scratch = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
            for place, content in sorted(contents.items()):
                name = f"{target.stem}/{place}"
                if isinstance(content, Path):
                    bundle.write(content, name)
                else:
                    bundle.writestr(name, content)
                    mode = 0o100755 if place == "rerun.sh" else 0o100644
                    bundle.getinfo(name).external_attr = mode << 16
        scratch.replace(target)
    except OSError as error:
        file = target if error.filename in (None, str(scratch)) else error.filename
        raise RrxError(f"cannot write the bundle: {file}: {error.strerror}") from None
    finally:
        if scratch.exists():
            scratch.unlink()


def _without(node: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in node.items() if key not in keys}


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
