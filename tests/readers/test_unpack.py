import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile

import pyarrow
import pytest
from tables import edges_of

import rrx
from rrx import RrxError
from rrx.errors import MissingDataError
from rrx.readers import limits

TABLE = b"u,v,t\n1,2,3\n"


def tarred(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


PACKED = {
    "gzip": gzip.compress(TABLE),
    "bzip2": bz2.compress(TABLE),
    "xz": lzma.compress(TABLE),
    "zstd": pyarrow.compress(TABLE, "zstd", asbytes=True),
    "tar": tarred({"./d/._e": b"x", "./d/README": b"x", "./d/e": TABLE}),
    "zip": zipped({"__MACOSX/e": b"x", "e.gz": gzip.compress(TABLE)}),
}


@pytest.mark.parametrize("data", PACKED.values(), ids=PACKED)
def test_packing_is_known_by_content_and_must_be_whole(read, data):
    assert edges_of(read(data)) == [(1, 2, 3)]
    with pytest.raises(RrxError, match="damaged or cut short"):
        read(data[:-6])


@pytest.mark.parametrize("pack", [tarred, zipped])
def test_member_picks_a_file(read, pack, tmp_path):
    data = pack({"d/a.csv": b"u,v,t\n5,6,7\n", "../b.csv": TABLE})
    assert edges_of(read(data, member="b.*")) == [(1, 2, 3)]
    assert not (tmp_path.parent / "b.csv").exists()
    for member in (None, "c.csv"):
        with pytest.raises(RrxError, match=r"member to one of d/a\.csv, \.\./b\.csv"):
            read(data, member=member)


def test_what_is_no_file_is_refused(tmp_path):
    with pytest.raises(MissingDataError, match="no such file"):
        rrx.read_graph(tmp_path / "absent")
    with pytest.raises(RrxError, match="no data file"):
        rrx.read_graph(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(RrxError, match="not a regular file"):
        rrx.read_graph(tmp_path / "pipe")


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("MAX_MEMBERS", tarred({str(name): b"" for name in range(9)})),
        ("MAX_MEMBERS", zipped({str(name): b"" for name in range(9)})),
        ("MAX_UNPACKED_BYTES", PACKED["gzip"]),
        ("MAX_COLUMNS", b"1," * 9 + b"1\n"),
        ("MAX_LINE_BYTES", b"x" * 2000),
    ],
    ids=["tar", "zip", "bytes", "columns", "line"],
)
def test_limits_on_size(read, monkeypatch, small_blocks, limit, data):
    monkeypatch.setattr(limits, limit, 8)
    with pytest.raises(RrxError, match="limit of 8"):
        read(data)
