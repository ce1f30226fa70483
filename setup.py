"""Maps the top-level folders into the `rrx` package and builds the kernels.

RRX_OPENMP=0 builds without threads; RRX_CHECKED=1 turns Cython's bounds checks on.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

MOUNTED = ("conf", "experiments", "native")
CHECKED = os.environ.get("RRX_CHECKED") == "1"
OPENMP_PROBE = "#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n"


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        if os.environ.get("RRX_OPENMP") != "0" and self.has_openmp():
            for extension in self.extensions:
                extension.extra_compile_args.append("-fopenmp")
                extension.extra_link_args.append("-fopenmp")
        else:
            print("WARNING: no OpenMP; rrx will run on one thread.", file=sys.stderr)
        self.parallel = os.cpu_count()
        super().build_extensions()

    def has_openmp(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text(OPENMP_PROBE)
            flags = ["-fopenmp"]
            try:
                objects = self.compiler.compile([str(probe)], folder, extra_postargs=flags)
                self.compiler.link_executable(objects, "probe", folder, extra_postargs=flags)
            except (CompileError, LinkError):
                return False
        return True


def kernels() -> list[Extension]:
    # Cython finds `rrx.native.x` declarations only under a folder of that name.
    declarations = Path("build/declarations/rrx/native")
    declarations.mkdir(parents=True, exist_ok=True)
    for package in (declarations, declarations.parent):
        (package / "__init__.py").touch()
    for declaration in Path("native").glob("*.pxd"):
        shutil.copy2(declaration, declarations)
    extensions = [
        Extension(
            f"rrx.native.{source.stem}",
            [str(source)],
            include_dirs=["native"],
            depends=sorted(map(str, Path("native").glob("*.h"))),
            extra_compile_args=["-O2", "-g0"],
        )
        for source in sorted(Path("native").glob("*.pyx"))
    ]
    return cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        include_path=["build/declarations"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    )


setup(
    packages=find_packages(include=["rrx", "rrx.*"])
    + [f"rrx.{name}" for name in find_packages(include=[f"{top}*" for top in MOUNTED])],
    package_dir={"rrx": "rrx"} | {f"rrx.{top}": top for top in MOUNTED},
    package_data={
        "": ["py.typed", "*.pyi", "**/*.yaml", "**/*.csv", "**/*.html", "**/*.css", "**/*.txt"]
    },
    include_package_data=False,
    ext_modules=kernels(),
    cmdclass={"build_ext": BuildKernels},
)
