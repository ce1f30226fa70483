"""The questions about one strict path of exactly k vertices with given colours or times.

They are those of Thejaswi, Gionis and Lauri, "Finding path motifs in large temporal graphs using
algebraic fingerprints". Each answer has a row for each arc of a best path, as that of `path` has.
"""

from collections.abc import Callable, Iterable
from typing import Annotated, Unpack

from rrx.answer import Answer
from rrx.graph import Graph, Label
from rrx.keys import BestKeys, Instant, Key, Labels, Motif, Source, Target, Wildcards
from rrx.keys.colors import ColorRule
from rrx.questions.path import PathQuestion

Size = Annotated[int, Key("The number of vertices on the path.")]
Times = Annotated[Iterable[Instant], Key("The departure of each arc, in order.")]


class EndKeys(BestKeys, total=False):
    """The keys of a path that may start and end anywhere."""

    target: Annotated[Label | None, Key("The vertex at which the path ends. By default, any.")]
    source: Annotated[Labels | None, Key("Where the path may start. By default, anywhere.")]


class MotifKeys(EndKeys, total=False):
    """The keys of a path whose size follows from its colours or its times."""

    k: Annotated[int | None, Key("The number of vertices, which is checked if it is given.")]


def temporal_path(graph: Graph, k: Size, **keys: Unpack[EndKeys]) -> Answer:
    """A path of exactly `k` vertices."""
    return _ask(temporal_path, graph, k=k, **keys)


def path_motif(
    graph: Graph, motif: Motif = None, *, wildcards: Wildcards = 0, **keys: Unpack[MotifKeys]
) -> Answer:
    """A path with the colours of `motif`, in any order. By default the motif is the data's own."""
    return _ask(path_motif, graph, motif=motif, wildcards=wildcards, **keys)


def colorful_path(graph: Graph, *, wildcards: Wildcards = 0, **keys: Unpack[MotifKeys]) -> Answer:
    """A path with each of the graph's colours once."""
    return _ask(colorful_path, graph, wildcards=wildcards, **keys)


def sd_colorful_path(
    graph: Graph, source: Source, target: Target, k: Size, **keys: Unpack[BestKeys]
) -> Answer:
    """A path from `source` to `target` whose `k - 2` inner vertices differ in colour."""
    return _ask(sd_colorful_path, graph, source=source, target=target, k=k, **keys)


def rainbow_path(graph: Graph, k: Size, **keys: Unpack[EndKeys]) -> Answer:
    """A path with `k` different colours, out of any number."""
    return _ask(rainbow_path, graph, k=k, **keys)


def ec_temporal_path(graph: Graph, times: Times, **keys: Unpack[MotifKeys]) -> Answer:
    """A path whose arcs depart at exactly these `times`."""
    return _ask(ec_temporal_path, graph, times=times, **keys)


def ec_path_motif(
    graph: Graph, times: Times, motif: Motif = None, **keys: Unpack[MotifKeys]
) -> Answer:
    """A path with the colours of `motif`, whose arcs depart at exactly these `times`."""
    return _ask(ec_path_motif, graph, times=times, motif=motif, **keys)


def vc_path_motif(graph: Graph, motif: Motif = None, **keys: Unpack[MotifKeys]) -> Answer:
    """A path with the colours of `motif`, in that order."""
    return _ask(vc_path_motif, graph, motif=motif, **keys)


def vc_colorful_path(graph: Graph, motif: Motif = None, **keys: Unpack[MotifKeys]) -> Answer:
    """A path with the colours of `motif`, which all differ, in that order."""
    return _ask(vc_colorful_path, graph, motif=motif, **keys)


class _Motif(PathQuestion):
    restless = False
    default_k = None

    def __init__(self, function: Callable[..., Answer], color_rule: ColorRule) -> None:
        super().__init__(function)
        self.color_rule = color_rule


QUESTIONS = (
    _Motif(temporal_path, "none"),
    _Motif(path_motif, "motif"),
    _Motif(colorful_path, "all"),
    _Motif(sd_colorful_path, "inner"),
    _Motif(rainbow_path, "rainbow"),
    _Motif(ec_temporal_path, "none"),
    _Motif(ec_path_motif, "motif"),
    _Motif(vc_path_motif, "order"),
    _Motif(vc_colorful_path, "distinct"),
)


def _ask(function: Callable[..., Answer], graph: Graph, **keys: object) -> Answer:
    return next(each for each in QUESTIONS if each.name == function.__name__).call(graph, **keys)
