import pytest

from rrx.errors import RrxError
from rrx.runner.configs.grids import Grid, cuts

FULL = {"axes": {"n": [1, 2]}, "paired": {"d": [10, 100], "tau": [5, 50]}, "repeats": 3}


def grid_of(*sections):
    grid = Grid()
    for section in sections:
        grid.merge(section, "g")
    return grid


def pairs(grid):
    return [(row["d"], row["tau"]) for row in grid.paired]


def test_axes_multiply_and_paired_axes_zip():
    points = [(each["d"], each["tau"], each["n"]) for each in grid_of(FULL).points()]
    assert points == [(10, 5, 1), (10, 5, 2), (100, 50, 1), (100, 50, 2)]
    assert grid_of(FULL).size() == 12


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"d": [100]}, [(100, 50)]),
        ({"d": [7]}, [(7, 5), (7, 50)]),
        ({"d": [7, 8]}, [(7, 5), (8, 50)]),
        ({"d": [1, 2, 3], "tau": [4, 5, 6]}, [(1, 4), (2, 5), (3, 6)]),
    ],
)
def test_a_replaced_paired_axis(columns, expected):
    grid = grid_of(FULL)
    grid.vary(columns)
    assert pairs(grid) == expected


def test_cuts_name_each_change():
    cut = grid_of(FULL, {"set": {"n": 1, "limit": 5}, "repeats": 1})
    assert cuts("g", grid_of(FULL), cut) == [
        "Grid g: n is 1 in place of 1, 2.",
        "Grid g: repeats is 1 in place of 3.",
        "Grid g: limit is 5.",
    ]
    assert cuts("g", grid_of(FULL), grid_of(FULL, {"skip": True})) == ["Grid g is skipped."]
    assert cuts("g", grid_of(FULL), grid_of(FULL)) == []


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ({"axis": {}}, "Did you mean 'axes'"),
        ({"axes": {"n": 5}}, "n must be a list"),
        ({"paired": {"a": [1], "b": [1, 2]}}, "differ in length"),
        ({"repeats": 0}, "at least 1"),
        ([1], "must be a mapping"),
    ],
)
def test_refusals(section, cause):
    with pytest.raises(RrxError, match=cause):
        grid_of(section)
