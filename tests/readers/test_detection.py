"""Detection only proposes keys: with them, the strict reader alone gives the same graph."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from tables import everything_in

import rrx
from rrx.cli import main
from rrx.readers.detection import proposed_keys
from rrx.readers.files import File, read_strictly
from rrx.readers.keys import Keys

FIXTURES = Path(__file__).parents[1] / "fixtures"
FILES = {
    "inputs/arrival_clock.csv": ["arrival=arrival"],
    "inputs/count_line.txt": ["dataset.time_column=3", "duration=4", "header=true"],
    "inputs/out.konect_dynamic": ["removals=skip"],
    "inputs/spells_half_open.csv": ["until=terminus"],
    "inputs/two_column_label.csv": ["source_column=[h1,m1]", "target_column=[h2,m2]"],
    **{f"graphs/{name}": [] for name in ("authors.g", "awkward.csv", "plain.csv")},
    **{
        f"inputs/{name}": []
        for name in [
            "coarse_time_wins.tsv",
            "date_ignored.csv",
            "gephi_undirected.csv",
            "jodie.csv",
            "parquet_parts",
            "r_write_table.txt",
            "size_line.mtx",
            "sociopatterns_shifted.tsv",
        ]
    },
}
TEXTS = [
    "sep=;\nContacts\n\n# a note\nu;v;t\n1;2;3\n",
    "# the data\n# time dst src\n10 1 2\n25 7 1\n",
    "u        v     t\nAnn Lee  Bo Wu  1\n",
    "u v date time\n1 2 2024-03-15 14:30\n",
    "${x},1e5,010\na,b,1\nb,c,2\n",
]


def check_inspection(path, words, capsys):
    assert main(["inspect", str(path), *words]) == 0
    printed = capsys.readouterr().out
    shown = yaml.safe_load(printed.replace("\\${", "${"))
    assert (shown.pop("defaults"), shown.pop("path")) == (["file", "_self_"], str(path))
    keys = Keys(**shown)
    given = (word.removeprefix("dataset.").split("=") for word in words)
    detected = rrx.read_graph(path, **{key: yaml.safe_load(value) for key, value in given})
    assert everything_in(read_strictly(File(path, keys), keys)) == everything_in(detected)
    assert proposed_keys(File(path, keys), keys) == keys
    assert f"# {detected.n} vertices, {detected.m} arcs" in printed
    return printed


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES)
def test_the_printed_keys_read_a_file_with_no_detection(file, capsys):
    check_inspection(FIXTURES / file, FILES[file], capsys)


@pytest.mark.parametrize("text", TEXTS)
def test_the_printed_keys_hold_the_layout(text, save, capsys):
    check_inspection(save(text), [], capsys)


@pytest.mark.slow
def test_the_output_is_the_config_of_a_data_set(save, capsys, tmp_path):
    edges = save("Title\n${u},v,date,hour\na,b,2024-03-01,23\nb,c,2024-03-02,1\n")
    config = save(check_inspection(edges, ["source_column=1"], capsys), "mine.yaml")
    words = [f"dataset={config}", "problem.source=a", "problem.delta=2h"]
    assert main([*words, f"results_dir={tmp_path / 'results'}"]) == 0
    assert "2024-03-02 01:00:00" in capsys.readouterr().out


@pytest.mark.slow
def test_the_strict_reader_does_not_import_detection():
    code = "import sys, rrx.readers.files; sys.exit('rrx.readers.detection' in sys.modules)"
    subprocess.run([sys.executable, "-P", "-c", code], check=True)


def test_skip_lines_is_taken_at_its_word(read):
    text = "9,9,9\n" * 300 + "u,v,t\n1,2,3\n"
    assert read(text, skip_lines=300).labels.to_list() == [1, 2]
    assert read(text, skip_lines=301, column_names=["t", "to", "from"]).labels.to_list() == [2, 3]
    with pytest.raises(rrx.RrxError, match="no rows"):
        read(text, skip_lines=10**30)


@pytest.mark.parametrize(
    ("words", "cause"), [([], "needs a file"), (["a.csv", "directd=false"], "directd.*directed")]
)
def test_inspect_names_a_mistake(words, cause, capsys):
    assert main(["inspect", *words]) == 1
    assert re.search(cause, capsys.readouterr().err)
