"""rrx's configs against Hydra's own."""

import tempfile
from pathlib import Path

import pytest
import yaml
from hydra import compose, initialize_config_dir
from hypothesis import given, settings
from hypothesis import strategies as st
from omegaconf import OmegaConf

from rrx import conf
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import Planner

PACKAGED = Path(conf.__file__).parent
CHOICES = {
    "dataset": ["regular", "powerlaw", "mine"],
    "problem": ["reach", "path", "mine"],
    "algorithm": ["sieve", "paper", "mine"],
    "hardware": ["single", "slurm", "mine"],
}
# Keys that each of those choices has. An interpolation refers only to a key before it.
VALUES = {
    "seed": [1, 2],
    "dataset.n": [10, 20, "${seed}"],
    "problem.k": [3, "${dataset.n}", "${oc.select:dataset.degree,4}"],
    "problem.delta": [7, 2.5, None, "${.k}"],
    "hardware.time_limit": [5, None, "${problem.k}"],
    "algorithm.extraction": ["none", "${problem.name}"],
    "dataset.wait": [1, "${oc.env:RRX_TEST_WAIT,3}"],
}
GLOBAL = "# @package _global_\n"


def some(options):
    return st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in options.items()})


def nested(values):
    node = OmegaConf.create()
    for key, value in values.items():
        OmegaConf.update(node, key, value)
    return OmegaConf.to_container(node)


@st.composite
def with_defaults(draw, first, overrides):
    """A config whose `_self_` stands anywhere among its defaults."""
    defaults = [*first, *overrides]
    defaults.insert(draw(st.integers(0, len(defaults))), "_self_")
    return {"defaults": defaults} | nested(draw(some(VALUES)))


@st.composite
def files(draw):
    texts = {}
    for group, (base, *_) in CHOICES.items():
        if draw(st.booleans()):
            node = draw(with_defaults([base], []))
            node["defaults"] = [f"{base}@{group}" if d == base else d for d in node["defaults"]]
            texts[f"{group}/mine"] = GLOBAL + yaml.safe_dump(node)
        else:
            node = nested(draw(some(VALUES))).get(group, {})
            texts[f"{group}/mine"] = yaml.safe_dump({"defaults": [base, "_self_"]} | node)
    picks = [{f"override /{group}": name} for group, name in draw(some(CHOICES)).items()]
    texts["experiment/mine"] = GLOBAL + yaml.safe_dump(draw(with_defaults([], picks)))
    texts["site/lab"] = GLOBAL + yaml.safe_dump(nested(draw(some(VALUES))) or {"seed": 9})
    own = {"algorithm": "sieve"} | draw(some(CHOICES | {"experiment": ["mine"]}))
    picks = [{f"override {group}": name} for group, name in own.items()]
    texts["x"] = yaml.safe_dump(draw(with_defaults(["config"], picks)))
    return texts


@st.composite
def arguments(draw):
    pairs = draw(some(CHOICES | {"experiment": ["mine"], "+site": ["lab"]})) | draw(some(VALUES))
    words = [f"{key}={'null' if value is None else value}" for key, value in pairs.items()]
    others = ["+dataset.own.deep=1", "++problem.k=6", "problem={exact:true}", "++algorithm.x=[1,a]"]
    words = draw(st.permutations(words + draw(st.lists(st.sampled_from(others), unique=True))))
    removals = [[], ["~problem.objective=arrival"], ["problem.times=[1,2]", "problem.times.0=0"]]
    return words + draw(st.sampled_from([*removals, ["~dataset.directed"]]))


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 4)
@given(files(), arguments())
def test_a_cell_has_the_config_that_hydra_composes(texts, words):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in texts.items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, f"{name}.yaml").write_text(text)
        with initialize_config_dir(folder, version_base="1.3"):
            theirs = compose("x", [f"hydra.searchpath=['file://{PACKAGED}']", *words])
        expected = OmegaConf.to_container(theirs, resolve=True)
        (plan,) = Planner(Composer([folder], "x"), [parse(word, False) for word in words]).plans()
    (cell,) = plan.cells
    assert cell.config == {key: expected[key] for key in cell.config}
    assert cell.config.keys() >= {*CHOICES, "seed"}


@pytest.mark.parametrize("text", ["a${x}", r"a\${x}", "${", "${oc", "${a b}", "${seed", r"\\${y}$"])
@pytest.mark.parametrize("key", ["dataset.path", "problem.source"])
def test_what_names_no_key_stays_as_typed(key, text):
    overrides = [parse(word, False) for word in ("dataset=file", f"{key}={text}")]
    group, last = key.split(".")
    assert Planner(Composer(), overrides).config[group][last] == text
