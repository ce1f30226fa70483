"""Counts and listings keep every digit and row on their way through the store to `answer=`."""

import signal
from pathlib import Path

import polars as pl
import pytest
from command import start, wait_for

import rrx as library

CHAIN = ["dataset=file", "dataset.path=chain.csv", "problem.source=0"]


def write_chain(hops, repeats):
    rows = [f"{hop},{hop + 1},{hop}\n" * repeats for hop in range(hops)]
    Path("chain.csv").write_text("".join(["source,target,time\n", *rows]))


@pytest.mark.slow
def test_counts_of_any_size_survive_the_store_and_csv(rrx):
    write_chain(100, 3)
    words = [*CHAIN, "problem=count_paths"]
    assert rrx("-m", *words, "problem.target=2,50,100", "answer=all.csv").code == 0
    counts = pl.read_csv("all.csv", infer_schema=False)["count"]
    assert counts.to_list() == [str(3**hops) for hops in (2, 50, 100)]
    done = rrx(*words, "problem.target=50", "answer=one.parquet", "plot=one.png")
    assert f"{3**50:,} paths of 50 hops" in done.out
    assert "from the store" in done.out
    assert pl.read_parquet("one.parquet")["count"].to_list() == [3**50]


@pytest.mark.slow
def test_a_long_listing_reaches_the_file_whole(rrx):
    write_chain(6, 8)
    words = [*CHAIN, "problem=paths", "problem.target=6"]
    whole = library.paths(library.read_graph("chain.csv"), 0, 6, limit=None).frame
    done = rrx(*words, "problem.limit=null", "answer=all.parquet")
    assert "262,144 paths, in 1,572,864 rows" in done.out
    assert pl.read_parquet("all.parquet").equals(whole)

    assert "1 from the store" in rrx("-m", *words, "problem.limit=2,null", "answer=two.csv").out
    both = pl.read_csv("two.csv").drop("problem.limit")
    assert both.equals(pl.concat([whole.head(12), whole]))

    (listing,) = Path("results/listings").iterdir()
    content = bytearray(listing.read_bytes())
    content[len(content) // 2] ^= 0xFF
    listing.write_bytes(content)
    refused = rrx(*words, "problem.limit=null", "answer=all.parquet")
    assert "is missing or damaged; force=true" in refused.err
    assert pl.read_parquet("all.parquet").equals(whole)


@pytest.mark.slow
def test_ctrl_c_writes_the_paths_so_far_and_stores_nothing():
    write_chain(20, 8)
    words = [*CHAIN, "problem=paths", "problem.limit=null", "answer=first.parquet"]
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start(*words, **default) as process:
        try:
            written = Path("results/listings")
            wait_for(lambda: any(file.stat().st_size > 2**20 for file in written.glob(".*")))
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    assert "the listing stopped when interrupted" in out
    assert f"the first {pl.read_parquet('first.parquet')['path'].max() + 1:,} paths" in out
    assert [*written.iterdir()] == []
