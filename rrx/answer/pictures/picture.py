"""Where an answer is drawn: on a figure of its own, or on the caller's axes."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec, SubplotSpec
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox

from rrx.answer.pictures.fonts import avoid_type_3
from rrx.errors import RrxError

SMALLEST_FONT = 6.0  # points

# In inches.
_WIDTH, _NARROW, _SIZES = 9.0, 5.5, (1, 100)
_MARGINS = 1.5  # above and below the panels together: a title, an axis and a note
_LEGEND = 0.35  # above the caller's axes
_STACKED = 1.0  # for each panel that would stand beside another
_AXES_SHARE = 0.775  # of a figure's width, in matplotlib's default layout
_LETTER = 0.58  # its width, as a share of the font's size
_NOTE_LETTERS, _NOTE_COLOR = 480, "#555555"


class AnswerFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


class Picture:
    """The panels of one answer, and what surrounds them. The arguments are those of `Answer.plot`.

    Attributes:
        width: In inches, labels included.
        narrow: Whether that is about one column of a paper.
        font: The size of its labels, in points.
    """

    def __init__(self, ax: Any = None, size: Any = None) -> None:
        self._given: list[Axes | None] = []
        if ax is None:
            self.width, self._height = checked_size(size)
            self.figure: Figure = AnswerFigure(dpi=120, layout="constrained")
            self.figure.set_size_inches(self.width, self._height or max(self.width / 2, 2.7))
        else:
            if size is not None:
                raise RrxError("size is that of a new figure, so it cannot be given with ax")
            self._given = _checked_axes(ax)
            first = next(axes for axes in self._given if axes is not None)
            self.figure = first.figure.figure  # the whole figure, if the axes are in a subfigure
            self.width = first.bbox.width / self.figure.dpi / _AXES_SHARE
            self._height = self.figure.get_figheight()
        self.narrow = self.width < _NARROW
        self.font = 7.0 if self.narrow else 10.0
        self._panels = [axes for axes in self._given if axes is not None]
        self._added, self._stacked_inches = 0, 0.0
        self._handles: Sequence[Artist] = ()

    def subplots(self, nrows: int = 1, ncols: int = 1, **options: Any) -> Any:
        """The panels, as `Figure.subplots` gives them. A caller's single axes get the last."""
        count = nrows * ncols
        if self._given:
            panels = [self._given_panel(at, count, at == count - 1) for at in range(count)]
        else:
            panels = self._panels = [*np.ravel(self.figure.subplots(nrows, ncols, **options))]
        grid = np.array([*map(self._styled, panels)]).reshape(nrows, ncols)
        return panels[0] if count == 1 else grid.squeeze()

    def add_gridspec(self, nrows: int, ncols: int) -> GridSpec:
        """A grid for `add_subplot`. In a narrow figure, its panels are one above the other."""
        if self.narrow and not self._given:
            self._stacked_inches = _STACKED * (nrows * ncols - nrows)
            nrows, ncols = nrows * ncols, 1
        return GridSpec(nrows, ncols, self.figure)

    def add_subplot(self, place: SubplotSpec) -> Axes:
        """The panel at a `place` of the grid. A caller's single axes get the last that is added."""
        nrows, ncols, at, _ = place.get_geometry()
        self._added += 1
        if self._given:
            return self._styled(self._given_panel(at, nrows * ncols, self._added == nrows * ncols))
        self._panels.append(self.figure.add_subplot(place))
        return self._styled(self._panels[-1])

    def stacked(self, *heights: float) -> tuple[list[Axes], float]:
        """Panels one above the other, so many inches high if they may be, and the last's height."""
        ratios = heights
        if self._height is None:
            self.set_figheight(sum(heights) + (0.8 if self.narrow else _MARGINS))
        else:
            ratios = (*[1] * (len(heights) - 1), 3)
        panels = [*np.ravel(self.subplots(len(heights), sharex=True, height_ratios=ratios))]
        if self._given:
            legend = _LEGEND * (panels[-1] is self._panels[0])
            return panels, panels[-1].bbox.height / panels[-1].figure.dpi - legend
        if self._height is None:
            return panels, heights[-1]
        return panels, (self._height - _MARGINS) * ratios[-1] / sum(ratios)

    def shows(self, axes: Axes) -> bool:
        """Whether the caller has not left this panel out."""
        return axes in self._panels

    def set_figheight(self, inches: float) -> None:
        """Sets the figure's height, unless the caller has."""
        if self._height is None:
            self.figure.set_figheight(inches)

    def leave_empty(self) -> None:
        """Leaves room only for the texts, for an answer without rows."""
        self.set_figheight(1.2)
        for axes in self._panels:
            axes.set(xticks=[], yticks=[], frame_on=False)

    def set_legend(self, handles: Sequence[Artist]) -> None:
        """Sets the legend: beside a wide figure of its own, and else above the first panel."""
        self._handles = handles

    def finish(self, title: str, note: str, xlabel: str | None, ylabel: str | None) -> Figure:
        """The figure, with its legend and these texts. A label that is None stays as drawn."""
        if self._panels and xlabel is not None:
            self._panels[-1].set_xlabel(literal(xlabel))
        if self._panels and ylabel is not None:
            self._panels[0].set_ylabel(literal(ylabel))
        for axes in self._panels if self.narrow else ():
            self._fit_names(axes)
        title_font, note_font = (8.0, SMALLEST_FONT) if self.narrow else (12.0, 8.5)
        width = self.width * (_AXES_SHARE if self._given else 1)
        title = _wrapped(title, width, title_font * 1.1)  # it may be bold
        note = _wrapped(note, width, note_font)
        if self._given:
            self._label_axes(title, title_font, note, note_font)
        else:
            self._label_figure(title, title_font, note, note_font)
        avoid_type_3(self.figure)
        return self.figure

    def _given_panel(self, at: int, count: int, is_main: bool) -> Axes:
        """The caller's axes for one of `count` panels, or unseen ones if it is left out."""
        if len(self._given) not in (1, count):
            raise RrxError(f"ax has {len(self._given)} axes, but this picture takes {count}")
        axes = self._given[at] if len(self._given) == count else self._given[0] if is_main else None
        return axes or Figure().add_subplot()

    def _styled(self, axes: Axes) -> Axes:
        if self.narrow:
            axes.tick_params(labelsize=self.font, length=2.5, pad=2)
            axes.xaxis.label.set_fontsize(self.font)
            axes.yaxis.label.set_fontsize(self.font)
        return axes

    def _fit_names(self, axes: Axes) -> None:
        """Keeps the names on a narrow picture's y axis to half its width."""
        names = axes.get_yticklabels()
        letters = int(self.width / 2 * 72 / (_LETTER * SMALLEST_FONT))
        if any(len(name.get_text()) > letters for name in names):
            room = 72 * axes.bbox.height / axes.figure.dpi / len(names)
            lines = 2 if room > 2 * SMALLEST_FONT else 1
            texts = [
                textwrap.fill(name.get_text(), letters, max_lines=lines, placeholder="…")
                for name in names
            ]
            axes.set_yticks(axes.get_yticks(), texts, fontsize=SMALLEST_FONT)
            axes.set_xlabel(textwrap.fill(axes.get_xlabel(), max(2 * letters // 3, 10)))
        for name in names:
            name.set_fontsize(min(float(name.get_fontsize()), self.font))

    def _label_figure(self, title: str, title_font: float, note: str, note_font: float) -> None:
        figure = self.figure
        added: list[Artist] = []
        place: dict[str, Any] = {"x": 0.01, "ha": "left"}
        if title:
            added += [figure.suptitle(title, fontsize=title_font, fontweight="bold", **place)]
        if note:
            added += [figure.supxlabel(note, fontsize=note_font, color=_NOTE_COLOR, **place)]
        if self._handles and self.narrow:
            labels = max(axes.bbox.x0 - _extent(axes).x0 for axes in self._panels)
            added += [self._legend_above(figure.bbox.width - labels - 0.25 * figure.dpi)]
        elif self._handles:
            legend = self._panels[0].legend(
                handles=self._handles,
                loc="upper left",
                bbox_to_anchor=(1.01, 1),
                frameon=False,
                fontsize=8.5,
            )
            legend.set_in_layout(False)  # or a long one would push the axes apart
            share = legend.get_window_extent().width / figure.bbox.width
            figure.set_layout_engine("constrained", rect=(0, 0, 0.98 - share, 1))
        if self.narrow:
            inches = sum(each.get_window_extent().height for each in added) / figure.dpi
            self.set_figheight(figure.get_figheight() + inches + self._stacked_inches - 0.3)

    def _label_axes(self, title: str, title_font: float, note: str, note_font: float) -> None:
        first, last = self._panels[0], self._panels[-1]
        ceiling, pad = first.bbox.y1, 4.0
        if self._handles:
            legend = self._legend_above(first.bbox.width)
            pad += legend.get_window_extent().height * 72 / self.figure.dpi
        if title:
            first.set_title(title, pad=pad, fontsize=title_font)
        if note:
            place: dict[str, Any] = {"xytext": (0, -4), "textcoords": "offset points"}
            place |= {"xycoords": ("axes fraction", last.xaxis.label), "ha": "center", "va": "top"}
            last.annotate(note, (0.5, 0), fontsize=note_font, color=_NOTE_COLOR, **place)
        if self.figure.get_layout_engine() is None:
            for axes in self._panels:
                _shrink_to_fit(axes, ceiling + 0.25 * self.figure.dpi if axes is first else None)

    def _legend_above(self, pixels: float) -> Legend:
        """The legend above the first panel, in as many columns as fit in that width."""
        labels = [str(handle.get_label()).replace("\n", " ") for handle in self._handles]
        style: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "frameon": False}
        style |= {"borderaxespad": 0, "borderpad": 0.2, "labelspacing": 0.2, "columnspacing": 0.9}
        style |= {"handlelength": 1.2, "handletextpad": 0.3}
        style |= {"fontsize": 6.5, "markerscale": 0.7} if self.narrow else {"fontsize": 8.5}
        for columns in range(len(labels), 0, -1):
            legend = self._panels[0].legend(self._handles, labels, ncols=columns, **style)
            if legend.get_window_extent().width <= pixels:
                break
        return legend


def checked_size(size: Any, key: str = "size") -> tuple[float, float | None]:
    """The width, and the height if it is given."""
    if size is None:
        return _WIDTH, None
    sides = [*size] if isinstance(size, Iterable) else [size]
    least, most = _SIZES
    if len(sides) not in (1, 2) or not all(
        isinstance(side, Real) and least < float(side) <= most for side in sides
    ):
        raise RrxError(
            f"{key} must be a width, or a width and a height, in inches above {least} and up to "
            f"{most}, not {size!r:.60}"
        )
    return float(sides[0]), float(sides[1]) if len(sides) == 2 else None


def literal(text: object) -> str:
    """Text that matplotlib does not take for a formula."""
    return str(text).replace("$", r"\$")


def shortened(note: str) -> str:
    """A note of rrx's own, cut to a few lines."""
    return textwrap.shorten(note, _NOTE_LETTERS, placeholder=" ...")


def _checked_axes(ax: Any) -> list[Axes | None]:
    given = [*ax] if isinstance(ax, Iterable) else [ax]
    shown = [axes for axes in given if axes is not None]
    if not shown or not all(isinstance(axes, Axes) for axes in shown):
        raise RrxError(f"ax must be matplotlib's Axes, or one for each panel, not {ax!r:.60}")
    return given


def _wrapped(text: str, inches: float, font: float) -> str:
    letters = max(int(inches * 72 / (_LETTER * font)), 10)
    return literal("\n".join(textwrap.fill(line, letters) for line in text.splitlines()))


def _extent(axes: Axes) -> Bbox:
    """The box around `axes` and all their labels, in pixels."""
    return axes.get_tightbbox() or axes.bbox


def _shrink_to_fit(axes: Axes, ceiling: float | None) -> None:
    """Keeps the labels of `axes` within the figure, and below `ceiling`, where no layout does."""
    figure = axes.figure
    room, box, extent = figure.bbox.padded(-0.05 * figure.dpi), axes.bbox, _extent(axes)
    top = room.y1 if ceiling is None else min(room.y1, ceiling)
    left, bottom = box.p0 + np.maximum(room.p0 - extent.p0, 0)
    right, top = box.p1 - np.maximum(extent.p1 - (room.x1, top), 0)
    if right - left > box.width / 4 and top - bottom > box.height / 4:
        fitted = Bbox.from_extents(left, bottom, right, top)
        axes.set_position(fitted.transformed(figure.transSubfigure.inverted()))
        axes.set_in_layout(True)  # so that a later `tight_layout` still places them
