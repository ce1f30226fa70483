"""The benchmarks of cycles and betweenness report what each side said."""

import sys

import pytest
from all_paths import repeated_chain

import rrx
from rrx.resources import Resources
from rrx.runner.measurements import measure

GRAPH = repeated_chain(3, 2, closed=True)


def program(folder, *printed):
    """A stand-in that checks its arguments and prints these lines."""
    path = folder / "cycle"
    path.write_text(
        f"#!{sys.executable}\nimport sys\n"
        "assert open(sys.argv[2]).read().splitlines()[1:3] == ['0 1 0', '1 2 1']\n"
        "assert sys.argv[3:] == '-algo 4 -cunion -tws 5 -n 1'.split()\n"
        f"print(*{printed}, sep='\\n')"
    )
    path.chmod(0o755)
    return path


def race(**keys):
    return measure("cycles_race", GRAPH, Resources.granted(threads=1), span=5, **keys)


@pytest.mark.parametrize(("counts", "differing"), [(["3, 8"], "none"), (["2, 1", "3, 7"], "2, 3")])
def test_the_programs_time_and_counts_are_compared(counts, differing, tmp_path):
    stats = race(binary=program(tmp_path, "Total time: 0.25 s", *counts, "Total, 8"))
    assert (stats["cycles"], stats["baseline_s"], stats["differing"]) == ("8", 0.25, differing)


def test_a_program_that_is_absent_or_silent_is_not_timed(tmp_path):
    assert race().keys() == {"own_s", "cycles", "skipped"}
    with pytest.raises(rrx.RrxError, match="reported no time"):
        race(binary=program(tmp_path, "Reading"))
    with pytest.raises(rrx.RrxError, match="cannot run"):
        race(binary=tmp_path / "absent")


def test_the_loop_says_how_many_sources_it_took():
    stats = measure("betweenness_race", GRAPH, Resources.granted(threads=1), every=2, delta=1)
    assert stats["looped"] == 2
    assert min(stats["own_s"], stats["loop_s"]) > 0
