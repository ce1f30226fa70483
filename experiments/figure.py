"""A figure, in one style for print and for colour-blind readers."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Okabe and Ito's palette. Markers and dashes repeat the distinction, for grey print.
_COLORS: tuple[str, ...] = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
)
_COLORS += ("#882255", "#999933", "#332288", "#777777")  # from Tol's muted palette
_MARKERS = ("o", "s", "D", "v", "P", "X", "*", "h")
_DASHES = ("-", "--", "-.", ":")
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a user's dollar signs are text
}
COLUMN_INCHES = 3.4  # the width of a column of a paper
_DPI = 200
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Figure:
    """A figure that the report shows, and writes as `name`.png and .pdf.

    `title` is its caption, and `notes` are sentences below it. It has `panels` panels, each
    `panel_inches` wide and high, and `columns` of them in a row. `draw` gets one Axes for each
    panel, row by row, and runs only when files are due. It is at least as wide as a column of a
    paper, unless its `width` is given. Its `footer` names the scale and the hardware.
    """

    name: str
    title: str
    draw: Callable[[Sequence["Axes"]], None]
    panels: int = 1
    columns: int = 4
    notes: Sequence[str] = ()
    panel_inches: tuple[float, float] = (2.9, 2.6)
    width: float | None = None
    footer: bool = True


def line_style(index: int) -> dict[str, Any]:
    """Keywords of `Axes.plot` for the series with this number."""
    return {
        "color": _COLORS[index % len(_COLORS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
    }


def say_empty(axes: "Axes", reason: str) -> None:
    """Writes on `axes` the `reason` why they show nothing."""
    axes.text(0.5, 0.5, reason, ha="center", va="center", color="0.35", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])


def images(figure: Figure, footer: str) -> dict[str, bytes]:
    """The PNG and the PDF. The footer keeps scale and hardware with a figure that is copied."""
    import matplotlib.figure
    import matplotlib.style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    columns = min(figure.columns, figure.panels)
    rows = math.ceil(figure.panels / columns)
    width = figure.width or max(columns * figure.panel_inches[0], COLUMN_INCHES)
    lines = textwrap.wrap(footer, int(width * 19)) if figure.footer else []
    height = rows * figure.panel_inches[1] + 0.18 + 0.12 * len(lines)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        canvas = matplotlib.figure.Figure((width, height), _DPI, layout="constrained")
        backend: Any = FigureCanvasAgg(canvas)
        panels = [canvas.add_subplot(rows, columns, at + 1) for at in range(figure.panels)]
        figure.draw(panels)
        for axes in panels:
            _label_powers(axes.xaxis)
            _label_powers(axes.yaxis)
            axes.title.set_text(_wrapped(axes.get_title(), width / columns - 0.5))
            axes.xaxis.label.set_text(_wrapped(axes.get_xlabel(), width / columns - 0.5))
            axes.yaxis.label.set_text(_wrapped(axes.get_ylabel(), 2))
        if lines:
            canvas.supxlabel("\n".join(lines), fontsize=6, color="0.35")
        png, pdf = io.BytesIO(), io.BytesIO()
        backend.draw()
        # A palette makes the file a third of the size, and a figure has few colours.
        picture = Image.fromarray(np.asarray(backend.buffer_rgba())).convert("RGB")
        picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(png, "png", dpi=(_DPI, _DPI))
        canvas.set_layout_engine("none")  # laid out once is enough, and it is the slow part
        canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {"png": png.getvalue(), "pdf": pdf.getvalue()}


def _wrapped(text: str, inches: float) -> str:
    return "\n".join(textwrap.fill(line, max(int(17 * inches), 12)) for line in text.split("\n"))


def _label_powers(axis: "Axis") -> None:
    """matplotlib labels a logarithmic axis in mathtext, which is off."""
    from matplotlib import ticker

    if not isinstance(axis.get_major_formatter(), ticker.LogFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    narrow = math.floor(math.log10(high)) <= math.ceil(math.log10(low))  # under two powers of ten
    axis.set_minor_locator(ticker.NullLocator())
    if high < 3 * low:
        axis.set_major_locator(ticker.MaxNLocator(4))
    elif narrow:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3) if high > 12 * low else (1, 2, 5)))

    def tick(value: float, _position: int) -> str:
        if narrow or value <= 0:
            return f"{value:,.10g}"
        power = round(math.log10(value))
        exact = math.isclose(value, 10.0**power)
        return "10" + str(power).translate(_SUPERSCRIPTS) if exact else f"{value:,.10g}"

    axis.set_major_formatter(ticker.FuncFormatter(tick))
