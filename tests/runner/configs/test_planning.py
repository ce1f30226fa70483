from pathlib import Path

import pytest

from rrx.errors import RrxError
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import Planner

FILES = {
    "experiment/mine": """
        set: {dataset: regular, problem.delta: 10}
        grids:
          size:
            axes: {dataset.n: [10, 20, 30], algorithm: [auto, sieve]}
            repeats: 3
            laptop: {axes: {dataset.n: [10, 20]}, repeats: 2}
            smoke: {repeats: 1}
          other:
            set: {dataset: powerlaw, dataset.alpha: -2}
            smoke: {skip: true}
    """,
    "experiment/both": "include: [mine, mine]",
    "experiment/loop": "include: [loop]",
    "experiment/typo": "grids: {a: {axes: {problem.detla: [1]}}}",
    "experiment/misplaced": "{repeats: 5, grids: {a: {}}}",
    "experiment/escape": "{name: ../up, grids: {a: {}}}",
    "experiment/broken": "grids: [",
    "hardware/single": "{defaults: [detected, _self_], name: shadow, threads: 1}",
    "scale/bare": "name: bare",
    "dataset/square": "{defaults: [regular, _self_], tau: '${.n}'}",
}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("conf")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / f"{name}.yaml").write_text(text)
    composer = Composer([str(folder)])

    def only_plan(*words):
        (result,) = Planner(composer, [parse(word, True) for word in words]).plans()
        return result

    return only_plan


def values(plan, group, key):
    return {cell.config[group].get(key) for cell in plan.cells}


@pytest.mark.parametrize(("scale", "count"), [("paper", 19), ("laptop", 9), ("smoke", 4)])
def test_scales_cut_the_grid_and_say_so(plan, scale, count):
    result = plan("experiment=both", f"scale={scale}")
    assert (result.name, len(result.cells)) == ("mine", count)
    assert bool(result.cuts) == (scale != "paper")


def test_repeats_count_from_the_seed(plan):
    cells = plan("experiment=mine", "seed=5").cells
    assert {(cell.repeat, cell.config["seed"]) for cell in cells} == {(0, 5), (1, 6)}


@pytest.mark.parametrize("axis", ["[100,1e3]", "100,1000"])
def test_the_command_line_beats_the_experiment(plan, axis):
    result = plan("experiment=mine", f"dataset.n={axis}", "problem.delta=3", "algorithm=sieve")
    assert values(result, "dataset", "n") == {100, 1000}
    assert values(result, "problem", "delta") == {3}
    assert values(result, "algorithm", "name") == {"sieve"}
    assert "Grid size: problem.delta is 3 in place of 10." in result.cuts


def test_a_list_of_sources_is_one_value(plan):
    cells = plan("experiment=mine", "problem.source=[1,2]").cells
    assert [cell.config["problem"]["source"] for cell in cells] == [[1, 2]] * 9


def test_a_key_applies_where_it_fits(plan):
    assert values(plan("experiment=mine", "dataset.w=7"), "dataset", "w") == {None, 7}
    assert values(plan("experiment=mine", "dataset=sfhh"), "dataset", "name") == {"sfhh"}


def test_a_users_configs_win_and_see_the_overrides(plan):
    (cell,) = plan("hardware=single", "dataset=square", "dataset.n=12").cells
    assert plan("dataset=square", "problem.k=${dataset.n}").cells[0].config["problem"]["k"] > 12
    assert (cell.config["hardware"]["name"], cell.config["dataset"]["tau"]) == ("shadow", 12)


def test_a_config_can_be_named_by_its_path(plan):
    Path("my box, 2.yaml").write_text("{defaults: [detected, _self_], threads: 7}")
    (cell,) = plan("hardware=my box, 2.yaml", "problem.source=${x}").cells
    assert (cell.config["hardware"]["threads"], cell.config["hardware"]["isa"]) == (7, "auto")
    assert cell.config["problem"]["source"] == "${x}"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("problem=raech", "Did you mean 'reach'"),
        ("algorithm=seive", "Did you mean 'sieve'"),
        ("dataset=sfh", "Did you mean 'sfhh'"),
        ("experiment=mien", "Did you mean 'mine'"),
        ("problem.detla=1", "Did you mean 'problem.delta'"),
        ("dataset.path=a.csv", "needs dataset=file"),
        ("k=5", "Did you mean 'problem.k'"),
        ("algoritm=sieve", "Did you mean 'algorithm'"),
        ("experiment=typo", "typo: unknown key 'problem.detla'"),
        ("experiment=misplaced", "unknown key of misplaced 'repeats'"),
        ("experiment=mine scale=bare", "scale bare needs layers"),
        ("experiment=loop", "includes itself"),
        ("experiment=escape", "fit for a folder"),
        ("experiment=broken", "broken.yaml"),
        ("hardware.threads=0", "at least 1"),
        ("parts=3", "power of two"),
        ("parts=2", "algorithm=sieve"),
        ("force=maybe", "true or false"),
        ("repeats=1e9", "more than the limit"),
    ],
)
def test_mistakes_are_named(plan, words, cause):
    with pytest.raises(RrxError, match=cause):
        plan(*words.split())


def test_a_config_does_not_depend_on_those_composed_before():
    used = Composer()
    for name in ("sfhh", "kuopio", "regular"):
        used.config({"dataset": name})[0]["dataset"]
    for name in ("lh10", "powerlaw"):
        assert (
            used.config({"dataset": name})[0]["dataset"]
            == Composer().config({"dataset": name})[0]["dataset"]
        )


def test_every_packaged_profile_and_scale_composes():
    composer = Composer()
    for group in ("hardware", "scale"):
        for name in composer.choices(group):
            assert composer.config({group: name})[0][group]["name"] == name
