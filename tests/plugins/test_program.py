"""`algorithm=program`: what an outside program gets, and what becomes of its faults."""

import json
import shlex
import signal
import sys
import time
from pathlib import Path

import polars as pl
import psutil
import pytest
from command import TINY, has_ended, rows, start, wait_for

import rrx as library
from rrx.algorithms.outside import program
from rrx.errors import MemoryLimitError, RrxError, UnsupportedError
from rrx.graph import Graph
from rrx.runner.configs.overrides import parse

ARGUMENTS = "{graph} {source} {delta} {k}"
PYTHON = f"{shlex.quote(sys.executable)} -S"
GRAPH = Graph.from_ids(list("abcd"), [1, 0, 2], [2, 1, 3], [7, 5, 20], [1, 0, 0])
MIB = 2**20


def script(body, name="mine"):
    Path(name).write_text(f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)
    return f"./{name} {ARGUMENTS}"


def ask(command, graph=GRAPH, source="a", **keys):
    return library.reach(graph, source, algorithm="program", options={"command": command}, **keys)


def noted_processes():
    pids = map(int, Path("pids").read_text().split())
    return [psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)]


def test_what_a_program_gets_and_gives():
    command = script('cp "$1" given; shift; echo "$@" > words; printf "2 8 2\\r\\n\\n 1\\t5  1"')
    answer = ask(command, delta=3, k=3)
    assert (answer.frame.rows(), answer.exact) == ([("b", 5, 1), ("c", 8, 2)], True)
    assert Path("given").read_text() == "4 3\n0 1 5 5\n1 2 7 8\n2 3 20 20\n"
    assert Path("words").read_text() == "0 3 3\n"
    ask(command)
    assert Path("words").read_text() == "0 15 4\n"
    further = " --least={min_wait} {strict} {seed} {threads} {{k}}"
    ask(command + further, min_wait=2, strict=True, seed=9, threads=1)
    assert Path("words").read_text() == "0 15 4 --least=2 1 9 1 {k}\n"


def test_a_heuristic_says_so():
    options = {"command": script("true"), "exact": False}
    assert not library.reach(GRAPH, "a", algorithm="program", options=options).exact


def test_no_shell_reads_the_arguments():
    script('shift 4; printf "%s\\n" "$@" > words', "my solver")
    ask(f"'./my solver' {ARGUMENTS} $HOME * ; > out 'a b' `date`")
    assert Path("words").read_text().splitlines() == [
        "$HOME",
        "*",
        ";",
        ">",
        "out",
        "a b",
        "`date`",
    ]


def test_a_program_may_spoil_its_input():
    command = script('head -n 1 "$1" >> seen; : > "$1"')
    ask(command), ask(command)
    assert Path("seen").read_text() == "4 3\n4 3\n"


@pytest.mark.parametrize(
    ("arguments", "keys", "reason"),
    [
        ("{graph} {source} {k}", {"delta": 3}, "no {delta}"),
        ("{graph} {source} {delta}", {"k": 3}, "no {k}"),
        ("{graph} {delta} {k}", {}, "no {source}"),
        ("{source} {delta} {k}", {}, "no {graph}"),
        (ARGUMENTS, {"min_wait": 1}, "no {min_wait}"),
        (ARGUMENTS, {"strict": True}, "no {strict}"),
        (ARGUMENTS, {"separators": ["c"]}, "separators"),
        (ARGUMENTS, {"source": ["a", "b"]}, "several sources"),
        (ARGUMENTS, {"objective": "hops"}, "objective"),
        (ARGUMENTS, {"k": 3, "exactly_k": True}, "exactly k"),
    ],
)
def test_what_the_placeholders_cannot_express_is_refused(arguments, keys, reason):
    script("touch ran")
    with pytest.raises(UnsupportedError) as error:
        ask(f"./mine {arguments}", **keys)
    assert (reason in str(error.value), Path("ran").exists()) == (True, False)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (None, "must be a text"),
        ("./mine {grpah}", "Did you mean 'graph'"),
        ("./mine '{graph}", "no closing quotation"),
        ("{graph} {source}", "must begin with a program"),
        (f"./absent {ARGUMENTS}", "no file ./absent"),
        (f"mine {ARGUMENTS}", "write ./mine"),
        (f"./text {ARGUMENTS}", "cannot run ./text: Permission denied"),
    ],
)
def test_a_bad_command(command, cause):
    script("true")
    Path("text").touch()
    with pytest.raises(RrxError, match=cause):
        ask(command)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("echo 1 5 1; echo no luck >&2; exit 3", "./mine ended with exit code 3; it said: no luck"),
        ("kill -SEGV $$", "killed by signal 11"),
        ("echo 1 5 1; echo done", "'done' on line 2, which is not `vertex arrival hops`"),
        ("echo 1 5", "line 1"),
        ("echo 1 5.0 1", "line 1"),
        ("printf '\\377\\0'", "line 1"),
        ("echo 1 9999999999999999999 1", "line 1"),
        ("echo 4294967297 5 1", "vertex 4294967297"),
        ("echo 1 5 4294967297", "1 to 3 hops"),
        ("echo 0 5 1", "a source"),
        ("echo 1 5 1; echo 1 5 1", "another row"),
        ("echo 1 8 1", "no arc arrives there then"),
        ("yes 1 5 1", "printed over"),
    ],
)
def test_a_fault_is_named(body, cause):
    with pytest.raises(RrxError, match=cause):
        ask(script(body))


@pytest.mark.parametrize("hangs", [False, True])
def test_no_process_and_no_file_is_left(hangs):
    detached = f'{PYTHON} -c \'import os, time; os.setsid(); open("up", "w"); time.sleep(300)\''
    body = f'echo "$1" > path; sleep 300 & a=$!; {detached} & echo $a $! > pids'
    command = script(f"{body}; until [ -e up ]; do sleep 0.01; done; {'wait' * hangs}")
    if hangs:
        with pytest.raises(TimeoutError):
            ask(command, time_limit=0.7)
    else:
        assert not ask(command).found
    wait_for(lambda: all(map(has_ended, noted_processes())), 10)
    assert not Path(Path("path").read_text().strip()).parent.exists()


@pytest.mark.slow
def test_nothing_is_left_when_rrx_is_killed():
    command = script('echo "$1" > path; sleep 300 & echo $$ $! > new; mv new pids; wait')
    with start(*TINY, "algorithm=program", f"algorithm.command={command}") as process:
        wait_for(Path("pids").exists)
        running = noted_processes()
        process.send_signal(signal.SIGKILL)
    wait_for(lambda: all(map(has_ended, running)), 10)
    assert (len(running), Path(Path("path").read_text().strip()).parent.exists()) == (2, False)


def test_only_the_program_is_timed(monkeypatch):
    copy = program._GraphText.copy_to
    monkeypatch.setattr(program._GraphText, "copy_to", lambda *it: (time.sleep(0.6), copy(*it)))
    assert 0.1 <= ask(script("sleep 0.1")).stats["solve_s"] < 0.6


def test_the_times_of_several_runs_add_up():
    options = {"command": script("sleep 0.05; echo >> runs")}
    answer = library.reach_sizes(GRAPH, algorithm="program", options=options)
    runs = len(Path("runs").read_text())
    assert (runs > 1, answer.stats["solve_s"] >= 0.05 * runs) == (True, True)


HOLDS = "import time; held = b'x' * (150 * 2**20); time.sleep(0.7)"
only_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux measures memory")


@only_linux
@pytest.mark.slow
def test_the_memory_of_a_programs_children_counts():
    command = script(f'{PYTHON} -c "{HOLDS}" & {PYTHON} -c "{HOLDS}"; wait')
    assert 300 * MIB < ask(command).stats["peak_rss_bytes"] < 350 * MIB
    with pytest.raises(MemoryLimitError, match="the program took more"):
        ask(command, memory_gib=(psutil.Process().memory_info().rss + 230 * MIB) / 2**30)


@only_linux
@pytest.mark.slow
@pytest.mark.parametrize(("code", "children"), [(HOLDS, 2), ("b'x' * (300 * 2**20)", 1)])
def test_the_memory_of_a_plugins_children_counts(rrx, code, children):
    Path("mine.py").write_text(
        "import subprocess, sys, rrx\n"
        "def solve(graph, query, resources, *, children=0):\n"
        f"    words = [sys.executable, '-S', '-c', {code!r}]\n"
        "    for child in [subprocess.Popen(words) for _ in range(children)]:\n"
        "        child.wait()\n"
        "    return rrx.Solution()\n"
    )
    assert rrx("-m", *TINY, "algorithm=mine.py", f"algorithm.children={children},0").code == 0
    with_children, alone = rows()["peak_rss_bytes"]
    assert 290 * MIB < with_children - alone < 360 * MIB


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("./a {graph} {k}", ["./a {graph} {k}"]),
        ("'./a {graph} {k}'", ["./a {graph} {k}"]),
        ("'./a b' {graph} '{k}'", ["'./a b' {graph} '{k}'"]),
        ("./a --sizes=1,2 (é) {graph}", ["./a --sizes=1,2 (é) {graph}"]),
        ("./a {graph},./b {graph}", ["./a {graph}", "./b {graph}"]),
        ("['./a 1,2 {graph}', './b {graph}']", ["./a 1,2 {graph}", "./b {graph}"]),
    ],
)
def test_a_command_is_read_as_typed(text, commands):
    assert parse(f"algorithm.command={text}", sweeps=True).values == commands


@pytest.mark.slow
def test_the_program_and_its_script_are_in_the_key(rrx):
    def versions():
        commands = f"./mine {ARGUMENTS} log,{PYTHON} mine.py {ARGUMENTS}"
        assert rrx("-m", *TINY, "algorithm=program", f"algorithm.command={commands}").code == 0
        return len(rows()), rows()["solver_version"].n_unique()

    script("echo >> log")
    Path("mine.py").write_text("")
    assert [versions(), versions()] == [(2, 2), (2, 2)]
    script("echo again >> log")
    assert versions() == (3, 3)
    Path("mine.py").write_text("pass")
    assert versions() == (4, 4)


@pytest.mark.slow
def test_a_program_that_changes_during_a_sweep_is_not_run(rrx):
    command = script("echo 'exit # rebuilt' >> mine")
    rrx("-m", *TINY, "algorithm=program", f"algorithm.command={command}", "problem.k=3,4")
    assert rows()["message"].to_list() == [None, "mine changed after the run began; run it again"]


@pytest.mark.slow
def test_programs_fail_alone_and_are_told_apart(rrx):
    bodies = {"quiet": "true", "crashes": "kill -SEGV $$", "hangs": "sleep 300"}
    paired = {"algorithm.command": [script(body, name) for name, body in bodies.items()]}
    paired["algorithm.label"] = [*bodies]
    grid = {"axes": {"algorithm": ["program"]}, "paired": paired}
    Path("mine.yaml").write_text(json.dumps({"grids": {"all": grid}}))
    assert rrx("experiment=mine.yaml", *TINY, "hardware.time_limit=0.5").code == 1
    statuses = dict(rows().select("algorithm", "status").rows())
    assert statuses == {"quiet": "ok", "crashes": "error", "hangs": "timeout"}
    solved = pl.read_csv("results/mine/summary.csv").select("algorithm", "solved")
    assert dict(solved.rows()) == {"quiet": 1, "crashes": 0, "hangs": 0}


@pytest.mark.slow
def test_check_finds_a_wrong_program(rrx):
    result = rrx("check", "algorithm=program", f"algorithm.command={script('true')}")
    assert (result.code, "differs from brute force" in result.out) == (1, True)
    assert f"'algorithm.command=./mine {ARGUMENTS}'" in result.out
