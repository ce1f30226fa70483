"""A plug-in that is loaded into this process, and the calls of its functions."""

import inspect
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from rrx.errors import PluginError, RrxError, one_of
from rrx.plugins import user_frames
from rrx.plugins.sources import Sources

REQUIRED = "???"  # stands for an option that has no default, as in YAML


class Kind(NamedTuple):
    """A kind of plug-in: its group of entry points, and the function that it must define."""

    entry_points: str
    function: str
    arguments: tuple[str, ...]  # those before the options


KINDS = {
    "algorithm": Kind("rrx.algorithms", "solve", ("graph", "query", "resources")),
    "dataset": Kind("rrx.generators", "generate", ("seed",)),
}


class Location(NamedTuple):
    """Where a plug-in is, from any working directory."""

    group: str  # one of KINDS
    name: str
    module: str
    attribute: str  # of the module, if an entry point names one
    place: str


class Plugin:
    """A user's algorithm or generator, imported into this process."""

    def __init__(self, origin: Location, sources: Sources | None = None) -> None:
        self.origin, kind = origin, KINDS[origin.group]
        self.sources = sources or sources_of(origin)
        with self.running():
            path = filter(None, origin.attribute.split("."))
            self._holder: Any = reduce(getattr, path, self.sources.load())
        direct = inspect.isfunction(self._holder)
        main: Any = self._holder if direct else self.function(kind.function)
        wanted = f"{kind.function}({', '.join(kind.arguments)}, *, option=default)"
        if main is None:
            raise PluginError(f"{origin.name} must define {wanted}")
        self.main: Callable[..., Any] = main
        signature = inspect.signature(main)
        try:
            bound = signature.bind_partial(*kind.arguments).arguments
        except TypeError:
            raise PluginError(f"{self.where(main)}: it must be {wanted}") from None
        rest = [each for name, each in signature.parameters.items() if name not in bound]
        self.takes_any = any(each.kind is each.VAR_KEYWORD for each in rest)
        self._defaults = {
            each.name: REQUIRED if each.default is each.empty else each.default
            for each in rest
            if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD)
        }
        self.options = {key: _in_a_config(value) for key, value in self._defaults.items()}

    def function(self, name: str) -> Callable[..., Any] | None:
        found = getattr(self._holder, name, None)
        return found if callable(found) else None

    def where(self, function: Callable[..., Any]) -> str:
        code = getattr(inspect.unwrap(function), "__code__", None)
        if code is None or code.co_filename not in self.sources.texts:
            return self.origin.name
        return user_frames.location(code.co_filename, code.co_firstlineno)

    def arguments(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The checked options, with the types that a config loses: 2.0 comes from it as 2."""
        group, name = self.origin[:2]
        for key in () if self.takes_any else options:
            one_of(f"option of {group} {name}", key, self.options)
        arguments: dict[str, Any] = {}
        for key, value in (self.options | dict(options)).items():
            default = self._defaults.get(key)
            if isinstance(value, str) and value == REQUIRED:
                raise RrxError(f"{self.where(self.main)}: {group}.{key} has no default; set it")
            if type(value) is int and isinstance(default, float):
                arguments[key] = float(value)
            elif key in self.options and repr(value) == repr(self.options[key]):
                arguments[key] = default
            else:
                arguments[key] = value
        return arguments

    def call(self, function: Callable[..., Any], /, *values: Any, **keys: Any) -> tuple[Any, str]:
        """Calls a function of the plug-in. Returns its result, and the line that returned it."""
        frames: list[FrameType] = []

        def note(frame: FrameType, *_event: object) -> None:
            frames.append(frame)
            sys.setprofile(None)

        with self.running(function):
            if inspect.isfunction(function) and sys.getprofile() is None:
                sys.setprofile(note)
            result = function(*values, **keys)
        if frames and (frame := frames.pop()).f_code.co_filename in self.sources.texts:
            return result, user_frames.location(frame.f_code.co_filename, frame.f_lineno)
        return result, self.where(function)

    @contextmanager
    def running(self, function: Callable[..., Any] | None = None) -> Iterator[None]:
        """A context for the plug-in's code, which puts the user's line before each error."""
        try:
            with self.sources.active():
                yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            where = user_frames.line_of_error(error, self.sources.texts)
            where = where or (self.where(function) if function else self.origin.name)
            for kind in (TimeoutError, MemoryError):
                if isinstance(error, kind):
                    raise kind(f"{where}: {str(error) or kind.__name__}") from error
            if type(error).__module__ == RrxError.__module__:
                raise type(error)(f"{where}: {error}") from error
            text = error.msg if isinstance(error, SyntaxError) else str(error)
            cause = ": ".join(filter(None, (type(error).__name__, text)))
            raise PluginError(f"{where}: {cause}") from error


def sources_of(origin: Location) -> Sources:
    try:
        return Sources(origin.module, Path(origin.place))
    except OSError as error:
        raise PluginError(f"cannot read {error.filename}: {error.strerror}") from None


def _in_a_config(default: object) -> Any:
    """The default as a config holds it, or None if a config cannot hold it."""
    try:
        text = json.dumps(default)
    except (TypeError, ValueError):
        return None
    return None if "${" in text else json.loads(text)
