"""Axes, sizes, texts, fonts and dates, as a paper needs them."""

import io
import pickle
from datetime import date, datetime, timedelta

import matplotlib as mpl
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import rrx
from rrx.answer.pictures.picture import Picture

NAMES = ["doctor", "nurse", "patient 1", "patient 2"]
EDGES = {"source": [NAMES[at] for at in (0, 0, 2, 1)], "target": [NAMES[at] for at in (1, 2, 1, 3)]}
GRAPH = rrx.read_graph(
    EDGES | {"time": [1, 4, 5, 6]},
    vertices={"vertex": NAMES, "color": ["staff", "staff", "patient", "patient"]},
    unit="h",
    origin="2024-03-01 20:00",
)
REACH = rrx.reach(GRAPH, "doctor", delta=2)
ASKED = {
    "reach": {"source": "doctor"},
    "reached_by": {"target": "patient 2"},
    "walk": {"source": "doctor"},
    "path": {"source": "doctor", "target": "patient 2"},
    "journeys": {"source": "doctor", "target": "patient 2"},
    "reach_sizes": {},
    "isolate": {"budget": 2},
    "count_paths": {"source": "doctor"},
    "paths": {"source": "doctor"},
    "betweenness": {},
    "risk": {"source": "doctor", "transmission": 0.5},
}


@pytest.mark.slow
@pytest.mark.parametrize("own_axes", [False, True])
@pytest.mark.parametrize("problem", ASKED)
def test_a_column_wide_figure_has_all_its_text_inside_and_legible(problem, own_axes):
    answer = rrx.solve(GRAPH, problem, delta=2, **ASKED[problem])
    if own_axes:
        axes = Figure((3.4, 2.6)).subplots()
        figure = answer.plot(ax=axes)
        assert figure.axes == [axes]
        assert axes.has_data()
    else:
        figure = answer.plot(size=3.4)
    figure.draw_without_rendering()
    box = figure.get_tightbbox()
    assert 0 <= box.x0 < box.x1 <= figure.get_figwidth() == 3.4
    assert 0 <= box.y0 < box.y1 <= figure.get_figheight()
    assert min(text.get_fontsize() for text in figure.findobj(mpl.text.Text)) >= 6


def test_the_texts_are_ones_own_and_stay_text():
    figure = REACH.plot(title="$\\a$ ward", xlabel="when", ylabel="cases", note="", size=(5, 4))
    figure.savefig(io.BytesIO(), format="svg")
    assert (figure.get_suptitle(), figure.get_supxlabel()) == ("\\$\\a\\$ ward", "")
    assert (figure.axes[0].get_ylabel(), figure.axes[1].get_xlabel()) == ("cases", "when")
    assert figure.get_size_inches().tolist() == [5, 4]


def test_a_pair_of_axes_gets_both_panels_or_one():
    top, bottom, alone = Figure((6, 9)).subplots(3)
    REACH.plot((top, bottom), title="Ward")
    REACH.plot((alone, None))
    assert (top.get_title(), top.get_ylabel(), alone.get_ylabel()) == ("Ward", "reached", "reached")
    assert {label.get_text() for label in bottom.get_yticklabels()} == {*NAMES}
    assert [text.get_text().strip() for text in alone.get_legend().texts] == ["patient", "staff"]


def test_panels_side_by_side_are_stacked_in_a_column_and_give_the_last_to_single_axes():
    def drawn(picture):
        grid = picture.add_gridspec(1, 2)
        return picture.add_subplot(grid[1]), picture.add_subplot(grid[0])

    assert drawn(Picture())[0].get_subplotspec().get_geometry()[:2] == (1, 2)
    assert drawn(Picture(size=3.4))[0].get_subplotspec().get_geometry()[:2] == (2, 1)
    axes = Figure().subplots()
    assert [each is axes for each in drawn(Picture(axes))] == [False, True]


def test_a_caveat_stays_with_ones_own_axes():
    axes = Figure().subfigures(1, 2)[1].subplots()
    rrx.risk(GRAPH, "doctor", 0.5).plot(axes)
    assert axes.texts[0].get_text().startswith("An estimate from 10,000 draws")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"size": "wide"}, "size must be a width"),
        ({"size": (3, 0)}, "size must be a width"),
        ({"size": 3, "ax": Figure().subplots()}, "cannot be given with ax"),
        ({"ax": Figure()}, "ax must be"),
        ({"ax": Figure().subplots(3)}, "takes 2"),
    ],
)
def test_bad_arguments_are_named(keys, message):
    with pytest.raises(rrx.RrxError, match=message):
        REACH.plot(**keys)


@pytest.mark.slow
@pytest.mark.parametrize("own_axes", [False, True])
def test_no_way_of_saving_gives_type_3_fonts(own_axes):
    figure = REACH.plot(Figure().subplots(1, 2)[0] if own_axes else None)
    files = [io.BytesIO() for _ in range(5)]
    figure.savefig(files[0], format="pdf")
    figure.savefig(files[1], format="ps")
    figure.canvas.print_figure(files[2], format="pdf")
    figure.canvas.print_figure(files[3], format="eps")
    with PdfPages(files[4]) as pages:
        pages.savefig(figure)
    assert b"/CIDFontType2" in files[0].getvalue()
    assert b"/FontType 42" in files[1].getvalue()
    assert not any(b"/Type3" in file.getvalue() for file in files)
    assert not any(b"/FontType 3" in file.getvalue() for file in files)
    assert mpl.rcParams["pdf.fonttype"] == 3


def test_a_figure_can_be_pickled():
    figure = pickle.loads(pickle.dumps(REACH.plot()))
    assert figure.get_suptitle() == "3 vertices reached"


NOON = datetime(2010, 12, 6, 12)


@pytest.mark.parametrize(
    ("first", "last", "labels", "name"),
    [
        (NOON, NOON + timedelta(4), ["7 Dec\n2010", "8 Dec", "9 Dec", "10 Dec"], "time"),
        (1291636800, 1291982400, ["7 Dec\n2010", "8 Dec", "9 Dec", "10 Dec"], "time (UTC)"),
        (
            NOON,
            NOON + timedelta(1),
            ["12:00\n6 Dec 2010", "18:00", "00:00\n7 Dec 2010", "06:00", "12:00"],
            "time",
        ),
        (date(2010, 12, 31), date(2011, 1, 1), ["31 Dec\n2010", "1 Jan\n2011"], "date"),
        (date(2010, 11, 20), date(2011, 2, 9), ["Dec\n2010", "Jan\n2011", "Feb"], "date"),
    ],
)
def test_a_date_does_not_look_like_an_hour(first, last, labels, name):
    graph = rrx.read_graph({"source": [0, 1], "target": [1, 2], "time": [first, last]})
    (axes,) = rrx.walk(graph, 0).plot(size=3.4).axes
    assert [label.get_text() for label in axes.get_xticklabels() if label.get_text()] == labels
    assert axes.get_xlabel() == name
