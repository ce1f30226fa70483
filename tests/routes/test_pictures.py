"""The pictures of counts, listings and betweenness show the rows."""

import io

import pytest
from all_paths import repeated_chain

import rrx

pytestmark = pytest.mark.slow

GRAPH = rrx.read_graph(
    {
        "source": ["$a", "$a", "b$", "b$", "c"],
        "target": ["b$", "b$", "$a", "c", "$a"],
        "time": [f"2024-03-01 {hour}:00" for hour in (10, 11, 12, 13, 16)],
    }
)


def drawn(answer):
    figure = answer.plot()
    figure.savefig(io.BytesIO(), format="png")
    return figure.axes[-1]


def names(axes):
    return [label.get_text().replace("\\", "") for label in axes.get_yticklabels()]


def test_counts_too_large_for_a_float_have_their_bars():
    (bar,) = drawn(rrx.count_paths(repeated_chain(320, 10), 0, 320)).patches
    assert bar.get_y() + bar.get_height() == pytest.approx(320)


def test_each_cycle_is_a_line_with_its_route():
    axes = drawn(rrx.cycles(GRAPH, "$a", k=2))
    assert names(axes) == ["#0:  $a → b$ → $a", "#1:  $a → b$ → $a"]
    assert "2 h" in [label.get_text() for label in axes.get_xticklabels()]


def test_routes_are_bars_of_their_counts():
    axes = drawn(rrx.paths(GRAPH, ["$a", "c"], "b$", routes=True))
    assert names(axes) == ["$a → b$"]
    assert axes.patches[0].get_width() == 2
    axes = drawn(rrx.paths(repeated_chain(320, 10), 0, 320, routes=True))
    assert axes.patches[0].get_width() == 1
    assert "10^{320}" in axes.get_xlabel()


def test_betweenness_names_the_top_vertices():
    axes = drawn(rrx.betweenness(repeated_chain(30, 1)))
    assert names(axes)[0] == "15"
    assert axes.patches[0].get_width() == 15 * 15
