"""Real commands, killed, starved of disk and run side by side."""

import os
import pty
import random
import signal
import subprocess
import termios
import time

import pytest
from command import HARD, TINY, busy_worker, has_ended, rows, start, stored, wait_for

GRID = ["-m", *TINY, "problem.k=3,4", "seed=range(0,20)"]
CELLS = [(k, seed, "ok") for k in (3, 4) for seed in range(20)]


def outcomes(folder="results"):
    return sorted(rows(folder).select("k", "seed", "status").rows())


@pytest.mark.slow
def test_a_sweep_killed_at_random_moments_ends_with_every_cell_once(rrx):
    chance, finished = random.Random(0), set()
    for _ in range(3):
        goal = len(finished) + chance.randint(1, 6)
        with start(*GRID) as process:
            wait_for(lambda: len(stored()) >= goal)  # noqa: B023
            time.sleep(chance.uniform(0, 0.02))
            process.kill()
        now = set(rows().select("cell", "started_at").rows())
        assert now > finished
        finished = now
    assert f"40 ok ({len(finished)} from the store)" in rrx(*GRID).out
    assert outcomes() == CELLS
    assert set(rows().select("cell", "started_at").rows()) >= finished


@pytest.mark.slow
def test_two_sweeps_into_one_folder_lose_nothing_and_take_turns():
    with start(*GRID, "seed=range(0,15)") as first, start(*GRID, "seed=range(5,20)") as second:
        for process in (first, second):
            assert "30 cells: 30 ok" in process.communicate()[0]
    assert outcomes() == CELLS
    starts = rows()["started_at"].dt.epoch("us") / 1e6
    assert (starts.diff().shift(-1) > rows()["solve_s"]).all()


@pytest.mark.slow
def test_a_full_disk_is_named_and_leaves_the_store_readable(rrx):
    mount = "mkdir -p small && mount -t tmpfs -o size=200k none small"
    if subprocess.run(f"unshare -rm sh -c '{mount}'", shell=True, check=False).returncode:
        pytest.skip("a small file system cannot be mounted here")
    script = f'{mount} && "$@"; code=$?; cp -r small results; exit $code'
    prefix = ["unshare", "-rm", "sh", "-c", script, "sh"]
    with start(*GRID, "results_dir=small", prefix=prefix) as process:
        last_line = process.communicate()[1].splitlines()[-1]
    assert process.returncode == 1
    assert last_line.startswith("rrx: error: cannot write small/")
    assert last_line.endswith("No space left on device")
    assert 0 < (kept := len(rows())) < len(CELLS)
    assert f"40 ok ({kept} from the store)" in rrx(*GRID).out


@pytest.mark.slow
@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_worker_outlives_the_command(number, code):
    def as_on_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start("-m", *HARD, "problem.k=3,20", preexec_fn=as_on_a_terminal) as process:
        wait_for(stored)
        worker = busy_worker(process)
        process.send_signal(number)
        assert "Traceback" not in process.communicate(timeout=10)[1]
    wait_for(lambda: has_ended(worker), seconds=10)
    assert (process.returncode, outcomes()) == (code, [(3, 0, "ok")])


@pytest.mark.slow
def test_a_killed_worker_is_one_cells_error_and_a_terminal_gets_a_bar():
    ours, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with start("-m", *HARD, "problem.k=3,20,4", stderr=terminal) as process:
        os.close(terminal)
        wait_for(stored)
        busy_worker(process).kill()
        summary = process.communicate()[0]
    assert (process.returncode, "3 cells: 2 ok, 1 error" in summary) == (1, True)
    assert "signal 9" in summary
    assert outcomes() == [(3, 0, "ok"), (4, 0, "ok"), (20, 0, "error")]
    shown = os.read(ours, 2**16).decode()
    os.close(ours)
    assert "| 2/3 [" in shown


@pytest.mark.parametrize(("limits", "longest"), [((5, 9, 7), 9), ((5, "null"), None)])
@pytest.mark.slow
def test_a_shared_cell_gets_the_longest_time_limit(rrx, tmp_path, limits, longest):
    for at, limit in enumerate(limits):
        grid = f"{{set: {{hardware.time_limit: {limit}}}}}"
        (tmp_path / f"e{at}.yaml").write_text(f"grids: {{only: {grid}}}")
    rrx(f"experiment={','.join(f'e{at}.yaml' for at in range(len(limits)))}", *TINY)
    assert rows()["cell"].n_unique() == 1
    assert rows()["time_limit"].to_list() == [longest] * len(limits)
