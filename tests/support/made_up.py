"""Runs of each experiment's full grid, with times and answers as its paper describes them."""

from functools import cache
from pathlib import Path

from rrx.experiments import published
from rrx.experiments.rendering.study import Study
from rrx.experiments.restless._curves import STEPS
from rrx.experiments.runs import Runs
from rrx.runner.configs.composing import SCALE_LAYERS, Composer
from rrx.runner.configs.grids import Grid

DATA_SETS = {
    paper: {row["name"]: row for row in published.table(paper, 7)} for paper in published.PAPERS
}
PAPER_KEYS = {
    "algorithm.extraction": "fine_grained",
    "algorithm.preprocess": "none",
    "algorithm.layout": "genf2",
}
EXTRACTION_COSTS = {"self_reduction": 7, "localization": 2}
DEGREE_WINS = {0.05: ("sfhh", "thiers13"), 0.1: (), 0.25: ("invs15", "lyonschool")}


class MadeUp(Study):
    def summary(self, run, summarise):
        return [run["reached"]] * STEPS


def study_of(runs, name="made/up"):
    """A run's time is also its count of operations, unless it has one."""
    counted = Runs({"operations": run.get("solve_s")} | run for run in runs)
    return MadeUp(name, name, "paper", "", {}, [], [], counted, Path())


@cache
def composer():
    return Composer()


@cache
def as_the_papers_say(name):
    node, runs = composer().config({"experiment": name})[0]["experiment"], []
    for title, section in node["grids"].items():
        grid = Grid()
        grid.merge({"set": node["set"]}, name)
        grid.merge(section, title, others=SCALE_LAYERS)
        is_ours = title.endswith(("ours", "authors", "sieve", "search_size"))
        for point in () if grid.skip or is_ours else grid.points():
            for repeat in range(grid.repeats):
                run = described(name, grid.fixed | point | {"grid": title, "seed": repeat})
                runs.append(run | measured(run))
    return runs


def described(name, settings):
    run = {"algorithm": "auto", "dataset.n": 1000, "dataset.degree": 100} | settings
    ours = run["algorithm"] != "paper"
    run = {key: None if ours else run.get(key, it) for key, it in PAPER_KEYS.items()} | {
        key: value for key, value in run.items() if key not in PAPER_KEYS
    }
    n, arcs = run["dataset.n"], run["dataset.n"] * run["dataset.degree"]
    run |= {"n": n, "m": arcs, "edges": arcs // 2, "tau": 100}
    if row := DATA_SETS[name.split("/")[0]].get(run["dataset"]):
        run |= {"n": int(row["n"]), "m": int(row["m"]), "edges": int(row["m"])}
        run |= {"tau": int(row.get("t") or row["tau"])}
        run |= {f"stats.{key}": int(row[key]) for key in row if row[key].isdigit()}
        run |= {f"stats.fvn_{end}": run.get("stats.fvn", 10**4) for end in ("lower", "upper")}
    k = run.get("problem.k") or len(run.get("problem.motif", ()))
    return run | {
        "k": k or run.get("dataset.motif_size") or run.get("dataset.colors"),
        "delta": run.get("problem.delta"),
        "threads": run.get("hardware.threads", 24),
        "status": "ok",
        "found": run.get("dataset.plant") != 0,
        "exact": run["algorithm"] != "random_walk",
        "answer_digest": run["algorithm"] == "random_walk",
    }


def measured(run):
    k, degree = run["k"] or 1, run["dataset.degree"]
    time = 2e-9 * max(run["m"], 10**6 * (run["dataset"] not in ("regular", "powerlaw"))) * 2**k
    time *= ((run["delta"] or 10) / 10) ** 0.5 * (degree / 100) ** -0.2 / 2
    time *= EXTRACTION_COSTS.get(run["algorithm.extraction"], 1)
    spread = 0.1 if run["algorithm.extraction"] == "self_reduction" else 0.01
    if run["problem"] == "reach" and not run.get("problem.exact"):
        time *= 1.5
    if run["problem"] == "path_motif":
        time, spread = time * (1 if run["algorithm.preprocess"] == "static" else 4), 0.1
    if run["threads"] == 1:
        time *= 2.7 if degree > 20 else 1.9
    if run["algorithm"] == "casteigts" and run["problem"] == "reach":
        time *= run["n"]
    if run["algorithm"] == "dfs":
        time, spread = (time / 9 if run["dataset"] == "regular" else time * 10**9), 1
    return {
        "solve_s": time * (1 + spread * (run["seed"] % 2)),
        "held_gb": 4 if run["algorithm.layout"] == "genf1" else 1,
        "input_share": 0.6,
        "reached": round(run["n"] * reachability(run)),
    }


def reachability(run):
    share = run.get("dataset.separators")
    if share is None:
        return 0.98 - (0.002 if run["dataset"] in ("invs13", "sfhh") else 0.02) * (run["seed"] % 2)
    degree = run["dataset.separator_rule"] == "degree"
    gain = degree * (0.03 if run["dataset"] in DEGREE_WINS[share] else -0.03)
    return (1 - share) * (0.9 - 2 * share - gain)
