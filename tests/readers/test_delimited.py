import pytest
from tables import edges_of

import rrx
from rrx import RrxError

CLEAN = "source,target,time\nZoë,007,10\n007,7,25\n7,Zoë,20\n"
BODY = CLEAN.partition("\n")[2]
EDGES = [("007", "7", 25), ("7", "Zoë", 20), ("Zoë", "007", 10)]

SPELLINGS = {
    "clean": CLEAN,
    "no header": BODY,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "doubled tabs": CLEAN.replace(",", "\t\t"),
    "bars": CLEAN.replace(",", " | "),
    "runs of spaces": " source target  time\nZoë   007 10 \n007\t7 25\n  7 Zoë   20\n",
    "spaces after commas": CLEAN.replace(",", ", "),
    "quoted": '"source","target","time"\n"Zoë","007","10"\n"007", "7" ,25\n7,Zoë,20\n',
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "trailing commas in rows only": "source,target,time\n" + BODY.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in BODY.splitlines()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line feed": CLEAN.rstrip(),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "title": "Contacts, week 3\n\n" + CLEAN,
    "padded title": "Exported,2024-01-05,by the lab\nContacts,,\n" + CLEAN,
    "title and no header": "Contacts of the lab\n" + BODY,
    "comments": '# a "note\n' + CLEAN.replace("25\n", "25\n% x,y,3\n#done\n"),
    "commented header": "# the data\n# time dst src\n10 007 Zoë\n25 7 007\n20 Zoë 7\n",
    "repeated header": CLEAN.replace("25\n", "25\nsource,target,time\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "order and case": "Time (s),W,To,FromNodeId\n10,1,007,Zoë\n25,2,7,007\n20,3,Zoë,7\n",
    "an index": ",u,v,t\n0,Zoë,007,10\n1,007,7,25\n2,7,Zoë,20\n",
    "a note over lines": 'u,v,t,note\nZoë,007,10,"a,\n""b"""\n007,7,25,5" x\n7,Zoë,20\n',
    "two-part accent": CLEAN.replace("ë", "e\u0308", 1),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.encode("cp1252"),
}


@pytest.mark.slow
@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_edges(read, content):
    assert edges_of(read(content)) == EDGES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "\n# c\n7,8,soon\n", "line 7: column 'time' has 'soon'"),
        (CLEAN + "7,8,n/a\n", "line 5: .*'n/a'.*missing=skip"),
        ("u,v,t\n1,2,2024-03-01\n2,3,2024-03-02\n1,3,n/a\n", "line 4: .*missing=skip"),
        (CLEAN + "7,8\n", "line 5: .*this row 2"),
        (CLEAN + "7,8,1,5\n", "line 5: .*this row 4"),
        (CLEAN + "7,,3\n", "line 5: column 'target' is empty"),
        (CLEAN + '"7,8,3\n1,2,3\n', "line 5: a quote"),
        (CLEAN + '"7,8,3\n1",2,3\n', "line 5: .*spans lines"),
        ("1,2,soon\n2,3,4\n3,1,5\n", "line 1: column 3 has 'soon'"),
        ("1,2\n2,3,4\n3,1,5\n", "line 1: .*this row 2"),
        ("u v t w\n1 2 3 4\n1 2 4\n1 2 5 6\n", "line 3: .*this row 3"),
        ("u,v,t,w\n1,2,3,4\n1,2,4\n", "line 3: .*this row 3"),
        ("u,v,t\n1,2,3\nNaN,2,4\n", "line 3: .*missing value"),
        ("u,v,t\n1,2.0,3\n2,1.0,4\n", "line 3: .*write both alike"),
        (CLEAN + "#7,8,3\n", "line 5: .*dataset.comments"),
        ("#a,#b,1\n#b,#c,2\n", "line 1: .*dataset.comments"),
        (CLEAN.encode() + "é,7,3\n".encode("cp1252"), "line 5: .*dataset.encoding"),
        ("u,v,t\nИван,Пётр,3\n".encode("cp1251"), "line 2: .*dataset.encoding"),
        (CLEAN + "\0", "line 5: a NUL"),
        ("", "is empty"),
        ("source,target,time\n", "no rows"),
        ("1,2\n2,3\n", "dataset.vertices"),
        ('[{"source": 1, "target": 2, "time": 3}]', "JSON"),
    ],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(RrxError, match=message):
        read(content)


def test_keys_settle_what_detection_cannot(read):
    assert edges_of(read("#a,#b,1\n#b,#c,2\n", comments=False))[0] == ("#a", "#b", 1)
    assert edges_of(read(CLEAN + "#7,8,3\n", comments=True)) == EDGES
    assert edges_of(read(CLEAN.replace(",", ":"), delimiter=":")) == EDGES
    assert edges_of(read("0,1,2\n" + BODY, header=True, time_column="2")) == EDGES
    russian = "u,v,t\nИван,Пётр,3\n".encode("cp1251")
    assert edges_of(read(russian, encoding="cp1251")) == [("Иван", "Пётр", 3)]


@pytest.mark.parametrize("header", ["", "u,v,t\n", '"#u","v","t"\n'])
def test_a_quoted_label_is_no_comment(read, header):
    graph = read(header + '"#cats",b,1\nb,"#dogs",2\n"# a note, quoted",,\n"#dogs",c,3\n')
    assert edges_of(graph) == [("#cats", "b", 1), ("#dogs", "c", 3), ("b", "#dogs", 2)]


@pytest.mark.parametrize(
    "note", ["x" * 5 * 2**20, '"' + "x, " * 2**21 + '"'], ids=["bare", "quoted"]
)
def test_the_first_row_may_be_longer_than_a_block(read, note):
    assert edges_of(read(f"note,u,v,t\n{note},1,2,3\n,2,3,4\n")) == [(1, 2, 3), (2, 3, 4)]


def test_a_label_in_several_columns_is_missing_if_a_part_is(read):
    text, keys = "a,b,c,t\nx,1,y,1\nx,NA,y,2\n", {"source_column": [1, 2], "target_column": 3}
    with pytest.raises(RrxError, match=r"line 3: .*missing value"):
        read(text, **keys)
    assert edges_of(read(text, missing="skip", **keys)) == [("x/1", "y", 1)]
    assert "x/NA" in read(text, missing="keep", **keys).labels


def test_spaces_inside_fields_survive(read):
    for content in (
        "u        v     t\nAnn Lee  Bo Wu  1\nBo Wu    Cy Do  2\n",
        'u v t\n"Ann Lee"  "Bo Wu" 1\n"Bo Wu" "Cy Do" 2\n',
        "Ann Lee\tBo Wu\t1\nBo Wu\tCy Do\t2\n",
    ):
        assert read(content).labels.to_list() == ["Ann Lee", "Bo Wu", "Cy Do"]


def test_labels_are_integers_only_if_all_are_canonical(read):
    assert read("u,v,t\n-3,0,1\n10,9000000000000,2\n").labels.to_list() == [-3, 0, 10, 9 * 10**12]
    for odd in ("+7", "07", "-0", "7.0", str(2**63)):
        assert set(read(f"u,v,t\n7,{odd},1\n7,7,1\n", numeric_labels=False).labels) == {"7", odd}


def test_blocks_change_nothing(read, small_blocks):
    rows = [(str(i), f"a rather long name {i % 7}" if i > 150 else "1", i) for i in range(300)]
    text = "u,v,t,note\r\n" + "".join(f'{u},{v},{t},"é\r\nx"\r\n' for u, v, t in rows)
    assert edges_of(read(text.encode("utf-16"))) == sorted(rows)
    with pytest.raises(RrxError, match="line 602: "):
        read(text + "1,2,x,\r\n")


@pytest.mark.parametrize("odd", ["07", "+7", "-0", "7.0", "7e0", "0x7", "7_0", str(2**63)])
def test_a_late_label_that_is_not_canonical_is_kept(read, small_blocks, odd):
    graph = read("u,v,t\n" + "7,0,1\n" * 400 + f"7,{odd},2\n", numeric_labels=False)
    assert set(graph.labels) == {"7", "0", odd}


def test_the_notes_say_how_it_was_read(read):
    notes = " ".join(read(("Week 3\n" + CLEAN).replace(",", ";").encode("cp1252")).notes)
    for fact in ("semicolons", "directed", "time is column 'time'", "Windows-1252", "'Week 3'"):
        assert fact in notes
    assert "'007' and '7' are different" in notes


def test_any_name_of_a_file_works(save):
    assert edges_of(rrx.read_graph(path=str(save(CLEAN, "é [1], *.dat")))) == EDGES


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"directd": True}, "Did you mean 'directed'"),
        ({"directed": "no"}, "true or false"),
        ({"format": "konekt"}, "Did you mean 'konect'"),
        ({"duration": "tme"}, "Did you mean 'time'"),
        ({"time_column": 0}, "count from 1"),
        ({"time_column": 1, "duration": 1}, "different columns"),
        ({"day": "2024-01-01"}, "day does not apply"),
        ({"member": "x"}, "not an archive"),
        ({"encoding": "zlib"}, "unknown encoding"),
        ({"color": "x"}, "needs vertices"),
        ({"step": 2}, "needs until"),
    ],
)
def test_a_wrong_key_is_named(read, keys, message):
    with pytest.raises(RrxError, match=message):
        read(CLEAN, **keys)
