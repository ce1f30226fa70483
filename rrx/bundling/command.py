"""The commands `rrx bundle` and `rrx rerun`: their keys, and what they print."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rrx.errors import RrxError, file_path, flag, one_of
from rrx.runner.command.commands import results_folder
from rrx.runner.configs.overrides import parse
from rrx.runner.console import counted
from rrx.runner.execution.supervisor import Worker


def bundle(words: Sequence[str]) -> int:
    """Runs `rrx bundle`."""
    from rrx.bundling.packing import pack

    keys = _keys(
        "bundle", words, ("results_dir", "to", "experiment", "data", "data_dir", "include")
    )
    target = file_path("to", keys.get("to", ""))
    if target.suffix != ".zip":
        raise RrxError("say where the bundle goes, as in rrx bundle to=artifact.zip")
    with_data = flag("data", parse(f"data={keys.get('data', 'false')}", False).values[0])
    manifest = pack(
        results_folder(file_path("results_dir", keys.get("results_dir", "results"))),
        target,
        _listed(keys.get("experiment")),
        with_data,
        _data_dir(keys),
        [file_path("include", each) for each in _listed(keys.get("include"))],
    )
    cells = {cell["cell"] for batch in manifest["batches"] for cell in batch["cells"]}
    size = target.stat().st_size / 2**20
    print(f"Wrote {target} ({size:.1f} MiB), with {counted(len(cells), 'cell')} to run again.")
    if manifest["data"] and not with_data:
        print("It holds checksums of the data, but not the data; data=true adds that.")
    return 0


def rerun(words: Sequence[str], worker: Worker) -> int:
    """Runs `rrx rerun`."""
    from rrx.bundling.rerunning import rerun

    has_folder = bool(words) and ("=" not in words[0] or Path(words[0]).is_dir())
    keys = _keys("rerun", words[has_folder:], ("data_dir",))
    return rerun(Path(words[0] if has_folder else ".").resolve(), _data_dir(keys), worker)


def _keys(command: str, words: Sequence[str], known: Sequence[str]) -> dict[str, Any]:
    keys = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals or not value:
            raise RrxError(f"'{word}' is not of the form key=value; see rrx --help")
        keys[one_of(f"key of rrx {command}", key, known)] = value
    return keys


def _listed(text: str | None) -> list[str]:
    """The items of `a,b` or `[a,b]`, unless the whole text is the name of a file."""
    if text is None:
        return []
    return [text] if Path(text).exists() else [it.strip() for it in text.strip("[]").split(",")]


def _data_dir(keys: dict[str, Any]) -> str | None:
    return str(file_path("data_dir", keys["data_dir"]).absolute()) if "data_dir" in keys else None
