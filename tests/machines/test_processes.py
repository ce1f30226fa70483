"""rrx in forked processes, under OpenMP's binding variables, and under `ulimit`.

Each case runs in a new interpreter, as these settings are read once and cannot be undone.
"""

import json
import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from rrx.native import cpu
from rrx.resources import machine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
needs_threads = pytest.mark.skipif(
    not cpu.HAS_OPENMP or machine.available_threads() < 2, reason="needs OpenMP and two cores"
)
FEED = Path(__file__).parents[1] / "fixtures/gtfs/gtfs_ok"
BINDINGS = [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}, {"GOMP_CPU_AFFINITY": "0-1023"}]


def run(command, folder, environment=None, ulimit=None):
    """The exit code, stdout and stderr. A hang fails the test, and leaves no process behind."""
    if ulimit:
        if "LD_PRELOAD" in os.environ:
            pytest.skip("a sanitizer reserves terabytes")
        command = ["sh", "-c", f'ulimit {ulimit} && exec "$@"', "sh", *command]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | (environment or {})
    with subprocess.Popen(
        command, cwd=folder, env=environment, start_new_session=True, **pipes
    ) as process:
        try:
            out, err = process.communicate(timeout=40)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            pytest.fail(f"it hangs: {process.communicate()[1]}")
    return process.returncode, out, err


def python(script, folder, **how):
    """What the script prints, as JSON."""
    code, out, err = run([sys.executable, "-c", textwrap.dedent(script)], folder, **how)
    assert code == 0, err
    return json.loads(out)


def command(words, folder, **how):
    return run([sys.executable, "-m", "rrx", *words.split()], folder, **how)


FORKING = f"""
    import faulthandler, json, multiprocessing, pathlib, warnings
    import polars as pl, rrx
    from rrx import solve

    warnings.simplefilter("ignore")

    def read(*times, **keys):
        rows = "".join(f"{{a}},{{b}},{{time}}\\n" for a, b, time in zip("abc", "bcd", times))
        pathlib.Path("edges.csv").write_text("source,target,time\\n" + rows)
        return rrx.read_graph("edges.csv", **keys)

    def shown(result):
        return result, repr(result)

    def evaluate(code):
        faulthandler.dump_traceback_later(30)
        try:
            return eval(code)
        except rrx.RrxError as error:
            return str(error)

    large = rrx.generate("regular", n=5000, degree=100)
    small = rrx.generate("regular", n=200, degree=6)
    two = dict(threads=2, oversubscribe=True)
    solve(large, k=8, delta=10, **two)
    named, floats = read(1, 2, 3), read(1.5, 2.25, 3)
    zoned = read(*(f"2024-03-01T0{{hour}}:00:00+01:00" for hour in (1, 2, 3)))
    days = read("2024-03-01", "2024-03-02", "2024-03-03")
    hours = read("01:00:00.5", "02:00:00", "25:00:00")
    unix = read(1700000001, 1700000002, 1700000003)
    rows = dict(source=["a", "b"], target=["b", "c"], time=[1, 2], rating=[3, 4])
    rated = rrx.read_graph(rows, attributes="all")
    feed = rrx.read_graph({str(FEED)!r}, arcs="legs")
    stops = feed.labels.to_list()
    pl.LazyFrame({{"a": [2, 1]}}).sort("a").collect()  # starts every thread of polars

    def in_children(cases):
        with multiprocessing.get_context("fork").Pool(2) as pool:
            return pool.map(evaluate, cases)
"""


def test_a_forked_pool_gives_the_answers_of_its_parent(tmp_path):
    cases = [
        "solve(large, k=8, delta=10, **two)",
        "solve(large, 'path', k=8, delta=10, **two)",
        "solve(small, 'reach_sizes', delta=30, **two)",
        "solve(small, 'reached_by', delta=30, end=50, objective='hops')",
        "solve(small, delta=30, objective='waiting')",
        "solve(small, 'isolate', budget=2, delta=10)",
        "solve(small, 'count_paths', k=4, **two)",
        "solve(small, 'paths', k=3, **two)",
        "solve(small, 'cycles', k=4, routes=True)",
        "solve(small, 'betweenness', k=4, delta=30, **two)",
        "solve(small, k=4, algorithm='sieve', **two)",
        "solve(rrx.generate('powerlaw', n=300), k=4, algorithm='paper', **two)",
        "solve(named, source=['a', 'b'])",
        "solve(floats, 'path', source='a', target='d')",
        "solve(zoned, 'path', source='a', target='d', start='2024-03-01T00:30', delta='2h')",
        "solve(days, source='a', delta='1d')",
        "solve(hours, source='a', start='00:30')",
        "solve(zoned, start={'a': '2024-03-01T00:30'}, latent='10m', infectious='2h')",
        "solve(unix, 'path', source='a', target='d', after=5)",
        "solve(small, delta=30, objective='duration')",
        "solve(named, 'journeys', source='a', target='d')",
        "solve(small, 'risk', source=1, transmission=0.5, draws=100, **two)",
        "solve(rated, 'path', source='a', target='c')",
    ]
    script = f"""{FORKING}
    cases = {cases!r}
    cases += ["solve(feed, source=stops[0], start='00:00').frame"]
    cases += ["solve(feed, 'path', source=stops[0], target=stops[1], start='00:00').frame"]
    theirs = in_children([f"shown({{case}})" for case in cases])
    assert not (refused := [each for each in theirs if isinstance(each, str)]), refused
    rows = lambda result: getattr(result, "frame", result).rows()
    print(json.dumps([
        [case, len(rows(result)), rows(result) == rows(own := eval(case)), text == repr(own)]
        for case, (result, text) in zip(cases, theirs)
    ]))
    """
    for case, rows, same_rows, same_text in python(script, tmp_path):
        assert (rows > 0, same_rows, same_text) == (True, True, True), case


@pytest.mark.slow
def test_a_forked_pool_hands_back_what_a_time_limit_left(tmp_path):
    script = f"""{FORKING}
    cases = ["solve(large, k=24, delta=3, algorithm='sieve', time_limit=0.3)"]
    cases += ["solve(large, 'reach_sizes', delta=3, time_limit=0.2)"]
    results = in_children([f"shown({{case}})" for case in cases])
    print(json.dumps([[answer.timed_out, answer.frame.columns[-1]] for answer, _ in results]))
    """
    assert python(script, tmp_path) == [[True, "lower_bound"], [True, "at_most"]]


@pytest.mark.slow
def test_what_polars_cannot_do_after_a_fork_is_refused(tmp_path):
    cases = [
        "read(1, 2, 3)",
        "rrx.read_graph('cached.csv')",
        "rrx.read_graph(dict(source=[1], target=[2], time=[3]))",
        "rrx.write_graph(small, 'copy.csv')",
        "solve(small).chains",
        "solve(small).plot()",
        "solve(feed, 'path', source=stops[0], target=stops[1]).itinerary",
        "repr(solve(feed, source=stops[0]))",
    ]
    script = f"""{FORKING}
    rrx.readers.cache.LEAST_FILE_BYTES = 0
    rrx.read_graph(pathlib.Path("edges.csv").rename("cached.csv"))
    print(json.dumps(in_children({cases!r})))
    """
    for case, message in zip(cases, python(script, tmp_path), strict=True):
        assert 'get_context("spawn")' in message, case


@pytest.mark.slow
def test_a_child_may_read_if_its_parent_has_only_imported_polars(tmp_path):
    script = """
    import multiprocessing, polars, rrx

    def arcs(_):
        return rrx.read_graph(dict(source=[1, 2], target=[2, 3], time=[3, 4])).m

    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.map(arcs, [0]))
    """
    assert python(script, tmp_path) == [2]


@pytest.mark.slow
@needs_threads
@pytest.mark.parametrize("binding", BINDINGS, ids=lambda binding: next(iter(binding)))
@pytest.mark.parametrize("other_library", ["none", "first", "own copy first", "own copy later"])
def test_binding_leaves_every_core(tmp_path, binding, other_library):
    maps = Path("/proc/self/maps").read_text().split()
    if not (runtime := next((word for word in maps if "/libgomp.so" in word), None)):
        pytest.skip("the kernels do not use GNU OpenMP")
    if "copy" in other_library:  # as a wheel brings, under another name
        copy = tmp_path / "libgomp-0.so"
        copy.write_bytes(Path(runtime).read_bytes().replace(b"libgomp.so.1\0", b"libgomp-0.so\0"))
        runtime = str(copy)
    load = f"ctypes.CDLL({runtime!r}); assert len(os.sched_getaffinity(0)) < len(cores)"
    script = f"""
    import ctypes, json, os
    cores = os.sched_getaffinity(0)
    {load if "first" in other_library else ""}
    import rrx.resources
    {load if "later" in other_library else ""}
    threads = rrx.resources.Resources.granted().threads
    kept = {{name: os.environ.get(name) for name in {list(binding)}}}
    print(json.dumps([threads, os.sched_getaffinity(0) == cores, kept]))
    """
    assert python(script, tmp_path, environment=binding) == [
        machine.available_threads(),
        True,
        binding,
    ]


@needs_threads
def test_binding_does_not_widen_the_cores_that_a_scheduler_gave(tmp_path):
    script = f"""
    import os
    os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])
    from rrx.resources import Resources
    print(Resources.granted().threads)
    """
    assert python(script, tmp_path, environment=BINDINGS[0]) == 1


@pytest.mark.slow
@needs_threads
def test_the_commands_worker_has_every_core_under_binding(tmp_path):
    _, out, err = command("dataset.n=100", tmp_path, environment=BINDINGS[0] | BINDINGS[1])
    assert f"({machine.available_threads()} threads" in out + err


@pytest.mark.parametrize(("flag", "field"), [("-v", "VmSize"), ("-d", "VmData")])
def test_a_ulimit_counts_what_is_reserved_and_is_named(tmp_path, flag, field):
    script = f"""
    import json, mmap
    from rrx import Resources, RrxError

    resources = Resources.granted()
    untouched = mmap.mmap(-1, 2**30, mmap.MAP_PRIVATE)
    used = int(open("/proc/self/status").read().split("{field}:")[1].split()[0]) * 1024
    try:
        resources.require_memory(2**30, "this")
    except RrxError as error:
        print(json.dumps([resources.memory_bytes, used + resources.free_memory(), str(error)]))
    """
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}
    total, counted, message = python(
        script, tmp_path, environment=one_thread, ulimit=f"{flag} {2**21}"
    )
    assert total == 2**31
    assert 2**31 - 2**27 < counted <= 2**31
    assert message.endswith(f"GiB are free (hardware.memory_gib; ulimit {flag} allows 2 GiB)")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ulimit", "vertices", "fits"),
    [
        ("-v 600000", 1000, True),
        ("-d 300000", 1000, True),
        ("-v 600000", 300_000, False),
        ("-d 300000", 300_000, False),
        ("-v 200000", 1000, False),
        ("-d 100000", 1000, False),
    ],
)
def test_the_command_answers_under_a_ulimit_or_names_it(tmp_path, ulimit, vertices, fits):
    words = f"dataset=regular dataset.degree=100 dataset.n={vertices}"
    code, out, err = command(words, tmp_path, ulimit=ulimit)
    assert code == (0 if fits else 1), err
    assert "Answer:" in out if fits else f"ulimit {ulimit[:2]} allows" in err.splitlines()[-1], err
