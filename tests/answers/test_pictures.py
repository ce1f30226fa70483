"""What the pictures show."""

import io
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

import rrx
from rrx.answer.context import Context
from rrx.solution import Counts, Reached, Undecided

EDGES = {"source": [0, 0, 2, 1], "target": [1, 2, 1, 3], "time": [1, 4, 5, 6]}
GROUPS = {"vertex": [0, 1, 2], "color": ["nurse", "_patient", "nurse"]}
GRAPH = rrx.read_graph(EDGES, vertices=GROUPS)
GRANT = {"threads": 1, "isa": "auto", "memory_gib": None, "time_limit": None, "seed": 0}


def names(axes):
    return [label.get_text() for label in axes.get_yticklabels()]


def legend(figure):
    return [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]


def dots(axes):
    """(name, time) of each marker."""
    clouds = [each.get_offsets() for each in axes.collections if isinstance(each, PathCollection)]
    return sorted((names(axes)[int(lane)], time) for time, lane in np.concatenate(clouds).tolist())


def as_if(answer, **changes):
    context = answer._context
    solution = replace(context.solution, chains=None, **changes)
    return answer._question.answer(
        Context(context.graph, context.query, solution, {}, GRANT), "auto"
    )


def test_reach_shows_each_arc_and_where_a_chain_passes_late():
    figure = rrx.solve(GRAPH, "reach", source=0, delta=2).plot()
    assert isinstance(figure, Figure)
    count, timeline = figure.axes
    assert figure.get_suptitle() == "3 vertices reached"
    assert count.dataLim.y1 == 3
    assert dots(timeline) == [("0", 1), ("1", 1), ("1", 5), ("2", 4), ("3", 6)]
    assert sum(isinstance(each, FancyArrowPatch) for each in timeline.get_children()) == 4
    assert legend(figure)[:3] == ["_patient", "nurse", "no group"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_reached_by_shows_departures():
    figure = rrx.solve(GRAPH, "reached_by", target=3, delta=2, end=7).plot()
    assert dots(figure.axes[1]) == [("0", 4), ("1", 6), ("2", 5), ("3", 7)]


def test_a_path_shows_its_waits():
    (axes,) = rrx.solve(GRAPH, "path", source=0, target=3, start=2, delta=2).plot().axes
    assert names(axes) == ["0", "2", "1", "3"]
    assert [text.get_text() for text in axes.texts] == ["waits 2", "waits 1", "waits 1"]


@pytest.mark.parametrize("objective", ["arrival", "hops"])
@pytest.mark.parametrize("rows", [[(1, 1, 1), (2, 4, 1)], []])
def test_the_undecided_are_shown(rows, objective):
    undecided = Undecided(np.array([2, 3], np.int32), np.array([1, 2]))
    answer = rrx.solve(GRAPH, "reach", source=0, delta=2, objective=objective)
    figure = as_if(answer, reached=Reached.from_rows(rows), undecided=undecided).plot()
    assert "at most\n(2 undecided)" in legend(figure)
    assert "2 undecided at the time limit" in figure.get_supxlabel().replace("\n", " ")
    assert figure.axes[0].lines[0].get_ydata()[-1] == len({2, 3, *(row[0] for row in rows)})
    assert ("3", 2 if objective == "arrival" else 1) in dots(figure.axes[1])


def test_reach_sizes_shows_the_distribution_and_its_bounds():
    answer = rrx.solve(GRAPH, "reach_sizes", delta=2)
    bars = answer.plot().axes[0].patches
    sizes = [round(bar.get_center()[0]) for bar in bars for _ in range(int(bar.get_height()))]
    assert sorted(sizes) == [0, 1, 2, 3]
    counts = Counts(np.arange(4, dtype=np.int32), np.array([2, 1, 2, 0]), np.array([3, 1, 2, 0]))
    assert "at most\n(1 undecided)" in legend(as_if(answer, counts=counts).plot())


def test_isolate_shows_what_is_left():
    answer = rrx.solve(GRAPH, "isolate", source=0, budget=1, delta=2)
    (axes,) = answer.plot().axes
    assert axes.lines[0].get_ydata().tolist() == [3, 1]
    assert axes.get_xticklabels()[1].get_text() == str(answer.frame["vertex"][0])


def test_too_many_vertices_to_name_go_in_bands_of_hops():
    heads = np.arange(1, 300)
    tree = rrx.read_graph({"source": (heads - 1) // 6, "target": heads, "time": heads})
    figure = rrx.solve(tree, "reach", source=0, threads=1).plot()
    assert names(figure.axes[1]) == ["0", "1", "2", "3", "4"]
    assert figure.get_figheight() < 11


DAYS = [date(2024, 3, 30) + timedelta(day) for day in range(4)]
ZONED = [datetime(2024, 3, 31, hour, tzinfo=ZoneInfo("Europe/Paris")) for hour in (0, 1, 3, 4)]


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize(
    ("times", "wait"),
    [
        (DAYS, "1 d"),
        (ZONED, "1 h"),
        (["23:00:00", "23:30:00", "25:00:00", "26:00:00"], "1 h 30 min"),
        ([0.25, 0.5, 0.75, 1], "0.25"),
        ([17 * 10**17 + step for step in range(4)], "1"),
    ],
)
def test_every_kind_of_time_and_label_is_drawn(times, wait):
    labels = ["$\\a$", "b", "c", "d\n"]
    edges = {key: [labels[vertex] for vertex in EDGES[key]] for key in ("source", "target")}
    graph = rrx.read_graph(edges | {"time": times})
    answer = rrx.solve(graph, "path", source=labels[0], target="b", k=3, exact=True)
    assert answer.plot().axes[0].texts[0].get_text() == f"waits {wait}"
    svg = io.StringIO()
    rrx.solve(graph, "reach", source=labels[0]).plot().savefig(svg, format="svg")
    assert "3 vertices reached" in svg.getvalue()


@pytest.mark.parametrize(
    ("problem", "keys", "title"),
    [
        ("reach", {"source": 3}, "0 vertices reached"),
        ("path", {"source": 3, "target": 0}, "There is no path"),
        ("walk", {"source": 0}, "3 vertices reached"),
        ("oracle", {"source": 0}, "3 vertices reached"),
        ("reach", {"source": 0, "k": 4, "exact": True}, "1 vertex reached"),
        ("reach", {"source": [0, 2, 3]}, "1 vertex reached"),
    ],
)
def test_every_answer_has_a_picture(problem, keys, title):
    assert rrx.solve(GRAPH, problem, **keys).plot().get_suptitle() == title


def test_a_logarithmic_bar_keeps_the_shares_of_its_groups():
    groups = {"vertex": range(202), "color": ["a", "b"] * 101}
    graph = rrx.read_graph(
        {"source": [0] * 201, "target": range(1, 202), "time": [1] * 201}, vertices=groups
    )
    (axes,) = rrx.solve(graph, "reach_sizes").plot().axes
    lengths = [np.log(1 + bars[0].get_height() / bars[0].get_y()) for bars in axes.containers]
    assert axes.get_yscale() == "log"
    assert lengths[0] / lengths[1] == pytest.approx(100 / 101)
