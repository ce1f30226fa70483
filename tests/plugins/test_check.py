"""`rrx check` passes what is right, and catches planted bugs."""

import shlex

import pytest
from example_plugins import GENERATOR, SOLVER, solver_that, write

from rrx import solve
from rrx.checking import algorithm, instances, messages
from rrx.checking.adversarial import PROBLEMS, instance_of
from rrx.checking.brute_force import Instance
from rrx.checking.judging import difference

BEST = "min(best.get(stop, (arrival, hops)), (arrival, hops)"
ONCE = "        if best.setdefault((stop, time, arrival, hops), path) is not path: continue\n"
BUGS = {
    "walks for paths": [("v in path or ", "")],
    "only short cycles are seen": [("v in path", "v in path[-4:]")],
    "waits one too long": [("late=0", "late=1")],
    "waits one too short": [("late=0", "late=-1")],
    "no least wait": [("query.min_wait[u] <=", "0 <=")],
    "the wrong vertex's wait": [("max_wait[u]", "max_wait[v]")],
    "travel counts as waiting": [("t - arrival", "t - time")],
    "never strict": [("query.strict and", "False and")],
    "strict after the arrival": [("t <= time", "t <= arrival")],
    "no separators": [("query.blocked[stop] or ", "")],
    "k one too small": [("hops > query", "hops >= query")],
    "k one too large": [("query.max_hops", "query.max_hops + 1")],
    "no long paths": [("query.max_hops", "min(query.max_hops, 8)")],
    "not the fewest hops": [(BEST, f"{BEST}, key=lambda cost: cost[0]")],
    "one source": [("query.starts()[u]", "query.starts()[u] and u == query.sources[0]")],
    "one path for each state": [
        ("        if ends[stop]", f"{ONCE}        if ends[stop]"),
        ("best.items()", "best.items() if type(v) is int"),
    ],
    "an unsound heuristic": [("late=0", "late=1"), ("items()]))", "items()]), exact=False)")],
}


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS)
def test_the_first_instances_expose_a_bug(bug):
    subject = algorithm.Subject(write("mine.py", SOLVER, *BUGS[bug]), {}, (), 1)

    def fails(seed):
        try:
            return algorithm._answer_here(subject, instance_of("reach", seed), seed).fault
        except ValueError as error:
            return "solve returned" in str(error)

    assert any(map(fails, range(600)))


@pytest.mark.slow
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_traps_are_fair(problem):
    for seed in range(25):
        instance = instance_of(problem, seed)
        assert difference(instance, instances.solve(instance, "auto")) is None, instance


def test_a_check_that_the_time_cut_short_says_so():
    lines = messages.passed("mine.py", {"reach": algorithm.Coverage(exact=5)}, repeats=9)
    assert "ran out before 9 of each" in "\n".join(lines)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([], None),
        ([(2, 5, 1)], None),
        ([(2, 2, 1)], "no path ends as its row (2, 2, 1) says"),
        ([(3, 5, 1)], "it reaches vertex 3, but no path does"),
    ],
)
def test_an_inexact_answer_must_be_sound(rows, fault):
    instance = Instance(4, [(0, 1, 1, 0), (1, 2, 2, 0), (0, 2, 5, 0)], keys={"source": 0})
    write("a.py", solver_that(f"return rrx.Solution(rrx.Reached.from_rows({rows}), exact=False)"))
    answer = solve(instances.graph_of(instance), "reach", "a.py", source=0)
    assert difference(instance, answer) == fault


@pytest.mark.slow
def test_a_difference_is_shrunk_and_can_be_repeated(rrx):
    write("my solver.py", SOLVER)
    right = rrx("check", "algorithm=my solver.py", "problem=reach,path", "repeats=20")
    assert "time ran out" not in right.out
    assert (right.code, "20 right" in right.out, "refused: only" in right.out) == (0, True, True)
    wrong = rrx("check", "algorithm=my solver.py", "algorithm.late=1")
    assert wrong.code == 1
    for part in ("0 to 2, and 2 directed edges", "answer of my solver.py", "answer of brute force"):
        assert part in wrong.out
    again = rrx(*shlex.split(wrong.out.splitlines()[-1])[1:])
    assert (again.code, again.out) == (1, wrong.out)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "head", "message"),
    [
        ("os.abort()", "", "line 4: its process was killed by signal 6"),
        ("while True: os.getpid()", "", "line 4: no answer within 0.5 s"),
        ("sum(range(10**12))", "", "line 4: no answer within 0.5 s"),
        ("pass", "refusal = lambda *_: 'no'", "refused every instance"),
    ],
)
def test_a_solver_that_gives_no_answer_fails(rrx, monkeypatch, body, head, message):
    monkeypatch.setattr(algorithm, "_SHRINK_S", 0)
    write("mine.py", solver_that(body, head))
    result = rrx("check", "algorithm=mine.py", "problem=reach", "hardware.time_limit=0.5")
    assert (result.code, message in result.out) == (1, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("vertices", "code", "message"),
    [
        ("list(range(n))", 0, "is deterministic"),
        ("__import__('random').sample(range(n), n)", 1, "a second call"),
        ("[int(v) for v in {str(v) for v in range(n)}]", 1, "another process"),
        ("[0, *range(n - 1)]", 1, "two vertices have the label 0"),
    ],
)
def test_a_generator_is_checked(rrx, vertices, code, message):
    write("mine.py", GENERATOR, ("list(range(n))", vertices))
    result = rrx("check", "dataset=mine.py", "dataset.n=30", "repeats=1")
    assert (result.code, message in result.out) == (code, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "say what to check"),
        ("algorithm=dfs algorithm.prun=false", "Did you mean 'algorithm.prune'"),
        ("algorithm=dfs problem=raech", "Did you mean 'reach'"),
        ("algorithm=dfs problem.k=3", "unknown key of rrx check"),
        ("algorithm=dfs dataset.n=3", "needs dataset="),
    ],
)
def test_no_key_is_ignored(rrx, words, message):
    result = rrx("check", *words.split())
    assert (result.code, message in result.err) == (1, True)
