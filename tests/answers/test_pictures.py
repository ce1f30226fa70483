"""What the pictures show."""

import io
import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from properties import seeds

import rrx
from rrx.answer.context import Context
from rrx.answer.pictures import chains
from rrx.checking.instances import graph_of, random_graph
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


@pytest.mark.parametrize(("delta", "ringed"), [(4, True), (5, False)])
@pytest.mark.parametrize("backward", [False, True])
def test_a_ring_is_only_where_the_best_time_cannot_carry_the_chain(delta, ringed, backward):
    # The chain to 3 has fewer hops by the later arc to 1, so it takes that at either delta.
    tails, heads, times = [0, 2, 0, 1], [2, 1, 1, 3], np.array([1, 1, 5, 6])
    if backward:
        graph = rrx.read_graph({"source": heads, "target": tails, "time": -times})
    else:
        graph = rrx.read_graph({"source": tails, "target": heads, "time": times})
    answer = (rrx.reached_by if backward else rrx.reach)(graph, 0, delta=delta)
    assert len(answer.chains.filter(vertex=3)) == 2
    figure = answer.plot()
    assert (("1", -5 if backward else 5) in dots(figure.axes[1])) == ringed
    assert any("that a chain needs" in text for text in legend(figure)) == ringed


def test_each_source_has_its_star_at_its_own_start():
    figure = rrx.reach(GRAPH, [0, 2], start={0: 0, 2: 3}, delta=2).plot()
    assert {("0", 0), ("2", 3)} <= {*dots(figure.axes[1])}


def merged(answer):
    context = answer._context
    return chains.merged(
        answer, context, lambda query: answer._question.solve_by_auto(context, query)
    )


@pytest.mark.slow(sanitized=True)
@pytest.mark.filterwarnings("ignore::rrx.errors.QueryWarning")
@pytest.mark.parametrize("ask", [rrx.reach, rrx.reached_by])
@given(seed=seeds)
def test_grafted_chains_are_best_paths_too(ask, seed):
    rng = random.Random(seed)
    case = random_graph(rng)
    first = min(edge[2] for edge in case.edges)
    tail = [case.n - 1, *range(case.n, case.n + 6)]  # so that most chains can be grafted
    way = 1 if ask is rrx.reach else -1
    case.edges += [(*tail[at : at + 2][::way], first + 3 + way * at, 0) for at in range(6)]
    case.n, case.min_wait, case.max_wait = case.n + 6, None, None
    keys = {"delta": rng.randint(1, 4), "strict": rng.random() < 0.3, "threads": 1}
    answer = ask(graph_of(case), 0, objective=rng.choice(["arrival", "hops"]), **keys)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chains, "MOST_TRACED", 0)
        union = merged(answer)
    assert union.uses.sum() == answer.frame["hops"].sum()
    query, arcs = answer._context.query, chains.directed(union.arcs, answer._context.query)
    drawn = rrx.Graph.from_ids(range(query.n), *arcs[:3], arcs.arrivals - arcs.times)
    assert (answer._context.graph.edge_ids(arcs) >= 0).all()
    again = ask(drawn, 0, objective=query.objective, **keys)
    assert again.frame.rows() == answer.frame.rows()


@pytest.mark.parametrize("backward", [False, True])
def test_long_chains_are_not_traced_one_by_one(backward):
    n = 3000
    line = rrx.read_graph({"source": range(n), "target": range(1, n + 1), "time": range(n)})
    union = merged(rrx.reached_by(line, n, delta=1) if backward else rrx.reach(line, 0, delta=1))
    assert len(union.traced.vertices) == 1
    assert sorted(union.uses) == [*range(1, n + 1)]
    assert (len(union.waits.forced), union.waits.forced.sum()) == (n - 1, 0)


def test_risk_shows_each_probability_with_its_interval():
    answer = rrx.risk(GRAPH, 0, 0.5, draws=100)
    (axes,) = answer.plot().axes
    rows = answer.frame.sort("probability", descending=True, maintain_order=True)
    intervals, points = axes.collections
    assert [text.get_text() for text in axes.get_xticklabels()] == [*map(str, rows["vertex"])]
    assert points.get_offsets()[:, 1].tolist() == rows["probability"].to_list()
    assert [tuple(ends[:, 1]) for ends in intervals.get_segments()] == rows["low", "high"].rows()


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
