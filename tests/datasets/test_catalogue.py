import os

import pytest
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from rrx import datasets
from rrx.datasets.listing import named_sets
from rrx.errors import MissingDataError, RrxError
from rrx.resources import Resources
from rrx.statistics import describe

SETS = named_sets()

# Table 7 of the restless paper: n, m, tau, static edges, diameter, FEN and FVN.
RESTLESS = {
    "calls": (536, 3600, 4028, 621, 22, 248, 50),
    "sms": (568, 24333, 4032, 697, 20, 233, 58),
    "lh10": (73, 300252, 12960, 1381, 3, 1309, 50),
    "invs13": (95, 788494, 49679, 3915, 2, 3821, 85),
    "invs15": (219, 2566388, 49679, 16725, 3, 16508, 198),
    "sfhh": (403, 2834970, 5328, 73557, 2, 73155, 384),
    "kuopio": (549, 32122, 1232, 699, 29, 219, 43),
}
# The same for the cities whose files are rebuilt: n, m, tau, static edges and diameter.
REBUILT = {
    "belfast": (1917, 122693, 1132, 2180, 64),
    "grenoble": (1547, 114492, 1314, 1679, 82),
    "luxembourg": (1367, 186752, 1211, 1903, 34),
    "nantes": (2353, 196421, 1280, 2743 - 1, 82),  # the paper counts a loop
    "palermo": (2176, 226215, 1270, 2559, 90),
    "rennes": (1407, 109075, 1223, 1670, 57),
    "turku": (1850, 133512, 1260, 2335, 67),
    "venice": (1874, 118519, 1474, 2647, 61),
}
# Where the printed FEN is not edges - vertices + components.
CORRECTED_FEN = {"calls": 142, "sms": 175, "kuopio": 152, "invs15": 16507}

# Table 7 of the motif paper: n, m and t. No known recipe gives the m that are None here.
MOTIFS = {
    "bitcoin_alpha": (3783, 24190, 1647),
    "bitcoin_otc": (5881, 35596, 31467),
    "dnc_emails": (1891, 39268, 19383),
    "chess": (7301, 64962, 100),
    "elections": (7118, 103679, 98026),
    "college_msg": (1899, None, 35913),
    "email_eu_core": (986, None, 139649),
    "madrid_tram": (70, None, 1265),
    "madrid_train": (91, None, 1181),
}

# Of neither paper: vertices and edges.
OTHERS = {
    "hospital": (75, 32424),
    "primary_school": (242, 125773),
    "sfhh_contacts": (403, 70261),
    "livestock": (11904, 70190),
}


@pytest.mark.parametrize("name", OTHERS)
def test_sizes_of_the_other_sets(data_dir, name):
    graph = datasets.load(SETS[name], 0, data_dir)
    assert (graph.n, len(graph.tails)) == OTHERS[name]


@pytest.mark.parametrize("name", RESTLESS)
def test_sizes_of_the_restless_paper(data_dir, name):
    *sizes, fen, fvn = RESTLESS[name]
    sparse = name in ("calls", "sms", "kuopio")
    graph = datasets.load(SETS[name], 0, data_dir)
    found = describe(graph, Resources.granted(), solver_seconds=60 if sparse else 0)
    assert [found[key] for key in ("n", "m", "tau", "static_m", "diameter")] == sizes
    assert found["fen"] == CORRECTED_FEN.get(name, fen)
    assert found["fvn_lower"] <= fvn <= found["fvn_upper"]
    assert not sparse or found["fvn_lower"] == found["fvn_upper"]
    assert graph.durations is None


@pytest.mark.parametrize("name", REBUILT)
def test_sizes_of_the_rebuilt_cities(data_dir, name):
    found = describe(datasets.load(SETS[name], 0, data_dir), Resources.granted(), solver_seconds=0)
    assert tuple(found[key] for key in ("n", "m", "tau", "static_m", "diameter")) == REBUILT[name]


@pytest.mark.parametrize("name", MOTIFS)
def test_sizes_of_the_motif_paper(data_dir, name):
    n, m, t = MOTIFS[name]
    graph = datasets.load(SETS[name] | {"colors": 30, "motif_size": 5, "plant": 1}, 0, data_dir)
    assert (graph.n, graph.slot_times[-1], graph.directed) == (n, t, False)
    assert m is None or graph.m == 2 * m


def test_every_set_marked_as_tried_is_tested(data_dir):
    listed = datasets.catalogue(data_dir)
    assert set(listed.filter("tried")["name"]) == {
        *RESTLESS,
        *REBUILT,
        *MOTIFS,
        *OTHERS,
        "madrid_metro",
    }
    assert set(listed.filter("rebuilt")["name"]) == set(REBUILT)
    assert listed.filter("tried")["at_hand"].all()
    assert datasets.load(SETS["madrid_metro"], 0, data_dir).m > 100_000


@pytest.mark.parametrize("name", ["lh10", "calls", "chess", "kuopio", "madrid_metro"])
def test_direction_can_be_overridden(data_dir, name):
    one_way, both_ways = (
        datasets.load(SETS[name] | {"directed": each}, 0, data_dir) for each in (True, False)
    )
    assert both_ways.m == 2 * one_way.m


def test_a_transport_set_can_keep_its_raw_times(data_dir):
    graph = datasets.load(SETS["kuopio"] | {"bin": None, "travel_times": True}, 0, data_dir)
    assert graph.slot_times[0] > 10**9
    assert (graph.durations == 0).sum() == 8051


def test_the_catalogue_has_both_papers_sets_and_says_what_is_at_hand(tmp_path):
    (tmp_path / "copenhagen").mkdir()
    (tmp_path / "copenhagen/sms.csv").touch()
    listed = datasets.catalogue(tmp_path)
    assert dict(listed["paper"].value_counts().rows()) == {"restless": 40, "motifs": 14, "none": 4}
    assert listed.filter("at_hand")["name"].to_list() == ["sms"]
    assert all(all(row) for row in listed.select("licence", "citation").rows())
    assert listed.filter(listed["url"].is_null())["name"].to_list() == [
        "antofagasta",
        "athens",
        "livestock",
    ]
    assert all(config["name"] == name for name, config in SETS.items())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["thiers13", "paris", "knwiki", "dnc_emails", "madrid_metro"])
def test_the_listing_composes_as_hydra_does(name):
    with initialize_config_module("rrx.conf", version_base=None):
        composed = compose(overrides=[f"+dataset={name}"]).dataset
    assert OmegaConf.to_container(composed, resolve=True) == SETS[name]


def test_a_missing_set_says_which_file_to_put_where(tmp_path, monkeypatch):
    monkeypatch.setenv("RRX_DATA_DIR", str(tmp_path))
    for config in SETS.values():
        with pytest.raises(MissingDataError) as error:
            datasets.load(config, 0)
        what = "'network_temporal_day.csv' from" if config.get("unpack") else "its file"
        assert (config["url"] or f"no address. Save {what}") in str(error.value)
        assert str(error.value).endswith(str(tmp_path / config["file"]))


def test_a_fingerprint_follows_content_and_not_names(tmp_path):
    def fingerprint(**files):
        return datasets.fingerprint({"kind": "file"} | {k: tmp_path / v for k, v in files.items()})

    for name, text in {"a": "1 2 3", "b": "1 2 3", "people": "vertex,color"}.items():
        (tmp_path / name).write_text(text)
    before, folder = fingerprint(path="a"), fingerprint(path=".")
    assert before == fingerprint(path="b") != fingerprint(path="a", vertices="people")
    (tmp_path / "b").write_text("1 2 4")
    (tmp_path / "b").replace(tmp_path / "a")
    assert before != fingerprint(path="a")
    assert folder != fingerprint(path=".")
    with pytest.raises(MissingDataError, match="b: no such file"):
        fingerprint(path="b")
    with pytest.raises(RrxError, match=r"needs dataset\.path"):
        fingerprint()
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(RrxError, match="neither a file nor a folder"):
        fingerprint(path="pipe")
