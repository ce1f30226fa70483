"""`authors`, against a fake that speaks the programs' dialects and solves by brute force."""

import os
import sys
import time
from pathlib import Path

import pytest
from properties import assert_correct

from rrx.checking import brute_force
from rrx.checking.brute_force import Instance
from rrx.checking.instances import solve
from rrx.errors import MemoryLimitError, MissingDataError, RrxError, UnsupportedError

FAKE = """
import os, sys
sys.path.insert(0, {support!r})
import brute_force

def flag(name):
    return sys.argv[sys.argv.index(name) + 1]

lines = [line.split() for line in open(flag("-in"))]
def rows(*kind):
    size = len(kind)
    return [list(map(int, line[size:])) for line in lines if tuple(line[:size]) == kind]

assert os.environ["OMP_NUM_THREADS"] == "1"
edges = [(u - 1, v - 1, t, 0) for u, v, t in rows("e")]
if "-finegrain-reach" in sys.argv:
    n, k = rows("p", "graph")[0][0], int(flag("-k"))
    instance = brute_force.Instance(n, edges, rows("p", "dir") == [[1]])
    instance.max_wait = [wait for _, wait in rows("r")]
    instance.keys = dict(source=rows("p", "sources")[0][1] - 1, k=k)
    table = [[-1] * (k - 1) for _ in range(n)]
    for path in sorted(brute_force.solutions(instance), key=lambda path: -path[-1][2]):
        if all(arc[2] >= place for place, arc in enumerate(path, 1)):  # the real one's flaw
            table[path[-1][1]][len(path) - 1] = path[-1][2]
    with open(flag("-out"), "w") as out:
        for row in table:
            print(*row, min((t for t in row if t >= 0), default=-1), sep=";", file=out)
    print("command done [ 250.00 ms 900.00 ms]")
else:
    n, _, _, directed = rows("p", "motif")[0]
    instance = brute_force.Instance(n, edges, directed == 1, problem="path_motif")
    instance.colors, instance.keys = [row[1:] for row in rows("n")], dict(motif=rows("k")[0][1:])
    for path in sorted(brute_force.solutions(instance), key=lambda path: path[-1][2])[:1]:
        print("solution [1, 0.4ms]:", *([u + 1, v + 1, path[-1][2]] for u, v, _, _ in path))
    print("command done [3.83 ms 16.18ms 25.78 ms 1500.00 ms]")
    os.kill(os.getpid(), 9)  # ends, as the real one does, without flushing
"""
EDGES = [(0, 1, -7, 0), (1, 2, -7, 0), (2, 3, -7, 0), (1, 2, -5, 0), (2, 4, -4, 0), (3, 5, 2, 0)]
REACH = Instance(6, EDGES, keys={"source": 0, "k": 5, "delta": 2})
COLORS = [[5], [7], [7], [9], [3], []]


@pytest.fixture
def write_program(tmp_path):
    def write(source):
        path = tmp_path / "a program; $(false)"
        path.write_text(f"#!{sys.executable} -IS\n{source}")
        path.chmod(0o755)
        return str(path)

    return write


@pytest.fixture
def fake(write_program):
    return write_program(FAKE.format(support=str(Path(brute_force.__file__).parent)))


@pytest.mark.slow(sanitized=True)
@pytest.mark.parametrize("keys", [{}, {"delta": None}, {"separators": [3]}, {"source": 2}])
@pytest.mark.parametrize("directed", [True, False])
def test_reach(fake, directed, keys):
    instance = Instance(6, EDGES, directed, keys=REACH.keys | keys)
    answer = solve(instance, "authors", threads=1, options={"binary": fake})
    assert_correct(instance, answer)
    assert answer.found
    assert answer.stats["solve_s"] == 0.25


@pytest.mark.parametrize(
    ("problem", "keys", "found"),
    [
        ("path_motif", {"motif": [7, 3, 7, 5]}, True),
        ("path_motif", {"motif": [5, 9]}, False),
        ("temporal_path", {"k": 3}, True),
    ],
)
def test_motifs(fake, problem, keys, found):
    instance = Instance(6, EDGES, colors=COLORS, problem=problem, keys=keys)
    options = {"motif_binary": fake, "preprocess": "colors"}
    answer = solve(instance, "authors", threads=1, options=options)
    assert_correct(instance, answer)
    assert answer.found == found
    assert answer.stats["solve_s"] == 1.5


def test_the_static_step_makes_an_answer_inexact(fake):
    instance = Instance(6, EDGES, problem="temporal_path", keys={"k": 3})
    assert not solve(instance, "authors", threads=1, options={"motif_binary": fake}).exact


@pytest.mark.parametrize("binary", [None, "no/such/program"])
def test_without_a_program(binary):
    with pytest.raises(MissingDataError, match=r"algorithm\.binary"):
        solve(REACH, "authors", options={"binary": binary})


def test_a_file_that_is_no_program(tmp_path):
    (tmp_path / "text").write_text("words")
    with pytest.raises(RrxError, match="cannot run"):
        solve(REACH, "authors", options={"binary": tmp_path / "text"})


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("raise SystemExit('bad header')", "status 1 and no answer; it said: bad header"),
        ("print('command done [ 1.0 ms]')", "wrote no table"),
    ],
)
def test_a_failure_is_no_answer(write_program, source, message):
    with pytest.raises(RrxError, match=message):
        solve(REACH, "authors", options={"binary": write_program(source)})


@pytest.mark.slow(sanitized=True)
def test_a_wrong_path_is_blamed_on_the_program(write_program):
    binary = write_program("print('solution [1, 1ms]: [1, 99, 1]\\ncommand done [1 ms]')")
    instance = Instance(6, EDGES, problem="temporal_path", keys={"k": 2})
    with pytest.raises(RrxError, match="gave a wrong path"):
        solve(instance, "authors", options={"motif_binary": binary})


def test_the_time_limit_kills_it(write_program, tmp_path):
    note = tmp_path / "pid"
    binary = write_program(
        f"import os, time\nopen({str(note)!r}, 'w').write(str(os.getpid()))\ntime.sleep(60)"
    )
    began = time.monotonic()
    with pytest.raises(TimeoutError):
        solve(REACH, "authors", time_limit=1, options={"binary": binary})
    assert time.monotonic() - began < 30
    with pytest.raises(ProcessLookupError):
        os.kill(int(note.read_text()), 0)


@pytest.mark.slow(sanitized=True)
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_peak_memory_is_the_programs_own(write_program):
    binary = write_program(
        "import time\nheld = b'x' * 2**24\ntime.sleep(0.3)\nprint('command done [1 ms]')"
    )
    ballast = b"x" * 2**27
    instance = Instance(6, EDGES, problem="temporal_path", keys={"k": 6})
    answer = solve(instance, "authors", options={"motif_binary": binary})
    assert 2**24 < answer.stats["peak_rss_bytes"] < len(ballast)


def test_raw_unix_times_are_refused(fake):
    instance = Instance(3, [(0, 1, 0, 0), (1, 2, 10**12, 0)], keys={"source": 0})
    with pytest.raises(MemoryLimitError, match="bin the times"):
        solve(instance, "authors", options={"binary": fake})


@pytest.mark.parametrize(
    "keys", [{"strict": True}, {"exact": True}, {"source": [0, 1]}, {"delta": 0}]
)
def test_what_the_programs_lack_is_refused(keys):
    with pytest.raises(UnsupportedError, match="the programs have no"):
        solve(Instance(6, EDGES, keys=REACH.keys | keys), "authors")


@pytest.mark.parametrize("found", [True, False])
def test_a_decision_by_the_older_layout_and_the_memory_that_it_counts(write_program, found):
    program = write_program(
        f"""
import sys
assert "-oracle" in sys.argv and "-optimal" not in sys.argv
print("build query: [zero: 0.08 ms] done. [0.31 ms] {{peak: 0.50GiB}} {{curr: 0.25GiB}}")
print("oracle [path]: 0x1 0.63 ms 1 {{peak: 0.50GiB}} -- true [89]")
print("oracle [temppath]: 0x1 23.44 ms 1 {{peak: 2.00GiB}} -- {str(found).lower()}")
print("command done [1.63 ms 0.00ms 23.53 ms 25.17 ms]")
"""
    )
    instance = Instance(6, EDGES, problem="temporal_path", keys={"k": 3})
    options = {"genf1_binary": program, "genf": 1, "command": "oracle"}
    answer = solve(instance, "authors", options=options)
    assert answer.found == found
    assert (answer.stats["input_bytes"], answer.stats["counted_bytes"]) == (2**29, 2**31)
