"""What users know from Hydra works, or is named in a warning or a refusal."""

import re
import sys
from pathlib import Path

import pytest
import yaml
from command import TINY, rows

PRIMARY = "defaults: [config, _self_]\n"
GLOBAL = "# @package _global_\n"
FILES = {
    "x": PRIMARY + "problem: {k: 3, delta: 7}\nhardware: {time_limit: 9}",
    "swept": PRIMARY + "hydra: {sweeper: {params: {problem.k: '3,4', algorithm: 'dfs,sieve'}}}",
    "chosen": "defaults: [config, _self_, override experiment: grid]",
    "launched": "defaults: [config, _self_, override hydra/launcher: joblib]\n"
    "hydra: {mode: MULTIRUN, launcher: {n_jobs: '${problem.k}'}}",
    "placed": PRIMARY + "hydra: {run: {dir: 'one/${problem.k}'}, sweep: {dir: many}}",
    "rooted": PRIMARY + "root: ${hydra:runtime.cwd}\ndata_dir: ${root}/d",
    "moved": PRIMARY + "hydra: {job: {chdir: true}}",
    "word": PRIMARY + "algorithm: sieve",
    "outside": "defaults: [config, _self_, override algorithm: sub/mine.py]\nalgorithm: {depth: 5}",
    "experiment/preset": GLOBAL + "defaults: [override /dataset: regular]\n"
    "dataset: {n: 20, degree: 4}\nproblem: {k: 3}",
    "experiment/a": GLOBAL + "hydra: {mode: MULTIRUN, sweeper: {params: {seed: 'range(0,2)'}}}",
    "experiment/b": GLOBAL + "hydra: {sweeper: {params: {problem.k: '3,4,5'}}}",
    "experiment/elsewhere": GLOBAL + "results_dir: elsewhere",
    "experiment/both": GLOBAL + "defaults: [override /dataset: ladder]\n"
    "grids: {g: {axes: {problem.k: [3, 4]}}}",
    "experiment/grid": "set: {dataset: regular, problem.delta: 4}\n"
    "grids: {g: {axes: {seed: [7, 8]}}}",
    "experiment/misplaced": "grids: {g: {set: {repeats: 5}}}",
    "experiment/outside": "set: {algorithm.depth: 1}\n"
    "grids: {g: {axes: {algorithm: [sub/mine.py, dfs]}}}",
}
SOLVER = "def solve(graph, query, resources, *, depth=2): ...\ndef refusal(graph, query): ..."


@pytest.fixture(autouse=True)
def configs(scratch):
    for name, text in FILES.items():
        Path("mine", name).parent.mkdir(exist_ok=True)
        Path("mine", f"{name}.yaml").write_text(text)
    Path("sub").mkdir()
    Path("sub/mine.py").write_text(SOLVER)


@pytest.fixture
def run(rrx):
    return lambda line: rrx("-cd", "mine", *line.split())


@pytest.fixture
def shown(run):
    def config(line):
        result = run(f"{line} --cfg job")
        assert (result.code, result.err) == (0, "")
        return yaml.safe_load(result.out)

    return config


@pytest.fixture
def listed(run):
    def cells(line):
        result = run(f"{line} dry_run=true")
        assert result.code == 0, result.err
        return result.out.splitlines()[:-1]

    return cells


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("-cn x problem=reach", "problem.k", 3),
        ("-cn x problem=path", "problem.delta", 7),
        ("-cn x hardware=single", "hardware.time_limit", 9),
        ("-cn x ~problem.delta=7", "problem.delta", "absent"),
        ("-cn x ~problem.k", "problem.k", None),
        ("-cn x ~hardware.time_limit=9", "hardware.time_limit", None),
        ("+experiment=preset", "dataset.degree", 4),
        ("experiment=mine/experiment/preset.yaml dataset.n=30", "dataset.n", 30),
        ("experiment=grid", "seed", 7),
        ("experiment=grid ~problem.delta=4", "problem.delta", "absent"),
        ("-cn chosen", "dataset.name", "regular"),
        ("-cn chosen ~experiment=grid", "dataset.name", "powerlaw"),
        ("-cn placed problem.k=4", "results_dir", "one/4"),
        ("-cn placed -m", "results_dir", "many"),
        ("hydra.run.dir=é=1", "results_dir", "é=1"),
        ("results_dir=${oc.env:PLACE}/${dataset.name}/${x}", "results_dir", "here/powerlaw/${x}"),
        ("data_dir=${oc.env:UNSET_PLACE,d}", "data_dir", "d"),
        ("results_dir=r${now:%%}", "results_dir", "r%"),
        ("answer=${hydra:runtime.choices.problem}.csv", "answer", "reach.csv"),
        ("hydra.job.chdir=false hydra.output_subdir=null hydra/job_logging=none", "seed", 0),
    ],
)
def test_the_first_cell(shown, monkeypatch, line, key, value):
    monkeypatch.setenv("PLACE", "here")
    node = shown(line)
    for name in key.split("."):
        node = node.get(name, "absent")
    assert node == value


def test_a_users_own_key_serves_interpolations(shown):
    assert shown("-cn rooted")["data_dir"] == f"{Path.cwd()}/d"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "count", "last"),
    [
        ("-cn swept -m", 4, "algorithm=sieve problem.k=4"),
        ("-cn swept -m problem.k=5 seed=1,2,3", 6, "algorithm=sieve seed=3"),
        ("hydra.mode=MULTIRUN problem.k=3,4", 2, "problem.k=4"),
        ("-m +hydra.sweeper.params.seed='1,2'", 2, "seed=2"),
        ("-m algorithm=glob([s*,d*,p*],exclude=pa*)", 3, "algorithm=sieve"),
        ("experiment=a", 2, "seed=1"),
        ("-m experiment=glob([a,b])", 5, "experiment=b problem.k=5"),
        ("-cn chosen", 2, "grid[g] dataset=regular"),
        ("experiment=both", 2, "both[g] dataset=ladder"),
    ],
)
def test_sweeps(listed, line, count, last):
    cells = listed(line)
    assert len(cells) == count
    assert last in cells[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("hydra/sweeper=optuna", "hydra/sweeper"),
        ("hydra.mode=BOTH", "hydra.mode"),
        ("-m hydra/launcher=joblib hydra.launcher.n_job=2", "hydra.launcher.n_job"),
        ("problem.k=3,4", "add -m"),
        ("algorithm=glob(*)", "add -m"),
        ("-m problem.k=glob(*)", "matches no config"),
        ("-cn x ~problem.delta=8", "cannot remove problem.delta=8: it is 7"),
        ("~problem.detla=8", "Did you mean 'problem.delta'"),
        ("~dataset=sfhh", "it is powerlaw"),
        ("results_dir=${oc.env:UNSET_PLACE}", "UNSET_PLACE"),
        ("results_dir=${hydra:job.num}", "hydra.job.num"),
        ("experiment=misplaced", "repeats is one for the whole command"),
        ("experiment=preset,elsewhere", "results_dir is one for the whole command"),
        ("-cn word", "override /algorithm: sieve"),
        ("-cn absent", "absent"),
        ("hardware=absent.yaml", "absent.yaml: no such file"),
        ("algorithm=sub/mien.py", "Did you mean 'sub/mine.py'"),
    ],
)
def test_refusals(run, line, cause):
    result = run(f"{line} dry_run=true")
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("-cn swept", "hydra.sweeper.params has no effect without -m"),
        ("hydra.run.dir=a results_dir=b", "hydra.run.dir has no effect, as results_dir is set"),
        ("-m hydra.run.dir=a", "set hydra.sweep.dir"),
        ("-cn moved", "hydra.job.chdir has no effect"),
        ("hydra.rnu.dir=a", "hydra.rnu.dir has no effect"),
        ("+hydra.callbacks.c._target_=a", "hydra.callbacks.c._target_ has no effect without a"),
        ("hydra.launcher.n_jobs=2", "hydra.launcher.n_jobs has no effect without a launcher"),
        ("hydra/launcher=joblib", "hydra/launcher has no effect without -m"),
        ("hydra.run.dir=a/${hydra.job.override_dirname}", "no effect, and results go to results"),
        ("hydra.verbose=true", "hydra.verbose has no effect"),
        ("+problm.k=3", "Did you mean 'problem'"),
        ("~algorithm", "algorithm cannot be removed"),
        ("-m seed=1,2 results_dir=r${seed}", "is r1 for all"),
    ],
)
def test_what_changes_no_result_gets_a_warning(run, line, warning):
    result = run(f"{line} dry_run=true")
    assert result.code == 0
    assert warning in result.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("+algorithm.depth=3", "unknown option of algorithm auto 'depth'"),
        ("algorithm.name=seive", "Did you mean 'sieve'"),
        ("-m problem=path,reach problem.target=3", "problem reach takes no target"),
        ("+problem.detla=3", "Did you mean 'delta'"),
        ("problem.objective=hop", "Did you mean 'hops'"),
        ("problem.settle=arival", "Did you mean 'arrival'"),
        ("problem.strict=ture", "strict must be true or false"),
        ("algorithm=sieve algorithm.extraction=localisation", "Did you mean 'localization'"),
        ("algorithm=authors algorithm.preprocess=colours", "Did you mean 'colors'"),
        ("algorithm=paper algorithm.layout=genf", "unknown layout"),
        ("problem=statistics +problem.k=3", "problem statistics takes no k"),
        ("dataset=regular +dataset.degre=3", "Did you mean 'degree'"),
        ("dataset=sfhh +dataset.n=3", "unknown key of dataset sfhh 'n'"),
        ("dataset=file dataset.path=a.csv dataset.format=gfts", "Did you mean 'gtfs'"),
        ("dataset.separator_rule=degre", "Did you mean 'degree'"),
    ],
)
def test_a_dry_run_finds_what_a_worker_would_refuse(run, line, cause):
    result = run(f"{line} dry_run=true")
    assert result.code == 1
    assert cause in result.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plots", "cause"),
    [
        ("{x: dataset.n, y: solv_s}", "Did you mean 'solve_s'"),
        ("{x: dataset.nn}", "Did you mean 'dataset.n'"),
        ("{x: k, seires: algorithm}", "Did you mean 'series'"),
        ("{x: k, grid: size}", "Did you mean 'sizes'"),
        ("{x: k, panels: [{yscale: logs}]}", "Did you mean 'log'"),
        ("{x: k, name: a}, {x: m, name: a}", "two plots or tables named 'a'"),
        ("{x: edges, y: stats.anything, facet: dataset.degree, where: {k: 10}}", None),
    ],
)
def test_a_dry_run_checks_the_plots(rrx, plots, cause):
    grids = "{sizes: {axes: {dataset.n: [20, 30]}}}"
    Path("drawn.yaml").write_text(f"{{grids: {grids}, plots: [{plots}]}}")
    result = rrx("experiment=drawn.yaml", "dry_run=true")
    assert (result.code, result.err) == (0, "") if cause is None else cause in result.err
    assert not Path("results").exists()


@pytest.mark.slow
def test_a_plugin_needs_no_yaml(run, shown, listed):
    assert shown("algorithm=sub/mine.py")["algorithm"] == {"name": "sub/mine.py", "depth": 2}
    assert shown("-cn outside")["algorithm"]["depth"] == 5
    assert len(listed("-m algorithm=sieve,sub/mine.py,dfs algorithm.depth=3")) == 3
    assert "algorithm=sub/mine.py" in listed("experiment=outside")[0]
    for word in ("algorithm.dpeth=3", "+algorithm.dpeth=3"):
        result = run(f"algorithm=sub/mine.py {word} dry_run=true")
        assert result.code == 1
        assert re.search(r"Did you mean '(algorithm\.)?depth'", result.err)


def test_a_generator_by_any_path(rrx):
    path = Path("é, ${1}.py").absolute()
    path.write_text("def generate(seed, *, size): ...")
    node = yaml.safe_load(rrx(f"dataset={path}", "dataset.size=3", "-c", "job").out)["dataset"]
    assert node.items() >= {"name": str(path), "kind": "generator", "size": 3, "plant": 0}.items()
    result = rrx(f"dataset={path}", "dry_run=true")
    assert (result.code, "dataset.size has no default" in result.err) == (1, True)


def test_an_entry_point_is_a_choice(listed, monkeypatch):
    Path("sub/theirs-1.dist-info").mkdir()
    Path("sub/theirs-1.dist-info/METADATA").write_text("Name: theirs\nVersion: 1")
    Path("sub/theirs-1.dist-info/entry_points.txt").write_text("[rrx.algorithms]\nzz_theirs=mine")
    monkeypatch.syspath_prepend("sub")
    (cell,) = listed("-m algorithm=glob(zz*) algorithm.depth=3")
    assert "algorithm=zz_theirs" in cell


@pytest.mark.slow
def test_a_preset_runs_as_a_question_into_hydras_folder(run):
    result = run("experiment=preset hydra.run.dir=out")
    assert (result.code, "k=3" in result.out) == (0, True)
    assert rows("out")["n"].to_list() == [20]


@pytest.mark.slow
def test_a_config_chooses_the_launcher(run):
    result = run(f"-cn launched {' '.join(TINY)} problem.k=1 hydra.sweep.dir=logs")
    assert (result.code, result.out) == (0, "1 cell: 1 ok (0 from the store)\n")
    assert (Path("logs").is_dir(), len(rows())) == (True, 1)


@pytest.mark.slow
def test_info_follows_the_arguments(run):
    assert "dataset/regular" in run("experiment=grid --info defaults").out
    out = run("hardware=single problem.source=é(1) --info config").out
    assert "hardware/single" in out
    assert re.search(r"source: .*\(1\)", out)


def test_a_shell_completes_keys_and_choices(rrx, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["rrx"])
    assert "hydra_bash_completion rrx" in rrx("-sc", "install=bash").out
    monkeypatch.setenv("COMP_LINE", "rrx algorithm=si")
    assert rrx("-sc", "query=bash").out.split() == ["algorithm=sieve"]


@pytest.mark.slow
@pytest.mark.parametrize("more", ["", "-m hydra/launcher=joblib hydra.launcher.n_jobs=1"])
def test_chdir_leaves_relative_paths_alone(run, more):
    Path("g.csv").write_text("source,target,time\na,b,1\n")
    line = "dataset=file dataset.path=g.csv problem.source=a answer=a.csv hydra.job.chdir=true"
    result = run(f"{line} {more}")
    assert (result.code, "hydra.job.chdir has no effect" in result.err) == (0, True), result.err
    assert Path("a.csv").read_text() == "vertex,arrival,hops\nb,1,1\n"
