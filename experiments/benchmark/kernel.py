"""The sieve's rate of products as a share of the machine's peak."""

from collections.abc import Iterator

from rrx.experiments.benchmark._cases import by_graph, most
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry
from rrx.experiments.table import Table

_NOTE = (
    "A product multiplies two 8-byte words. The peak keeps its operands in registers; the sieve's "
    "rate is over the time in its arithmetic, which reads two words from memory for each product."
)


def exhibits(study: Study) -> Iterator[Table]:
    rows: list[list[Entry]] = []
    for name, case in by_graph(study.runs.where(grid="sieve")).items():
        for (k, isa, threads), runs in case.by("k", "isa", "threads").items():
            peaks = study.runs.where(grid="peak", isa=isa, threads=threads)
            peak = most(peaks, "stats.products_per_s")
            rate = most(runs, "stats.products") / most(runs, "stats.sieve_s")
            speedup = case.where(k=k, isa=isa, threads=1).estimate() / runs.estimate()
            rates = [rate.scaled(1e-9), peak.scaled(1e-9), (rate / peak).scaled(100)]
            rows.append([name, k, isa, threads, runs.estimate(), speedup, *rates])
    header = ["Graph", "k", "Kernel", "Threads", "Time (s)", "Over one thread"]
    header += ["G products/s", "Peak", "% of peak"]
    yield Table("kernel", study.title, header, rows, [_NOTE], grouped=True)
