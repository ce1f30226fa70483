"""Maps the top-level folders into the `rrx` package and builds the kernels.

RRX_OPENMP=0 builds without threads; RRX_CHECKED=1 turns Cython's bounds checks on.
"""

import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

MOUNTED = ("conf", "experiments", "native")
NATIVE = Path("native")
# Cython's support code, compiled once in place of once for each kernel.
SHARED = "rrx.native._cython"
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
CHECKED = os.environ.get("RRX_CHECKED") == "1"
OPTIMISATION = ["-Og", "-g1"] if CHECKED else ["-O2", "-g0"]
HOMEBREW_LIBOMP = ("/opt/homebrew/opt/libomp", "/usr/local/opt/libomp")
OPENMP_PROBE = "#include <omp.h>\nint probe(void) { return omp_get_max_threads(); }\n"


class BuildKernels(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        if self.inplace:
            # pip would build in a new folder each time, and so compile every kernel again.
            self.build_lib = self.build_temp = "build/inplace"

    def build_extensions(self) -> None:
        translate(self.extensions)
        wanted = os.environ.get("RRX_OPENMP") != "0"
        if wanted and (flags := openmp_flags(self.compiler, sys.platform)):
            for extension in self.extensions:
                extension.extra_compile_args += flags[0]
                extension.extra_link_args += flags[1]
        else:
            self.warn("no OpenMP: rrx will run on one thread. See docs/install.md.")
        settings = self.record_settings()
        for extension in self.extensions:
            extension.depends = [*extension.depends, settings]
        # Largest first, so that the cores finish together.
        self.extensions.sort(key=lambda extension: -Path(extension.sources[0]).stat().st_size)
        self.parallel = CORES
        super().build_extensions()

    def record_settings(self) -> str:
        """A file that changes with the compiler and its flags, so that those cause a rebuild."""
        settings = repr([self.compiler.compiler_so, self.extensions[0].extra_compile_args])
        record = Path(self.build_temp, "settings.txt")
        if not record.exists() or record.read_text() != settings:
            record.parent.mkdir(parents=True, exist_ok=True)
            record.write_text(settings)
        return str(record)


def openmp_flags(compiler: Any, platform: str) -> tuple[list[str], list[str]] | None:
    """The flags to compile and to link with OpenMP, or None if the compiler has none."""
    choices = [(["-fopenmp"], ["-fopenmp"])]
    if platform == "darwin":  # Apple's clang knows the pragmas, but has no driver flag or runtime
        apple = ["-Xpreprocessor", "-fopenmp"]
        choices.append((apple, ["-lomp"]))
        for home in HOMEBREW_LIBOMP:
            choices.append(([*apple, f"-I{home}/include"], [f"-L{home}/lib", "-lomp"]))
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text(OPENMP_PROBE)
        for compiling, linking in choices:
            with suppress(CompileError, LinkError):
                objects = compiler.compile([str(probe)], folder, extra_postargs=compiling)
                compiler.link_shared_object(objects, "probe.so", folder, extra_postargs=linking)
                return compiling, linking
    return None


def kernels() -> list[Extension]:
    sources = {
        ".".join(("rrx", *path.with_suffix("").parts)): [str(path)]
        for path in sorted(NATIVE.rglob("*.pyx"))
    }
    return [
        Extension(
            name,
            files,
            include_dirs=[str(NATIVE)],
            depends=sorted(map(str, NATIVE.rglob("*.h"))),
            extra_compile_args=[*OPTIMISATION, "-Wno-unused-function"],
        )
        for name, files in (sources | {SHARED: []}).items()
    ]


def translate(extensions: list[Extension]) -> None:
    """Replaces the Cython sources of each extension by C."""
    # Cython finds `rrx.native.x` declarations only under a folder of that name.
    declarations = Path("build/declarations/rrx")
    shutil.rmtree(declarations, ignore_errors=True)  # a deleted one must not linger
    for source in (*NATIVE.rglob("__init__.py"), *NATIVE.rglob("*.pxd")):
        (declarations / source.parent).mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, declarations / source)
    (declarations / "__init__.py").touch()
    translated = cythonize(
        extensions,
        build_dir="build/c-checked" if CHECKED else "build/c",
        include_path=["build/declarations"],
        nthreads=CORES,
        quiet=True,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
            "show_performance_hints": not CHECKED,
        },
    )
    sources = {extension.name: extension.sources for extension in translated}
    for extension in extensions:
        extension.sources = sources[extension.name]


# Cython's worker processes import this file again on systems that do not fork.
if __name__ == "__main__":
    setup(
        packages=find_packages(include=["rrx", "rrx.*"])
        + [f"rrx.{name}" for name in find_packages(include=[f"{top}*" for top in MOUNTED])],
        package_dir={"rrx": "rrx"} | {f"rrx.{top}": top for top in MOUNTED},
        package_data={"": ["py.typed", "*.pyi", "**/*.yaml", "**/*.csv", "**/*.html"]},
        include_package_data=False,
        ext_modules=kernels(),
        cmdclass={"build_ext": BuildKernels},
    )
