"""Input beyond the limits is refused by a process with little memory and time."""

import bz2
import gzip
import subprocess
import sys
import tarfile
import zipfile

import openpyxl
import pytest

from rrx import RrxError, graph
from rrx.errors import MemoryLimitError
from rrx.resources import machine

CAPPED = """
import resource, sys, rrx
resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in sys.argv[1:]:
    try:
        print(rrx.read_graph(path, **({"until": "end"} if path.endswith("interval") else {})))
    except rrx.RrxError as error:
        print(error)
"""


@pytest.mark.slow
def test_claims_and_bombs_are_refused_under_a_cap(save, tmp_path, monkeypatch):
    rows = b"10000,20000,3000000000\n" * 2**16
    entry = tarfile.TarInfo("edges")
    entry.size = 2**40
    with zipfile.ZipFile(tmp_path / "zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges", bytes(2**26))
    book = openpyxl.Workbook()
    book.active["XFD1"] = book.active["A1048576"] = 1
    book.save(tmp_path / "book")
    cases = {
        save("p graph 99999999999 1\ne 1 2 3\n", "n"): "limits are 0 and 2,147,483,646",
        save("p graph 2 99999999999\ne 1 2 3\n", "m"): "limits are 0 and 2,147,483,646",
        save("p graph 2000000000 1\ne 1 2 3\n", "unused"): "no line names is 10,000,000",
        save(f"u,v,t\n1,2,{2**63}\n", "time"): "64 bits",
        save(f"u,v,t,end\n1,2,0,{2**62}\n" + f"1,2,0,{2**62}\n" * 3, "interval"): "50,000,000",
        save(gzip.compress(rows) * 5000, "gzip"): "200 times its size",
        save(bz2.compress(b"x" * 2**20) * 10**4, "bzip2"): "200 times its size",
        save(gzip.compress(entry.tobuf()), "tar"): "limit of 68,719,476,736 bytes",
        tmp_path / "zip": "200 times its size",
        tmp_path / "book": "20,000,000 fields",
    }
    monkeypatch.setenv("POLARS_MAX_THREADS", "2")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    command = [sys.executable, "-c", CAPPED, *map(str, cases)]
    output = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    for message, expected in zip(output.stdout.splitlines(), cases.values(), strict=True):
        assert expected in message


@pytest.mark.parametrize(("limit", "noun"), [("MAX_VERTICES", "vertices"), ("MAX_ARCS", "arcs")])
def test_too_large_a_table_is_refused(read, monkeypatch, limit, noun):
    monkeypatch.setattr(graph, limit, 2)
    with pytest.raises(RrxError, match=f"{noun} are more than the limit of 2"):
        read("u,v,t\n1,2,1\n2,3,1\n3,4,1\n")


def test_rows_that_cannot_fit_in_memory_are_refused(read, monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 100)
    with pytest.raises(MemoryLimitError, match="3 rows"):
        read("u,v,t\n1,2,1\n2,3,1\n3,4,1\n")
