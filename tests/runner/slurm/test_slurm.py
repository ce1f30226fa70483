"""Against a real Slurm of one node, without accounting, in namespaces of its own."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import polars as pl
import pytest
from command import TINY, rows, start, wait_for
from example_plugins import GENERATOR, SOLVER, write

from rrx.runner.execution.slurm.monitor import JobMonitor
from rrx.runner.store import Store

pytestmark = pytest.mark.needs("slurm")

# Ending `unshare` ends the namespace's first process, and with it every daemon and job.
ISOLATED = ["unshare", "--net", "--pid", "--fork", "--mount-proc", "--kill-child"]
CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.sock
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,max_array_tasks=2
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=3 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=other Nodes=ALL State=UP
PartitionName=hidden Nodes=ALL Hidden=YES State=DOWN
"""
BOOT = """\
set -e
ip link set lo up
ip address add 127.0.0.2/8 dev lo
mkdir state spool
mungekey -c -k key
munged -F -f --key-file=$PWD/key --socket=$PWD/munge.sock --pid-file=$PWD/munge.pid \\
    --seed-file=$PWD/seed &
until [ -S munge.sock ]; do sleep 0.1; done
slurmctld -D -c &
slurmd -D &
wait
"""
EXPERIMENT = """
set: {dataset: regular, dataset.n: 100, dataset.degree: 40, algorithm: sieve, problem.exact: true}
grids:
  lengths: {axes: {problem.k: [3, 4, 5]}}
"""
ON_SLURM = ["experiment=mine.yaml", "hardware=slurm", "hardware.isa=portable"]


class Cluster:
    def __init__(self, pid, config):
        self.prefix = ["nsenter", f"--net=/proc/{pid}/ns/net", "env", f"SLURM_CONF={config}"]

    def ask(self, *command):
        return subprocess.run([*self.prefix, *command], capture_output=True, text=True).stdout

    def rrx(self, *words, variables=()):
        with start(*words, prefix=[*self.prefix, *variables]) as process:
            try:
                out, err = process.communicate(timeout=240)
            finally:
                process.kill()
        return process.returncode, out + err


@pytest.fixture(scope="module")
def cluster():
    if os.geteuid() or subprocess.run([*ISOLATED, "true"]).returncode:
        pytest.skip("a test cluster needs root, and the right to make namespaces")
    with tempfile.TemporaryDirectory() as folder:  # short, as a socket's path must be
        config, log = Path(folder, "slurm.conf"), Path(folder, "log")
        config.write_text(CONFIG.format(host=socket.gethostname().split(".")[0], folder=folder))
        with log.open("w") as output:
            command = [*ISOLATED, "env", f"SLURM_CONF={config}", "sh", "-c", BOOT]
            daemons = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
        try:
            cluster = Cluster(daemons.pid, config)
            wait_for(Path(folder, "slurmd.pid").exists, seconds=60)
            wait_for(lambda: "idle" in cluster.ask("sinfo"), seconds=60)
            yield cluster
        finally:
            daemons.kill()
            daemons.wait()
            print(log.read_text())
            wait_for(lambda: shutil.rmtree(folder, ignore_errors=True) or not config.exists())


@pytest.fixture(scope="module", autouse=True)
def overrunning(cluster, tmp_path_factory):
    """The command of a job that outlasts the least time, a minute, while the other tests run."""
    words = ["-m", *TINY, "hardware=slurm", "hardware.time=1", "hardware.setup=sleep 600"]
    words += ["hardware.sbatch.job-name=sleeper", f"results_dir={tmp_path_factory.mktemp('slow')}"]
    assert "1 queued" in cluster.rrx(*words, "hardware.wait=false")[1]
    return words


@pytest.fixture(autouse=True)
def experiment(scratch):
    Path("mine.yaml").write_text(EXPERIMENT)


@pytest.mark.slow
def test_plugins_run_on_the_nodes_and_are_compared(cluster):
    words = [f"dataset={write('chain.py', GENERATOR)}", "problem.source=0", "problem.delta=1"]
    words += [f"algorithm={write('mine.py', SOLVER)},dfs", "algorithm.late=1", "hardware=slurm"]
    code, output = cluster.rrx("-m", *words)
    assert (code, "2 ok" in output, "disagree on 1 question" in output) == (1, True, True), output
    assert rows()["job"].null_count() == 0


@pytest.mark.slow
def test_an_experiment_in_two_arrays_gives_the_local_answers(cluster, rrx):
    code, output = cluster.rrx(*ON_SLURM, "results_dir=on slurm")
    assert (code, output.count("Submitted")) == (0, 2), output
    assert Path("on slurm/index.html").exists()
    assert rrx("experiment=mine.yaml").code == 0
    local, remote = (
        rows(folder).sort("k").select("k", "status", "answer_rows", "answer_digest")
        for folder in ("results", "on slurm")
    )
    assert remote.equals(local)
    assert remote["answer_rows"].min() > 0
    assert rows("on slurm")["job"].drop_nulls().n_unique() == 3


@pytest.mark.slow
def test_submit_and_leave_then_collect_with_a_killed_job(cluster):
    words = [*ON_SLURM, "problem.k=[20,3]", "hardware.partition=other", "hardware.time=0:30:00"]
    words += ["hardware.threads=2", "hardware.memory_gib=3"]
    words += ["hardware.sbatch.exclusive=false", "hardware.sbatch.requeue=false"]
    code, output = cluster.rrx(*words, "hardware.wait=false")
    assert (code, "2 queued" in output) == (0, True), output
    running = ["squeue", "-h", "--states=running", "--name=rrx", "-o", "%i %P %l %C %m"]
    job, *request = wait_for(lambda: cluster.ask(*running)).split()
    assert request == ["other", "30:00", "2", "3G"]
    cluster.ask("scancel", "--full", "--signal=KILL", job)
    code, output = cluster.rrx(*words)
    assert (code, "Submitted" in output, "1 error, 1 ok" in output) == (1, False, True), output
    (killed,) = rows().filter(pl.col("status") != "ok").to_dicts()
    assert (killed["k"], killed["job"]) == (20, job)
    assert f"Slurm job {job} ended without a result" in killed["message"]
    assert not list(Path("results/jobs/tickets").iterdir())


@pytest.mark.slow
def test_hydras_slurm_launcher(cluster):
    code, output = cluster.rrx("-m", *TINY, "hydra/launcher=submitit_slurm")
    assert (code, "1 cell: 1 ok" in output) == (0, True), output
    assert rows()["job"][0].isdigit()


@pytest.mark.slow
def test_a_refusal_is_one_line(cluster):
    code, output = cluster.rrx(*ON_SLURM, "hardware.partition=nowhere")
    assert (code, output.count("\n"), "partition" in output) == (1, 1, True), output


@pytest.mark.slow
def test_a_job_that_squeue_does_not_show_runs_and_is_collected(cluster):
    words = ["-m", *TINY, "hardware=slurm", "hardware.partition=hidden"]
    variables = ["SQUEUE_PARTITION=other", "SBATCH_PARTITION=main"]
    assert "1 queued" in cluster.rrx(*words, "hardware.wait=false", variables=variables)[1]
    assert "hidden" not in cluster.ask(*variables, "squeue", "--me")
    assert "hidden" in cluster.ask("squeue", "--all")
    _, output = cluster.rrx(*words, "hardware.wait=false", variables=variables)
    assert ("1 queued" in output, "Out of the queue" in output) == (True, False), output
    cluster.ask("scontrol", "update", "PartitionName=hidden", "State=UP")
    code, output = cluster.rrx(*words, variables=variables)
    assert (code, "Submitted" in output, "1 ok" in output) == (0, False, True), output


@pytest.mark.slow
def test_a_job_that_outlasts_its_time_is_a_timeout(cluster, overrunning):
    code, output = cluster.rrx(*overrunning)
    assert (code, "1 timeout" in output, "Submitted" in output) == (1, True, False), output
    folder = overrunning[-1].removeprefix("results_dir=")
    (row,) = rows(folder).to_dicts()
    assert "(TIMEOUT)" in row["message"]
    assert JobMonitor(Store(folder), [])._logged_end(row["job"]) == "TIMEOUT"
