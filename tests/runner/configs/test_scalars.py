"""Labels, names and times mean what was written, in YAML and on the command line."""

import os
import subprocess
from pathlib import Path

import polars as pl
import pytest
import yaml
from command import COMMAND

PRIMARY = "defaults: [config, override dataset: file, _self_]\n"
LABELS = ["010", "NO", "on", "true", "1.10", "1.0", "1e5", "1_000", "0x1F", "12:30", "+5", ".inf"]


@pytest.fixture
def shown(rrx):
    def value(key, *words):
        result = rrx(*words, "--cfg", "job", "-p", key)
        assert (result.code, result.err) == (0, "")
        return yaml.safe_load(result.out)

    return value


@pytest.mark.slow
def test_a_label_that_looks_octal_is_that_vertex(rrx):
    Path("g.csv").write_text("source,target,time\n010,x,1\n8,y,1\n")
    Path("q.yaml").write_text(PRIMARY + "dataset: {path: g.csv}\nproblem:\n  source: 010\n")
    assert rrx("-cd", ".", "-cn", "q", "answer=a.csv").code == 0
    assert pl.read_csv("a.csv")["vertex"].to_list() == ["x"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PRIMARY + "problem: {separators: LIST}", "-cd . -cn q"),
        (PRIMARY + "who: LIST\nproblem: {separators: '${who}'}", "-cd . -cn q"),
        ("defaults: [reach, _self_]\nseparators: LIST", "problem=q.yaml"),
        ("grids: {g: {axes: {problem.separators: [LIST]}}}", "experiment=q.yaml"),
    ],
)
def test_labels_in_yaml_stay_text(shown, text, words):
    Path("q.yaml").write_text(text.replace("LIST", f"[{', '.join(LABELS)}, 7, 1.5]"))
    assert shown("problem.separators", *words.split()) == [*LABELS, 7, 1.5]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("dataset: {path: 1.10}", "dataset.path", "1.10"),
        ("dataset: {time_column: on}", "dataset.time_column", "on"),
        ("dataset: {directed: no}", "dataset.directed", False),
        ("problem: {times: [08:00:00.5, 9:30, 2.5]}", "problem.times", ["08:00:00.5", "9:30", 2.5]),
        ("problem: {start: 1700000000.123456789}", "problem.start", "1700000000.123456789"),
        ("algorithm: {target: 0.10}", "algorithm.target", 0.1),
    ],
)
def test_other_keys_in_yaml(shown, text, key, value):
    Path("q.yaml").write_text(PRIMARY + text)
    assert shown(key, "-cd", ".", "-cn", "q") == value


@pytest.mark.parametrize(
    ("key", "text", "read"),
    [("k", "010", "10"), ("delta", "1:30", "90"), ("source", "NULL", "null")],
)
def test_a_surprising_reading_gets_a_warning(rrx, key, text, read):
    Path("q.yaml").write_text(f"{PRIMARY}problem:\n  {key}: {text}")
    result = rrx("-cd", ".", "-cn", "q", "--cfg", "job", "-p", f"problem.{key}")
    assert result.out == f"{read}\n"
    assert f"q.yaml, line 3: {text} is read as {read};" in result.err


@pytest.mark.parametrize(
    ("word", "key", "value"),
    [
        ("hardware.account=2024_01", "hardware.account", "2024_01"),
        ("hardware.sbatch.comment=1.10", "hardware.sbatch.comment", "1.10"),
        ("problem={k:1e1,source:1e5}", "problem.source", "1e5"),
        ("problem={separators:[1.50,2],k:3}", "problem.separators", ["1.50", 2]),
    ],
)
def test_texts_on_the_command_line(shown, word, key, value):
    assert shown(key, "hardware=slurm", word) == value


@pytest.mark.slow
def test_a_range_of_fractions_reaches_its_last_value(rrx):
    Path("g.csv").write_text("source,target,time\na,b,0\nb,c,0.9\n")
    words = ["dataset=file", "dataset.path=g.csv", "problem.source=a", "answer=a.csv"]
    assert rrx("-m", *words, "problem.delta=range(0.3,1,0.3)").code == 0
    assert pl.read_csv("a.csv").filter(vertex="c")["problem.delta"].to_list() == [0.9]


@pytest.mark.slow
@pytest.mark.parametrize(("encoding", "printed"), [("", "Zoë"), ("ascii", r"Zo\xeb")])
def test_accents_in_the_c_locale(encoding, printed):
    Path("día.csv").write_text("from,to,date\nMára,Zoë,2024-05-13\n", "utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    words = ["dataset=file", "dataset.path=día.csv", "problem.source=Mára"]
    environment = os.environ | locale | {"PYTHONIOENCODING": encoding}
    assert printed in subprocess.check_output([*COMMAND, *words], env=environment).decode()
