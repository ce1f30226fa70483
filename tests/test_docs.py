"""The manual's commands run, and its links lead somewhere."""

import os
import re
import subprocess
import sysconfig
import textwrap
from pathlib import Path
from urllib.parse import unquote, urlsplit

import polars as pl
import pytest

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
# These set up an environment, and .ci/run runs them itself.
SET_UP = re.compile(r"^(\./run|pip install) (.*\\\n)*.*", re.MULTILINE)
# A block in any other language, such as `bash`, could hold a command that nothing runs.
NOT_COMMANDS = ("", "text", "yaml", "json", "csv", "toml", "bibtex")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_blocks(page):
    """In order, in the current folder. The Python blocks of a page share their names."""
    text, names = page.read_text(), {"__name__": "__main__"}
    for block in FENCE.finditer(text):
        language, code = block[1], textwrap.dedent(block[2])
        lines_before = text.count("\n", 0, block.start(2))
        place = f"{page.name}:{lines_before}"
        if language in NOT_COMMANDS or code.startswith("# long"):
            continue
        assert language in ("sh", "python"), f"{place}: no test runs {language}"
        if language == "python":
            exec(compile("\n" * lines_before + code, str(page), "exec"), names)
            continue
        script = SET_UP.sub("", code) if page == README else code
        shell = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script], stdin=subprocess.DEVNULL, timeout=300
        )
        assert shell.returncode == 0, f"{place}:\n{code}"


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\(([^)\s]+)", re.sub(r"`[^`]*`", "", prose(page))):
        url = urlsplit(link)
        target = page.parent / unquote(url.path) if url.path else page
        if not url.scheme and (
            not target.exists()
            or (url.fragment and target.suffix == ".md" and url.fragment not in anchors(target))
        ):
            yield link


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


@pytest.mark.slow
@every_page
def test_commands_run(page):
    run_blocks(page)


@every_page
def test_links_resolve(page):
    assert list(broken_links(page)) == []


def test_a_page_with_mistakes_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`\n[a](#a-title) [b](#other) [c](gone.md)\n"
        "```sh\n# long: skipped\nfalse\n```\n"
        "```sh\nfalse\ntrue\n```\n"
    )
    assert list(broken_links(page)) == ["#other", "gone.md"]
    with pytest.raises(AssertionError, match=r"page\.md:7"):
        run_blocks(page)


def test_the_changelog_selects_the_rows_to_run_again(capsys):
    stored = next((ROOT / "tests/fixtures/store_v1/runs").glob("*/*.parquet"))
    row = pl.read_parquet(stored).with_columns(algorithm=pl.lit("auto"))
    cases = {"few": (12, 1), "many": (13, 1), "split": (1, 4)}
    Path("results/runs/00").mkdir(parents=True)
    for name, (threads, parts) in cases.items():
        columns = {"dataset": name, "threads": threads, "config": f'{{"parts": {parts}}}'}
        changed = (pl.lit(value, row.schema[key]).alias(key) for key, value in columns.items())
        row.with_columns(changed).write_parquet(f"results/runs/00/{name}.parquet")
    run_blocks(ROOT / "CHANGELOG.md")
    printed = capsys.readouterr().out
    assert [name for name in cases if name in printed] == ["many", "split"]
