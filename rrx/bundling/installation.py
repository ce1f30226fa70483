"""What installs this very rrx elsewhere: a wheel, its source, and the versions of all it needs."""

import base64
import hashlib
import io
import json
import sys
import sysconfig
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import import_module, metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import rrx
from rrx.plugins.sources import imported

_MOUNTED = ("conf", "experiments", "native")  # in a checkout, these lie beside the package
_INSTALLED = (".py", ".pyi", ".typed", ".yaml", ".csv", ".html")
_NATIVE_SOURCES = (".pyx", ".pxd", ".h")
_PROJECT_FILES = ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE")


def wheel() -> tuple[str, bytes]:
    """The name and content of a wheel with the running rrx, its compiled kernels included."""
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    tag, name = f"{python}-{python}{sys.abiflags}-{platform}", f"rrx-{rrx.__version__}"
    endings = (*_INSTALLED, sysconfig.get_config_var("EXT_SUFFIX"))
    contents = {
        f"rrx/{place}": path.read_bytes()
        for place, path in _package_files()
        if path.name.endswith(endings)
    }
    installed = metadata.distribution("rrx")
    texts = {
        "METADATA": installed.read_text("METADATA") or installed.read_text("PKG-INFO"),
        "entry_points.txt": installed.read_text("entry_points.txt"),
        "licenses/LICENSE": installed.read_text("licenses/LICENSE"),
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: rrx\nRoot-Is-Purelib: false\nTag: {tag}\n",
    }
    contents |= {f"{name}.dist-info/{file}": text.encode() for file, text in texts.items() if text}
    record = [f"{file},sha256={_hash(data)},{len(data)}\n" for file, data in contents.items()]
    record.append(f"{name}.dist-info/RECORD,,\n")
    contents[f"{name}.dist-info/RECORD"] = "".join(record).encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for file, data in contents.items():
            archive.writestr(file, data)
    return f"{name}-{tag}.whl", buffer.getvalue()


def source() -> dict[str, Path]:
    """The files from which pip builds rrx; none unless it runs from a checkout."""
    root = Path(rrx.__file__).parents[1]
    if not all((root / name).exists() for name in (*_PROJECT_FILES, *_MOUNTED)):
        return {}
    paths = [path for _, path in _package_files() if path.suffix in (*_INSTALLED, *_NATIVE_SOURCES)]
    paths += [root / name for name in _PROJECT_FILES]
    return {path.relative_to(root).as_posix(): path for path in paths}


def origin(name: str) -> str | None:
    """Where a package was installed from, in pip's words; None for a package index."""
    facts = json.loads(metadata.distribution(name).read_text("direct_url.json") or "{}")
    scheme, _, rest = str(facts.get("url", "")).partition("://")
    host, slash, path = rest.partition("/")
    # conda builds its packages from a folder, but they are those of the index.
    if not rest or (metadata.distribution(name).read_text("INSTALLER") or "").strip() == "conda":
        return None
    url = f"{scheme}://{host.rpartition('@')[2]}{slash}{path}"  # without a user and a password
    vcs = facts.get("vcs_info")
    return f"{vcs['vcs']}+{url}@{vcs['commit_id']}" if vcs else url


def requirements(scripts: Iterable[Path], modules: Iterable[str]) -> tuple[list[str], list[str]]:
    """The packages that rrx, the Python `scripts` and the `modules` need, at their versions here.

    Returns:
        The lines for pip, and the packages that were installed from a folder of this machine.
    """
    tops = {name.partition(".")[0] for file in scripts for name in imported(file.read_bytes(), "")}
    providers = metadata.packages_distributions() if (tops := tops | {*modules}) else {}
    waiting = [Requirement(name) for top in tops for name in providers.get(top, ())]
    waiting += [Requirement("rrx"), *map(Requirement, _with_entry_points(modules))]
    versions: dict[str, str] = {}
    seen: set[tuple[str, str]] = set()
    for wanted in waiting:  # which grows meanwhile
        name = str(canonicalize_name(wanted.name))
        for extra in {(name, each) for each in ("", *wanted.extras)} - seen:
            seen.add(extra)
            with suppress(metadata.PackageNotFoundError):
                versions[name] = metadata.version(name)
                needs = map(Requirement, metadata.requires(name) or ())
                waiting += [
                    it for it in needs if not it.marker or it.marker.evaluate({"extra": extra[1]})
                ]
    lines, local = [], []
    for name in sorted(versions.keys() - {"rrx"}):
        if (url := origin(name)) is not None and "file://" in url:
            local.append(f"{name} {versions[name]}")
        else:
            lines.append(f"{name} @ {url}" if url else f"{name}=={versions[name]}")
    return lines, local


def _with_entry_points(modules: Iterable[str]) -> set[str]:
    """The packages that offer these modules. One that is editable does not list its files."""
    return {
        point.dist.name
        for group in ("rrx.algorithms", "rrx.generators")
        for point in metadata.entry_points(group=group)
        if point.dist and point.module.partition(".")[0] in modules
    }


def _package_files() -> Iterator[tuple[str, Path]]:
    """Each file of the package, with its path below `rrx/` once installed."""
    folders = {"": rrx} | {f"{name}/": import_module(f"rrx.{name}") for name in _MOUNTED}
    for prefix, module in folders.items():
        top = Path(str(module.__file__)).parent
        for path in sorted(filter(Path.is_file, top.rglob("*"))):
            if prefix or path.relative_to(top).parts[0] not in _MOUNTED:
                yield prefix + path.relative_to(top).as_posix(), path


def _hash(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
