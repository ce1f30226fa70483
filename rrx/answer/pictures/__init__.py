"""An answer as a matplotlib figure. No picture needs pyplot or a display."""

from typing import TYPE_CHECKING

from rrx.answer import summary, tracing
from rrx.answer.basis import Basis
from rrx.answer.pictures import counts, timelines
from rrx.answer.pictures.canvas import Picture, Vertices
from rrx.process import forks

if TYPE_CHECKING:
    from rrx.answer import Answer


def figure_of(answer: "Answer", basis: Basis) -> Picture:
    """The picture that suits the answer's problem, under its finding and its query."""
    forks.require_polars_threads("drawing an answer")
    picture = Picture(figsize=(9, 4.5), dpi=120, layout="constrained")
    graph, query, frame = basis.graph, basis.query, answer.frame
    vertices = Vertices(graph)
    if frame.is_empty():
        picture.set_figheight(1.2)
    elif answer.problem == "reach_sizes":
        counts.draw_sizes(picture, frame, vertices, query.backward)
    elif answer.problem == "isolate":
        before = float(answer.stats["reached_before"])
        counts.draw_isolation(picture, frame, vertices, before, query.sources is None)
    elif query.output == "path":
        timelines.draw_path(picture, frame, vertices, basis)
    else:
        chains = answer.chains if answer.problem in tracing.PROBLEMS else None
        timelines.draw_spread(picture, frame, chains, vertices, basis)
    picture.entitle(*summary.headline(answer))
    return picture
