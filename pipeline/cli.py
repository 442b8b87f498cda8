"""The `countycast` command."""

import argparse
import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from countycast.errors import CheckError, InputError
from pipeline.terminal import say, summarise

DONE, CHECK_FAILED, BAD_INPUT, OWN_FAULT, INTERRUPTED = 0, 1, 2, 3, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="countycast",
        description="Checked population, household and job projections for US counties, towns and TAZs.",
        epilog="Exit status: 0 done; 1 a check failed; 2 bad input or usage; 3 a fault in countycast.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"countycast {version('countycast')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="build, check and publish a project", allow_abbrev=False)
    run.add_argument(
        "project", nargs="?", default="demo", metavar="PROJECT", help="a TOML file or a bundled project (default: demo)"
    )
    run.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="where releases go (default: out)")

    read = commands.add_parser("read", help="print as CSV the table understood from input files", allow_abbrev=False)
    read.add_argument("role", metavar="ROLE", help="an input role, such as population or deaths")
    read.add_argument("files", nargs="+", metavar="FILE", help="where two cover the same cell, the later wins")
    read.add_argument("--vintage", type=int, metavar="YEAR", help="the files' year, where their names lack it")

    backtest = commands.add_parser("backtest", help="score the county methods on past years", allow_abbrev=False)
    backtest.add_argument("project", metavar="PROJECT")
    backtest.add_argument("--launch", type=int, nargs="+", action="extend", default=[], metavar="YEAR")
    backtest.add_argument("--out", type=Path, default=Path("out"), metavar="DIR")
    return parser


def _run(name: str, out: Path) -> None:
    from pipeline.projects import find_project

    project = find_project(name)
    say(project.name)
    from pipeline.run import run_project  # Dagster and Great Expectations take seconds to import

    gc.freeze()  # or every collection would walk their million objects
    summarise(run_project(project, out))


def _read(role: str, files: Sequence[str], vintage: int | None) -> None:
    from pipeline.read import print_table

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print_table(role, files, vintage)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    unpublished = "\nNothing was published." if options.command == "run" else ""
    try:
        if options.command == "run":
            _run(options.project, options.out)
        elif options.command == "backtest":
            from pipeline.backtest import run_backtest
            from pipeline.projects import find_project

            run_backtest(find_project(options.project), options.launch, options.out)
        else:
            _read(options.role, options.files, options.vintage)
    except CheckError as error:
        say(f"A check failed.\n{error}\nCorrect the inputs behind those keys.{unpublished}", sys.stderr)
        return CHECK_FAILED
    except InputError as error:
        say(f"error: {error}{unpublished}", sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE if options.command == "read" else INTERRUPTED
    except OSError as error:
        say(
            f"error: {error.filename or ''}: {error.strerror}. Check the path, its access and the free space.",
            sys.stderr,
        )
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.", sys.stderr)
        return INTERRUPTED
    except Exception:  # Python's own exit status, 1, would say that a check had failed
        say(f"{traceback.format_exc()}This is a fault in countycast. Please report it.", sys.stderr)
        return OWN_FAULT
    return DONE
