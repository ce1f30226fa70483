"""A table, and its Markdown, CSV and LaTeX forms. Text stays text in each."""

import csv
import io
import re
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from rrx.experiments.rendering.wording import Entry, Phrase, Printed, plain, remark, text
from rrx.experiments.runs import Estimate


@dataclass(frozen=True)
class Table:
    """A table that the report shows, and writes as `name`.md, .csv and .tex.

    `title` is its caption, `header` names the columns, and `notes` are sentences below it. Each of
    `rows` has an entry for each column: a text, a number, an `Estimate`, or None for a blank.

    If `grouped`, rows with the same first entry belong together; if `folded`, the page shows it on
    a click. The report fills in the `context`: scale, hardware and cuts.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    notes: Sequence[str] = ()
    grouped: bool = False
    folded: bool = False
    context: Sequence[str] = ()

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers, and so is set to the right."""
        return [
            any(_is_numeric(row[column]) for row in self.rows) for column in range(len(self.header))
        ]

    def shown(self) -> list[tuple[bool, list[str]]]:
        """Each row as text, and whether it opens a group, whose name then shows once."""
        lines = []
        for index, row in enumerate(self.rows):
            texts = [text(entry) for entry in row]
            opens = self.grouped and (index == 0 or row[0] != self.rows[index - 1][0])
            lines.append((opens, texts if opens or not self.grouped else ["", *texts[1:]]))
        return lines

    def split(self, entry: str) -> tuple["Table", "Table"]:
        """The table without, and with only, the rows or groups that have `entry`."""
        marked = {row[0] for row in self.rows if self.grouped and entry in row}
        apart = [entry in row or (self.grouped and row[0] in marked) for row in self.rows]
        rest, found = (
            [row for row, mark in zip(self.rows, apart, strict=True) if mark == side]
            for side in (False, True)
        )
        return replace(self, rows=rest), replace(self, rows=found)


def as_csv(table: Table) -> str:
    """The header and rows of `table` as CSV, with numbers unrounded.

    A column of numbers holds nothing else. What the table says beside them, such as that one is a
    lower bound, is in further columns at the end: that of `Time` is `Time, note`.
    """
    columns: list[list[Entry]] = []
    further: list[list[Entry]] = []
    numeric = table.numeric
    for index, head in enumerate(map(plain, table.header)):
        entries = [row[index] for row in table.rows]
        parts = [_value_and_remarks(entry, numeric[index]) for entry in entries]
        remarks = [each for _, each in parts]
        columns.append([head, *(value for value, _ in parts)])
        for name in dict.fromkeys(name for each in remarks for name in each):
            further.append([f"{head}, {name}", *(each.get(name) for each in remarks)])
    out = io.StringIO()
    rows = zip(*columns, *further, strict=True)
    csv.writer(out, lineterminator="\n").writerows([map(_csv_field, row) for row in rows])
    return out.getvalue()


def _is_numeric(entry: Entry) -> bool:
    value = entry.value if isinstance(entry, Phrase) else entry
    return value is not None and type(value) is not str


def _value_and_remarks(entry: Entry, among_numbers: bool) -> tuple[Entry, Mapping[str, Entry]]:
    if isinstance(entry, Estimate):
        return entry.value, {"note": remark(entry)}
    if isinstance(entry, Phrase) and (_is_numeric(entry) or not among_numbers):
        return entry.value, entry.more
    if isinstance(entry, Printed) and re.fullmatch(r"[\d.]+", entry):
        return entry, {}
    return (None, {"note": entry}) if among_numbers and isinstance(entry, str) else (entry, {})


def _csv_field(entry: Entry) -> str:
    field = text(entry, digits=True)
    # A spreadsheet would run such text as a formula.
    formula = isinstance(entry, str) and field.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{field}" if formula else field


def as_markdown(table: Table) -> str:
    """`table` as Markdown, with its title and notes."""

    def line(entries: Sequence[str]) -> str:
        return f"| {' | '.join(map(_markdown, entries))} |"

    rule = "|" + "|".join("---:" if numeric else "---" for numeric in table.numeric) + "|"
    grid = "\n".join([line(table.header), rule, *(line(entries) for _, entries in table.shown())])
    notes = map(_markdown, [*table.notes, *table.context])
    return "\n\n".join([f"# {_markdown(table.title)}", grid, *notes]) + "\n"


def _markdown(words: str) -> str:
    # An underscore between letters starts no emphasis, and keys read better without the escape.
    special = r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(special, r"\\\g<0>", " ".join(words.split()))


_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
    "Δ": r"$\Delta$",
    "δ": r"$\delta$",
    "τ": r"$\tau$",
    "α": r"$\alpha$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "≠": r"$\neq$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "−": "$-$",
    "–": "--",
}
_LATEX_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_LATEX_LETTERS = "ßæÆøØłŁœŒ§µ°±"
_LATEX_OPENING = r"""% Compiles alone, or by \input in a document that loads booktabs and longtable.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\rrxopen{}\def\rrxclose{}
\else
  \def\rrxopen{\documentclass{article}\usepackage[a4paper,landscape,margin=12mm]{geometry}
    \usepackage{booktabs,longtable}\pagestyle{empty}\begin{document}}
  \def\rrxclose{\end{document}}
\fi
\rrxopen
\begingroup\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}"""


def as_latex(table: Table) -> str:
    """`table` as LaTeX, for a paper that loads booktabs and longtable."""
    sides = ["r" if numeric else "l" for numeric in table.numeric]
    heads = [
        rf"\shortstack[{side}]{{" + r"\\".join(map(_latex, textwrap.wrap(head, 14))) + "}"
        for side, head in zip(sides, table.header, strict=True)
    ]
    head = r"\toprule " + " & ".join(heads) + r" \\ \midrule"
    lines = [
        _LATEX_OPENING,
        rf"\begin{{longtable}}{{{''.join(sides)}}}",
        rf"\caption{{{_latex(table.title)}}} \\",
        rf"{head} \endfirsthead",
        rf"{head} \endhead",
    ]
    for index, (opens, entries) in enumerate(table.shown()):
        gap = r"\addlinespace " if opens and index else ""
        lines.append(gap + " & ".join(map(_latex, entries)) + r" \\")
    lines += [r"\bottomrule", r"\end{longtable}"]
    lines += [rf"\noindent {_latex(note)}\par" for note in [*table.notes, *table.context]]
    return "\n".join([*lines, r"\endgroup", r"\rrxclose", ""])


def _latex(words: str) -> str:
    return "".join(map(_latex_character, unicodedata.normalize("NFC", " ".join(words.split()))))


def _latex_character(char: str) -> str:
    """pdflatex stops at a character that its fonts lack, so such a one shows as its code."""
    if char in _LATEX:
        return _LATEX[char]
    base, *marks = list(unicodedata.normalize("NFD", char))
    accented = base.isascii() and len(marks) == 1 and marks[0] in _LATEX_ACCENTS and char < "ƀ"
    if " " <= char <= "~" or accented or char in _LATEX_LETTERS:
        return char
    return f"(U+{ord(char):04X})"
