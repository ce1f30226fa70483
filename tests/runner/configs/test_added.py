"""with_algorithm, paths beside a YAML file, folders of instances, and a start for each source."""

import json
from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows

from rrx.errors import RrxError
from rrx.runner.configs.composing import Composer
from rrx.runner.configs.overrides import parse
from rrx.runner.configs.planning import Planner

PLUGIN = """import rrx
def refusal(graph, query):
    return "too long" if query.k > 3 else None
def solve(graph, query, resources, *, prune=True):
    return rrx.Solution(exact=False)
"""
EDGES = "source,target,time\na,b,1\nb,c,2\n"


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


def plan_of(*words, multirun=False):
    (plan,) = Planner(Composer(), [parse(word, True) for word in words], multirun).plans()
    return plan


def asked(cell):
    return json.dumps(
        [cell.grid, cell.config["dataset"], cell.config["problem"], cell.config["seed"]]
    )


@pytest.mark.slow
def test_an_added_solver_gets_each_question_once_and_none_of_the_figures_options():
    write("mine.py", PLUGIN)
    plain = plan_of("experiment=restless/fig9", "scale=smoke")
    plan = plan_of("experiment=restless/fig9", "scale=smoke", "with_algorithm=mine.py")
    added = [cell for cell in plan.cells if cell.added]
    assert ([it for it in plan.cells if not it.added], plan.with_algorithm) == (
        plain.cells,
        ["mine.py"],
    )
    assert sorted(map(asked, added)) == sorted({*map(asked, plain.cells)})
    assert all(cell.config["algorithm"] == {"name": "mine.py", "prune": True} for cell in added)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        (["with_algorithm=[dfs,sieve]"], [("dfs", True), ("sieve", None)]),
        (["with_algorithm=dfs,auto"], [("dfs", True), ("auto", None)]),
        (["with_algorithm={name:dfs,prune:true}"], [("dfs", True)]),
        (["with_algorithm=dfs", "algorithm.prune=true"], [("dfs", True)]),
        (["with_algorithm=dfs", "algorithm.prune=[true,false]"], [("dfs", True)]),
        (["with_algorithm=null"], []),
    ],
)
def test_the_command_lines_options_go_to_the_added_solvers_alone(words, options):
    write("e.yaml", "grids: {g: {set: {algorithm: dfs, algorithm.prune: false}}}")
    nodes = [cell.config["algorithm"] for cell in plan_of("experiment=e.yaml", *words).cells]
    assert [(node["name"], node.get("prune")) for node in nodes] == [("dfs", False), *options]


def test_a_program_is_added_with_its_options():
    command = "./mine {graph} {source} {delta} {k}"
    words = ["with_algorithm=program", f"algorithm.command={command}", "algorithm.label=mine"]
    plan = plan_of(*words)
    assert [cell.config["algorithm"].get("command") for cell in plan.cells] == [None, command]
    assert plan.with_algorithm == ["mine"]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("with_algorithm=absent.py", "no such file"),
        ("with_algorithm=dsf", "unknown algorithm 'dsf'"),
        ("with_algorithm={name:dfs,prone:1}", "dfs has no option 'prone'"),
        ("with_algorithm={prune:1}", "takes solvers such as"),
    ],
)
def test_a_wrong_solver_is_named(word, message):
    with pytest.raises(RrxError, match=message):
        plan_of(word)


@pytest.mark.slow
def test_a_refused_query_is_no_failure_and_the_answers_name_their_grid(rrx):
    write("mine.py", PLUGIN)
    write("e.yaml", "grids: {short: {set: {problem.k: 3}}, long: {set: {problem.k: 4}}}")
    for stored in (0, 4):
        result = rrx("experiment=e.yaml", *TINY, "with_algorithm=mine.py", "answer=all.csv")
        assert (result.code, f"3 ok, 1 refused ({stored} from" in result.out) == (0, True)
    assert json.loads(Path("results/e/plan.json").read_text())["with_algorithm"] == ["mine.py"]
    assert "1 run(s) that it refused" in Path("results/e/page.html").read_text()
    sizes = pl.read_csv("all.csv").group_by("grid", "algorithm").len()
    assert {*sizes.rows()} == {
        *rows().filter(algorithm="auto").select("grid", "algorithm", "answer_rows").rows()
    }


@pytest.mark.slow
def test_paths_resolve_beside_their_file_unless_they_do_from_here():
    for name in ("study/g.csv", "study/v.csv", "v.csv", "study/bin/mine", "study/run.sh"):
        write(name, EDGES)
    write("study/mine.py", PLUGIN)
    write(
        "study/e.yaml",
        """
        set: {dataset: file, dataset.path: g.csv, dataset.vertices: v.csv}
        grids:
          one: {axes: {algorithm: [mine.py]}}
          two: {set: {algorithm: program, algorithm.command: "bin/mine run.sh {graph}"}}
        display_names: {mine.py: Mine}
        """,
    )
    plan = plan_of("experiment=study/e.yaml")
    one, two = (cell.config for cell in plan.cells)
    assert (one["dataset"]["path"], one["dataset"]["vertices"]) == ("study/g.csv", "v.csv")
    assert [one["algorithm"]["name"]] == [*plan.experiment["display_names"]] == ["study/mine.py"]
    assert two["algorithm"]["command"] == "study/bin/mine study/run.sh '{graph}'"
    write("study/ward.yaml", "{defaults: [file, _self_], path: g.csv}")
    assert plan_of("dataset=study/ward.yaml").cells[0].config["dataset"]["path"] == "study/g.csv"


@pytest.mark.parametrize(
    "words",
    [
        ["dataset.path=study/graphs"],
        ["dataset.path=study/graphs/*.csv"],
        ["dataset.path=glob(study/graphs/g*)"],
        ["experiment=study/axis.yaml"],
        ["experiment=study/list.yaml"],
    ],
)
def test_a_folder_of_instances_is_an_axis(words):
    files = [f"study/graphs/{name}.csv" for name in ("g2", "g10", "g${x}")]
    for name in (*files, "study/graphs/README.md", "study/graphs/.hidden"):
        write(name, EDGES)
    write("study/axis.yaml", "grids: {g: {axes: {dataset.path: graphs}}}")
    write("study/list.yaml", "grids: {g: {axes: {dataset.path: [graphs/*.csv]}}}")
    cells = plan_of("dataset=file", *words, multirun=True).cells
    assert [cell.config["dataset"]["path"] for cell in cells] == files
    assert [cell.point for cell in cells] == [{"dataset.path": file} for file in files]


@pytest.mark.parametrize("name", ["gtfs/gtfs_ok", "inputs/parquet_parts"])
def test_a_folder_that_is_one_graph_stays_one(name):
    folder = Path(__file__).parents[2] / "fixtures" / name
    (cell,) = plan_of("dataset=file", f"dataset.path={folder}", multirun=True).cells
    assert cell.config["dataset"]["path"] == str(folder)


def test_a_pattern_without_a_file_is_an_error():
    with pytest.raises(RrxError, match="matches no file"):
        plan_of("dataset=file", "dataset.path=*.csv", multirun=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("{a: 10, b: 20}", {"a": 10, "b": 20}),
        ("{010: 10, 10: 20, 1.10: 5}", {"010": 10, "10": 20, "1.10": 5}),
        ("{NO: 8:30, 'x, y: z': '9:00'}", {"NO": "8:30", "x, y: z": "9:00"}),
        ("{a: 2024-01-02, b: 2024-01-02 08:00}", {"a": "2024-01-02", "b": "2024-01-02 08:00"}),
    ],
)
def test_a_start_for_each_source_is_taken_as_written(text, start):
    write("set.yaml", f"grids: {{g: {{set: {{problem.start: {text}}}}}}}")
    write("axis.yaml", f"grids: {{g: {{axes: {{problem: {{start: [{text}]}}}}}}}}")
    write("mine.yaml", f"{{defaults: [reach, _self_], start: {text}}}")
    words = [f"problem.start={text}", "experiment=set.yaml", "experiment=axis.yaml"]
    for word in (*words, "problem=mine.yaml"):
        assert [cell.config["problem"]["start"] for cell in plan_of(word).cells] == [start]
    cells = plan_of("problem=mine.yaml", f"problem.start={{q:1}},{text}").cells
    assert [cell.config["problem"]["start"] for cell in cells] == [{"q": 1}, start]


@pytest.mark.slow
@pytest.mark.parametrize("day", ["", "2024-01-"])
def test_each_source_starts_at_its_own_time(rrx, day):
    edges = [("010", "x", 11), ("10", "y", 11), ("010", "p", 21), ("10", "q", 21)]
    write("g.csv", "source,target,time\n" + "".join(f"{a},{b},{day}{t}\n" for a, b, t in edges))
    starts = f"problem.start={{010:{day}10,10:{day}20}},{{010:{day}20,10:{day}10}}"
    delta = f"problem.delta=2{'d' * bool(day)}"
    result = rrx("-m", "dataset=file", "dataset.path=g.csv", starts, delta, "answer=a.csv")
    assert result.code == 0, result.out
    assert pl.read_csv("a.csv")["vertex"].to_list() == ["q", "x", "p", "y"]
