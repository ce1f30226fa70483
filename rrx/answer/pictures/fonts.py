"""Keeps Type 3 fonts, which publishers refuse, out of a figure, and leaves `rcParams` alone."""

from functools import partial
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

_SETTINGS: dict[str, Any] = {"pdf": "pdf.fonttype", "ps": "ps.fonttype"}
_TRUETYPE = 42


def avoid_type_3(figure: Figure) -> None:
    """Makes `figure` embed TrueType fonts, or draw its text as outlines where it cannot."""
    if not any(isinstance(artist, _Outlines) for artist in figure.artists):
        figure.add_artist(_Outlines(figure))
        figure.savefig = partial(_save, figure)  # type: ignore[method-assign]


def _save(figure: Figure, fname: Any, **options: Any) -> None:
    # `PdfPages` embeds the fonts of all its pages at the end, by the settings of that moment.
    is_page = hasattr(fname, "savefig")
    with mpl.rc_context({} if is_page else dict.fromkeys(_SETTINGS.values(), _TRUETYPE)):
        type(figure).savefig(figure, fname, **options)


class _Outlines(Artist):
    """An invisible first artist. It turns the text into outlines if it would be of Type 3."""

    zorder = -float("inf")

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self._root = figure
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        setting = _SETTINGS.get(self._root.canvas.get_default_filetype())
        if setting is not None and mpl.rcParams[setting] != _TRUETYPE:
            renderer.draw_text = partial(RendererBase.draw_text, renderer)
