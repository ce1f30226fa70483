"""Finds the feed in a folder or an archive, however deep it lies in folders and zip files."""

import os
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path, PurePosixPath

from rrx.errors import RrxError
from rrx.readers import limits
from rrx.readers.formats.gtfs.feed import Feed, joined
from rrx.readers.keys import Keys
from rrx.readers.unpack import Package

_MARK = "stop_times.txt"
_MOST_NESTED_ZIPS = 3  # a zip file can hold itself
_MOST_OPENED_ZIPS = 100


def find_feed(package: Package, keys: Keys) -> Feed | None:
    """The feed in `package` that `keys` pick, or None if they ask for another kind of file."""
    if keys.format not in (None, "gtfs"):
        return None
    members = package.members or []
    own = any(PurePosixPath(name).name == _MARK for name in members)
    if keys.format is None and not own and _has_table(package, keys.member):
        return None
    found = dict(_feeds(package, keys.encoding, PurePosixPath(), 0, iter(range(_MOST_OPENED_ZIPS))))
    wanted = "*" if keys.member is None else str(keys.member).strip("/")
    chosen = [
        name
        for name in found
        if name == wanted or any(fnmatchcase(f"/{name}/", f"*/{wanted}/{end}") for end in ("", "*"))
    ]
    if len(chosen) == 1:
        return found[chosen[0]]
    if not chosen and keys.format is None:
        return None
    if not found:
        cause = "it has no " + _MARK if package.members is not None else "give its zip or folder"
        raise RrxError(f"{package.path} is not a GTFS feed: {cause}")
    problem = "holds several feeds" if chosen else f"has no feed '{wanted}'"
    choices = ", ".join((chosen or list(found))[:10])
    raise RrxError(f"{package.path} {problem}; set dataset.member to one of {choices}")


def nested(folder: Path) -> list[Path]:
    """The folders and zip files below `folder` that may be its feed, unless it is one itself."""
    found: list[Path] = []
    for place, folders, files in islice(os.walk(folder), limits.MAX_MEMBERS):
        folders[:] = [] if _MARK in files else sorted(filter(_is_shown, folders))
        if _MARK not in files:
            found += [Path(place, name) for name in sorted(filter(_is_zip, files))]
        elif Path(place) != folder:
            found.append(Path(place))
    return found


def _has_table(package: Package, member: object) -> bool:
    """Whether there is one obvious file to read, which no feed further down displaces."""
    try:
        return package.members is None or not _is_zip(package.choose(member))
    except RrxError:
        return False


def _feeds(
    package: Package, encoding: str | None, at: PurePosixPath, depth: int, budget: Iterator[int]
) -> Iterator[tuple[str, Feed]]:
    """Each feed with its place. Where a package has a feed, its zip files are not opened."""
    members = [name for name in package.members or () if _is_shown(name)]
    places = [path.parent for path in map(PurePosixPath, members) if path.name == _MARK]
    for place in places:
        # A lone feed may have its tables in several folders; those beside the mark come last.
        beside = [name for name in members if PurePosixPath(name).parent == place]
        yield (
            str(at / place),
            Feed(package, (members if len(places) == 1 else []) + beside, encoding),
        )
    if places or depth > _MOST_NESTED_ZIPS:
        return
    if package.kind == "folder":
        inner = [path.relative_to(package.path).as_posix() for path in nested(package.path)]
    else:
        inner = list(filter(_is_zip, members))
    for name in inner:
        if next(budget, None) is None:
            raise RrxError(
                f"{package.path} holds too many zip files or feeds; unpack the one to read"
            )
        packed = None if package.kind == "folder" else joined(name, package.content(name).blocks())
        inside = Package(package.path / name, packed)
        yield from _feeds(inside, encoding, at / name, depth + 1, budget)


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip") and _is_shown(name)


def _is_shown(name: str) -> bool:
    return not any(part.startswith(("__MACOSX", ".")) for part in PurePosixPath(name).parts)
