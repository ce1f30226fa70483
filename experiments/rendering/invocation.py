"""Where a stored experiment came from, and so where the user's files for it are."""

import shlex
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from rrx.experiments.rendering.renderers import is_renderer


@dataclass(frozen=True)
class Invocation:
    """The `words` of the command that ran an experiment, and the `folder` in which it did."""

    words: tuple[str, ...]
    folder: Path

    @classmethod
    def of(cls, plan: Mapping[str, Any], results_dir: Path) -> "Invocation":
        """Its folder is the plan's, or the current one if the project was moved or copied here."""
        try:
            words = tuple(shlex.split(plan["command"]))
        except ValueError:
            words = ()
        recorded = cls(words, Path(str(plan.get("folder", "."))).resolve())

        def merit(origin: Invocation) -> tuple[bool, ...]:
            has_store = results_dir.resolve().is_relative_to(origin.folder)
            return origin.file is not None, has_store, origin.folder.is_dir()

        return max([recorded, replace(recorded, folder=Path.cwd())], key=merit)

    @property
    def choice(self) -> str:
        """What followed `experiment=`."""
        return next((it.partition("=")[2] for it in self.words if it.startswith("experiment=")), "")

    def values_of(self, flag: str) -> tuple[str, ...]:
        return tuple(value for word, value in pairwise(self.words) if word == flag)

    @property
    def file(self) -> Path | None:
        """The experiment's YAML file, if it is the user's own and at hand."""
        folders = self.values_of("--config-dir")
        places = [Path(each, "experiment", f"{self.choice}.yaml") for each in folders]
        places = [Path(self.choice)] if self.choice.endswith(".yaml") else places
        return next((self.folder / it for it in places if (self.folder / it).is_file()), None)

    def renderer(self, name: str, results_dir: Path) -> Path | None:
        """The user's renderer: NAME.py beside NAME.yaml, or in their folder `experiments`."""
        places = [] if self.file is None else [self.file.with_suffix(".py")]
        for root in (".", *self.values_of("--config-dir")):
            stems = dict.fromkeys([name, name.replace("-", "_")])
            places += [self.folder / root / "experiments" / f"{stem}.py" for stem in stems]
        packaged, store = Path(__file__).resolve().parents[1], results_dir.resolve()
        for file in (place.resolve() for place in places if is_renderer(place)):
            if file.is_relative_to(store) and store != Path.cwd():  # a store may be a stranger's
                warnings.warn(f"{file} is not loaded, as it lies within results_dir", stacklevel=1)
            elif not file.is_relative_to(packaged):
                return file
        return None
