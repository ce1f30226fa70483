"""The README and the script that a bundle brings for whoever runs it again."""

from collections.abc import Iterator, Mapping
from typing import Any

from rrx.bundling import installation
from rrx.bundling.user_files import DATA
from rrx.runner.console import counted

_SCRIPT = """\
#!/bin/sh
# Installs the bundled rrx into .venv, runs every cell again, and compares the answers.
# PYTHON names the interpreter. Arguments, such as data_dir=DIR, go to `rrx rerun`.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
python=$here/.venv/bin/python

install() {{
    "$python" -m pip install --quiet --disable-pip-version-check "$@"
}}

works() {{
    "$python" -P -c 'import rrx.native.cpu' 2>/dev/null
}}

if ! works; then
    echo "Installing rrx and the pinned packages into $here/.venv" >&2
    "${{PYTHON:-python3}}" -m venv "$here/.venv"
    install --requirement "$here/requirements.txt"
    if ! {{ install --no-deps "$here/{wheel}" && works; }}; then
        echo "The wheel does not fit this Python or this machine." >&2
        [ -d "$here/rrx-source" ] || {{ echo "README.md says how to build rrx." >&2; exit 1; }}
        echo "Building rrx from its source, which takes a few minutes." >&2
        install --no-deps --force-reinstall "$here/rrx-source"
    fi
fi
PATH=$here/.venv/bin:$PATH exec "$python" -P -m rrx rerun "$here" "$@"
"""

_README = """\
# Results of rrx, and all that runs them again

{contents}

## Run it again

    sh rerun.sh

The script makes a Python environment in `.venv`, installs the pinned packages and the bundled rrx,
and runs every cell on this machine. It then compares each answer with the stored one. Its exit code
is 0 only if all the data was there, no answer differs and no cell fails that had an answer.

New rows and reports go to `rerun/`. A run that is stopped resumes; delete `rerun/` to start anew.
If you have installed rrx and `requirements.txt` yourself, `rrx rerun` in this folder does the same.

The script runs the code in this bundle, so use it only if you trust where the bundle came from.

## What it needs

{needs}

## Data

{data}

## What is here

| Path | Holds |
|---|---|
| `results/` | The stored rows, and each experiment's plan. `rrx report` draws them |
| `bundle.json` | The whole config of each cell, and the checksums |
| `files/` | The plug-ins, programs and configs. The cells run in this folder |
| `requirements.txt` | The version of each Python package |
| `{wheel}` | rrx {version} |
"""


def script(wheel: str) -> str:
    return _SCRIPT.format(wheel=wheel)


def readme(manifest: Mapping[str, Any], wheel: str, has_source: bool) -> str:
    return _README.format(
        contents="\n".join(_contents(manifest)),
        needs="\n".join(f"- {need}" for need in _needs(manifest, has_source)),
        data="\n".join(_data(manifest)),
        wheel=wheel,
        version=manifest["code_version"],
    )


def _contents(manifest: Mapping[str, Any]) -> Iterator[str]:
    for batch in manifest["batches"]:
        cells, plan = counted(len(batch["cells"]), "cell"), batch["plan"]
        yield f"- {cells} of `{plan['command']}`" if plan else f"- {cells} outside experiments"
    if manifest["stored_by"] != [manifest["code_version"]]:
        versions, own = ", ".join(manifest["stored_by"]), manifest["code_version"]
        yield f"\nThe rows were stored by rrx {versions}, and this bundle has {own}."


def _needs(manifest: Mapping[str, Any], has_source: bool) -> Iterator[str]:
    python = manifest["python"].rpartition(".")[0]
    yield (
        f"Python {python} with `venv`, and pip's package index. "
        f"`PYTHON=python{python} sh rerun.sh` chooses the interpreter."
    )
    if has_source:
        otherwise = "the script builds it from `rrx-source/`, with a C compiler."
    else:
        origin = installation.origin("rrx") or f"the release {manifest['code_version']}"
        otherwise = (
            f"get its source, which was installed from {origin}, and put it here as `rrx-source/`. "
            "The script then builds it, with a C compiler."
        )
    yield f"The wheel of rrx is for that Python and {manifest['platform']}. Elsewhere, {otherwise}"
    if programs := ", ".join(f"`{place}`" for place in manifest["executable"]):
        yield f"If {programs} cannot run on your machine, build it again in the same place."
    if manifest["programs"]:
        yield f"These programs on the PATH: {', '.join(manifest['programs'])}."
    if packages := ", ".join(manifest["local_packages"]):
        yield f"These packages, which you must get from their authors, in `.venv`: {packages}."


def _data(manifest: Mapping[str, Any]) -> Iterator[str]:
    if not manifest["data"]:
        yield "Every graph is generated from its seed."
        return
    if manifest["with_data"]:
        yield "The data is included. It is checked before anything runs.\n"
    else:
        yield (
            "The data is not included, and neither are the answers on it: the rows have their "
            "digests.\nPut each file at the path below. It is checked before anything runs. A file "
            f"below `{DATA}/`\nmay also be in `$RRX_DATA_DIR`, and one with an address is "
            "downloaded if it is missing.\n"
        )
    for place, facts in manifest["data"].items():
        yield f"- `{place}`" + f", from {facts['url']}" * bool(facts["url"])
        for name, checksum in facts["sha256"].items():
            yield f"  - SHA-256{f' of `{name}`' * (name != place)}: `{checksum}`"
