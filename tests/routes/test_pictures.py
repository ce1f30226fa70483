"""The pictures of counts, listings and betweenness show the rows."""

import io
import math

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
    bars = drawn(rrx.count_paths(repeated_chain(320, 10), 0)).patches
    assert [bar.get_y() + bar.get_height() for bar in bars] == pytest.approx(range(1, 321))


def test_each_cycle_is_a_line_with_its_route():
    axes = drawn(rrx.cycles(GRAPH, "$a", k=2))
    assert names(axes) == ["0: $a → b$ → $a", "1: $a → b$ → $a"]
    assert "2 h" in [label.get_text() for label in axes.get_xticklabels()]


def test_routes_are_bars_of_their_counts():
    axes = drawn(rrx.paths(GRAPH, ["$a", "c"], "b$", routes=True))
    assert names(axes) == ["$a → b$"]
    assert axes.patches[0].get_x() + axes.patches[0].get_width() == pytest.approx(math.log10(2))


def test_betweenness_names_the_top_vertices():
    axes = drawn(rrx.betweenness(repeated_chain(30, 1)))
    assert names(axes)[0] == "15"
    assert axes.patches[0].get_width() == 15 * 15
