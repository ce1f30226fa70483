"""`rrx.read_graph` and `rrx.load` have the config's keys as parameters, and its results."""

import inspect
from importlib.resources import files

import pytest
import yaml
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf
from tables import everything_in

import rrx
from rrx import datasets
from rrx.datasets.listing import named_set


def composed(name, keys):
    words = [f"++dataset.{key}={yaml.safe_dump(value).split()[0]}" for key, value in keys.items()]
    with initialize_config_module("rrx.conf", version_base=None):
        config = compose("config", [f"dataset={name}", *words])
    return OmegaConf.to_container(config.dataset, resolve=True)


def test_the_parameters_are_the_keys_of_the_config():
    folder = files("rrx.conf") / "dataset"
    base, own = (yaml.safe_load((folder / f"{name}.yaml").read_text()) for name in ("base", "file"))
    keys = {
        key: value for key, value in (base | own).items() if key not in ("defaults", "name", "kind")
    }
    parameters = inspect.signature(rrx.read_graph).parameters
    assert {key: each.default for key, each in parameters.items()} == keys | {
        "source": None,
        "seed": 0,
    }
    named = inspect.signature(rrx.load).parameters
    assert set(named) == keys.keys() - {"path"} | {"name", "travel_times", "data_dir", "seed"}
    assert all(
        each.annotation is not each.empty for each in (*parameters.values(), *named.values())
    )


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("hospital", {"bin": 60, "directed": True}),
        ("madrid_metro", {"arcs": "legs"}),
        ("madrid_metro", {"arcs": "legs", "bin": 30}),
        ("madrid_metro", {"bin": None}),
    ],
)
def test_a_named_set_has_the_config_that_hydra_composes(name, keys):
    assert named_set(name, keys) == composed(name, keys)


def test_load_takes_the_folder_the_seed_and_the_keys(tmp_path, monkeypatch):
    monkeypatch.setenv("RRX_OFFLINE", "1")
    file = tmp_path / named_set("hospital", {})["file"]
    file.parent.mkdir()
    file.write_text("".join(f"{20 * i} {i} {i + 1}\n" for i in range(30)))
    keys = {"bin": 60, "colors": 5}
    graphs = [
        everything_in(rrx.load("hospital", data_dir=tmp_path, seed=s, **keys)) for s in (3, 4)
    ]
    assert graphs[0] == everything_in(datasets.load(composed("hospital", keys), 3, tmp_path))
    assert graphs[0]["colors"] != graphs[1]["colors"]
    assert graphs[0]["edges"][3][:3] == (3, 4, 2)


def test_load_names_a_wrong_name_or_key():
    with pytest.raises(rrx.RrxError, match="Did you mean 'hospital'"):
        rrx.load("hospitl")
    with pytest.raises(rrx.RrxError, match="Did you mean 'bin'"):
        rrx.load("hospital", bins=60)
