"""The command of an outside program: its words, its placeholders, and the files of its code."""

import os
import re
import shlex
import shutil
from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path

from rrx.errors import RrxError, one_of

PLACEHOLDERS = ("graph", "source", "delta", "k", "min_wait", "strict", "seed", "threads")
EXAMPLE = "./mine {graph} {source} {delta} {k}"

_BRACES = re.compile(r"\{(\{\w+\}|[A-Za-z_]+)\}")  # doubled braces stand for themselves


class Command:
    """A command, split into `words` at the spaces outside quotes. No shell ever sees it."""

    def __init__(self, text: object) -> None:
        if not isinstance(text, str) or not text.strip():
            given = "" if text is None else f", not {text!r:.60}"
            raise RrxError(f'algorithm.command must be a text such as "{EXAMPLE}"{given}')
        try:
            words = shlex.split(text)
        except ValueError as error:
            raise RrxError(f"algorithm.command: {str(error).lower()} in {text}") from None
        if "\0" in text:
            raise RrxError("algorithm.command holds a null character")
        self.words = [os.path.expanduser(word) for word in words]  # noqa: PTH111 (Path's raises)
        self.placeholders = {name for word in words for name in _placeholders(word)}
        for name in sorted(self.placeholders):
            one_of("placeholder in algorithm.command", name, PLACEHOLDERS)
        self._leading = [*takewhile(lambda word: not _placeholders(word), self.words)]
        if not self._leading:
            raise RrxError(f'algorithm.command must begin with a program, as in "{EXAMPLE}"')

    @property
    def name(self) -> str:
        """What messages call the program: the last of its files, which is the script if any."""
        return self.words[max(self.files(), default=0)]

    def files(self) -> dict[int, Path]:
        """The files that count as the program's code, by the position of the word for each.

        They are the program, and the files named before the first placeholder, such as the script
        that an interpreter is given. Later words may name files that the program writes.
        """
        paths = [shutil.which(self.words[0]) or self.words[0], *self._leading[1:]]
        return {at: Path(path) for at, path in enumerate(paths) if os.path.isfile(path)}  # noqa: PTH113

    def filled(self, values: Mapping[str, object]) -> list[str]:
        """The words to run, with `values` in the place of the placeholders."""
        program = self.words[0]
        if os.sep not in program and shutil.which(program) is None:
            hint = f"; write ./{program} for the file here" if 0 in self.files() else ""
            raise RrxError(f"algorithm.command: there is no {program} on the PATH{hint}")
        if 0 not in self.files():
            raise RrxError(f"algorithm.command: there is no file {program}")
        return [_BRACES.sub(lambda m: str(values.get(m[1], m[1])), word) for word in self.words]


def _placeholders(word: str) -> list[str]:
    return [name for name in _BRACES.findall(word) if not name.startswith("{")]
