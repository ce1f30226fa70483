"""Imports a plug-in's modules apart from all others, from the text that its digest covers.

Python's own import would serve a stale .pyc, keep a module after an edit, and mix up the
`helper.py` of two folders. So the modules are in `sys.modules` only while the plug-in runs.
"""

import ast
import hashlib
import sys
import sysconfig
import threading
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, suppress
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

SCRIPT = "rrx_plugin"  # the module name of a plug-in that is a file
_STANDARD = Path(sysconfig.get_path("stdlib"))
_TURNS = threading.RLock()  # `sys.modules` is shared by all threads


class _TextLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, text: bytes) -> None:
        super().__init__(name, path)
        self._text = text

    def get_code(self, fullname: str) -> CodeType:
        return compile(self._text, self.path, "exec", dont_inherit=True)


class Sources:
    """The source files of a plug-in: the module `main`, and its imports that are the user's own.

    `place` is the file if `main` is SCRIPT, and else the file or folder of its top-level package.
    """

    def __init__(self, main: str, place: Path) -> None:
        self.main, self.place = main, place
        self.texts: dict[str, bytes] = {}  # by file
        self._names: set[str] = set()
        self._mentioned = [main]
        self._path = sys.path[:]  # its own, as a script may add to it
        self._modules: dict[str, ModuleType] = {}
        self._active = False
        invalidate_caches()
        self._read_ahead()

    def digests(self) -> dict[str, str]:
        return {file: hashlib.sha256(text).hexdigest() for file, text in self.texts.items()}

    def edited(self) -> bool:
        """Whether a Python file has changed. A process cannot load a compiled one again."""
        scripts = [file for file in self.texts if file.endswith(".py")]
        try:
            return any(Path(file).read_bytes() != self.texts[file] for file in scripts)
        except OSError:
            return True

    def load(self) -> ModuleType:
        with self.active():
            module = import_module(self.main)
            self._read_ahead()
        return module

    @contextmanager
    def active(self) -> Iterator[None]:
        with _TURNS:
            if self._active:
                yield
                return
            hidden, path, sys.path[:] = self._withdraw(), sys.path[:], self._path
            sys.modules.update(self._modules)
            sys.meta_path.insert(0, self)
            self._active = True
            try:
                with chdir("."):  # back to it, should the plug-in leave
                    yield
            finally:
                self._active = False
                sys.meta_path.remove(self)
                self._modules, self._path, sys.path[:] = self._withdraw(), sys.path[:], path
                sys.modules.update(hidden)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Python's hook for imports. None leaves a module to its ordinary finders."""
        top = name.partition(".")[0]
        if top == "rrx" or top in sys.stdlib_module_names:
            return None
        if name == SCRIPT:
            spec = spec_from_file_location(name, self.place)
        else:
            spec = PathFinder.find_spec(name, path or [str(self.place.parent), *sys.path])
        if spec is None:
            return None
        if not self._owns(spec.origin or next(iter(spec.submodule_search_locations or ()))):
            return None
        self._names.add(name)
        if spec.origin is not None:
            if spec.origin not in self.texts:
                self.texts[spec.origin] = Path(spec.origin).read_bytes()
                self._mentioned += imported(self.texts[spec.origin], spec.parent or "")
            if isinstance(spec.loader, SourceFileLoader):
                spec.loader = _TextLoader(name, spec.origin, self.texts[spec.origin])
        return spec

    def _withdraw(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self._names if name in sys.modules}

    def _owns(self, file: str) -> bool:
        path = Path(file)
        installed = {"site-packages", "dist-packages"} & {*path.parts}
        return path.is_relative_to(self.place) or not (installed or path.is_relative_to(_STANDARD))

    def _read_ahead(self) -> None:
        """Reads the modules that functions will import later, as the digest needs them now."""
        for name in self._mentioned:  # which grows meanwhile
            self._find(name)

    def _find(self, name: str) -> None:
        parts = name.split(".")
        path: list[str] = []
        for depth in range(1, len(parts) + 1):
            try:
                spec = self.find_spec(".".join(parts[:depth]), path)
            except KeyError:  # a folder with no __init__.py asks for its parent, not yet imported
                folders = [Path(folder, parts[depth - 1]) for folder in path]
                path = [str(folder) for folder in folders if folder.is_dir()]
                continue
            if spec is None or not (path := list(spec.submodule_search_locations or ())):
                return


def imported(text: bytes, package: str) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # a compiled module, or the import will complain
        for node in ast.walk(ast.parse(text)):
            match node:
                case ast.Import(names):
                    yield from (alias.name for alias in names)
                case ast.ImportFrom(module, names, level):
                    above = package.rsplit(".", level - 1)[0] if level else ""
                    for alias in names:
                        yield ".".join(filter(None, (above, module, alias.name)))
                case ast.Call(function, [ast.Constant(str(name)), *_]):
                    if ast.unparse(function).endswith(("import_module", "__import__")):
                        yield name
