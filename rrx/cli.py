"""The `rrx` command. It imports the rest late, so that help comes at once."""

import argparse
import atexit
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

import rrx
from rrx.errors import RrxError, suggestion
from rrx.process import ulimit
from rrx.runner import console, startup

if TYPE_CHECKING:
    from rrx.runner.execution.supervisor import Worker

HELP = """\
rrx: restless reachability and path motifs in temporal graphs

Ask a question of your own data
  rrx dataset=file dataset.path=contacts.csv dataset.directed=false \\
      problem=reach problem.source=57 problem.k=10 problem.delta=10 answer=reach.csv

Sweep a grid; the same command again does only what is missing
  rrx -m dataset=powerlaw dataset.n=1000,10000 problem.k=5,10 algorithm=sieve,paper

Reproduce a published table or figure, here or with hardware=slurm on a cluster
  rrx experiment=restless/table5 scale=laptop

Choices (their keys are set as in problem.k=5; --cfg job shows them all)
  dataset=     file, powerlaw (default), regular, or a name from `rrx datasets`
  problem=     reach (default), path, temporal_path, path_motif, colorful_path, ...
  algorithm=   auto (default), sieve, paper, dfs, casteigts, ..., or your own FILE.py; or
               program algorithm.command="./mine {graph} {source} {delta} {k}"
  hardware=    detected (default), single, workstation, computenode, slurm
  experiment=  restless/figN, restless/tableN, motifs/figN, motifs/tableN, all, or FILE.yaml
  scale=       smoke, laptop (default), desktop, paper

Keys
  answer=FILE      write the answer as .csv or .parquet
  chains=FILE      likewise the paths behind the rows of reach or reached_by
  plot=FILE        draw the answer as .png, .pdf or .svg; also plot_size=INCHES, plot_title=TEXT
  methods=true     print sentences for the methods of a paper, with citations
  results_dir=DIR  where the rows and reports go (default: results)
  data_dir=DIR     where named data sets are (default: $RRX_DATA_DIR, else the cache folder)
  with_algorithm=X run the solver X, such as mine.py, beside those of an experiment
  seed=N  repeats=N  parts=N  force=true  retry=true  refetch=true  dry_run=true

Other commands
  rrx check algorithm=mine.py    hold an algorithm against brute force; dataset= checks a generator
  rrx compare DIR_A DIR_B        changed answers and ratios of time between two stores
  rrx datasets [data_dir=DIR]    list the named data sets, and which are at hand
  rrx inspect FILE [KEY=VALUE]   show how a file would be read, as keys for a config
  rrx report [results_dir=DIR]   render the stored experiments again
  rrx bundle to=FILE.zip         pack results_dir for others to run again; data=true adds the data
  rrx rerun [FOLDER]             run an unpacked bundle, and compare the answers

Flags
  -m, --multirun         sweep over values given as a,b,c, range(1,10) or glob(*)
  -cd, --config-dir DIR  also find configs in DIR/dataset, DIR/experiment, DIR/hardware, ...
  -cn, --config-name X   start from DIR/X.yaml
  -c, --cfg job          print the first cell's config and stop; also --package KEY, --info
  -sc install=bash       print the script that completes keys and choices in a shell
  -h, --help  --version
"""
_COMMANDS = ("bundle", "check", "compare", "datasets", "inspect", "report", "rerun")
_ONLY_SHOWING = ("-h", "--help", "--version", "-c", "--cfg", "-i", "--info", "-sc", "dry_run=true")
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    """A parser whose errors are RrxErrors."""

    def error(self, message: str) -> NoReturn:
        raise RrxError(f"{message}; see rrx --help")


def main(argv: Sequence[str] | None = None) -> int:
    from rrx.runner.execution.supervisor import Worker  # not before `run` has its exit handler

    console.shorten_warnings()
    ulimit.reserve_less()
    words = [*(sys.argv[1:] if argv is None else argv)]
    try:
        with Worker() as worker:
            if not {*words} & {*_COMMANDS, *_ONLY_SHOWING}:  # a wrong guess costs only time
                ulimit.require_room_to_start()
                worker.start()  # its imports run beside ours
            code = _dispatch(words, worker)
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        with suppress(OSError):
            sys.stdout.flush()
        console.say(f"rrx: interrupted; {str(interrupt) or 'the finished cells are stored'}")
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # as in `rrx datasets | head`
        return 1
    except Exception as error:
        if console.wants_tracebacks():
            raise
        console.say(f"rrx: error: {console.describe(error)}")
        return 1
    return code


def run() -> NoReturn:
    """The entry point of the process: `main`, made safe for labels and paths with accents."""
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        # In the C locale, only a new start can make arguments and file names UTF-8.
        arguments = [sys.executable, *sys.orig_argv[1:]]
        os.execve(sys.executable, arguments, os.environ | {"PYTHONUTF8": "1"})
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    code = 1

    # It skips taking the interpreter apart, a twentieth of a small query. The first handler runs
    # last, so this must precede that of `multiprocessing`, which frees its semaphores.
    @atexit.register
    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError, AttributeError):
                stream.flush()
        os._exit(code)

    sys.exit(code := main())


def _dispatch(words: list[str], worker: "Worker") -> int:
    arguments = _parser().parse_intermixed_args(words)
    if arguments.help or arguments.version:
        print(HELP if arguments.help else f"rrx {rrx.__version__}\n", end="")
        return 0
    first = (arguments.words or ["="])[0]
    if first.isalpha() and first not in _COMMANDS:
        raise RrxError(f"unknown command '{first}'.{suggestion(first, _COMMANDS)} See rrx --help.")

    with startup.importing():
        from rrx.runner.command import arguments as commands

    if arguments.shell_completion:
        return commands.complete(arguments)
    if first == "check":
        from rrx.checking.command import check

        return check(arguments.words[1:], arguments.config_dir)
    if first == "inspect":
        from rrx.runner.command.inspection import inspect

        return inspect(arguments)
    if first == "compare":
        from rrx.runner.command.compare import compare

        return compare(arguments.words[1:])
    if first in ("bundle", "rerun"):
        from rrx.bundling.command import bundle, rerun

        words = arguments.words[1:]
        return bundle(words) if first == "bundle" else rerun(words, worker)
    if first == "datasets":
        return commands.list_datasets(arguments)
    if first == "report":
        return commands.report(arguments)
    return commands.run(arguments, worker)


def _parser() -> argparse.ArgumentParser:
    """The parser of Hydra's flags, which may stand in any position."""
    parser = _Parser(prog="rrx", add_help=False, allow_abbrev=False)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--help", "-h", "--hydra-help", action="store_true")
    parser.add_argument("--version", action="store_true")
    parser.add_argument("--multirun", "-m", action="store_true")
    parser.add_argument("--run", "-r", action="store_true")
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"])
    parser.add_argument("--resolve", action="store_true")  # the job's config always is
    parser.add_argument("--package", "-p")
    parser.add_argument("--config-dir", "-cd", "--config-path", "-cp", action="append", default=[])
    parser.add_argument("--config-name", "-cn", default="config")
    parser.add_argument("--shell-completion", "-sc", action="store_true")
    topics = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
    parser.add_argument("--info", "-i", nargs="?", const="all", choices=topics)
    return parser
