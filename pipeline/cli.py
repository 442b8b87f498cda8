"""The `countycast` command. Each command's module is imported only when it is run, since some take seconds."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from countycast.core.errors import CheckError, InputError
from pipeline.memory import tune_for_one_run
from pipeline.terminal import say

DONE, CHECK_FAILED, BAD_INPUT, OWN_FAULT, INTERRUPTED = 0, 1, 2, 3, 130
_PROJECT = "a TOML file, a folder with project.toml, or a bundled project"
_RELEASE = "a release, or the --out folder of a run"


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of 1 or more')
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="countycast",
        description="Checked population, household and job projections for US counties, towns and TAZs.",
        epilog="Exit status: 0 done; 1 a check failed; 2 bad input or usage; 3 a fault in countycast.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"countycast {version('countycast')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, does: str, project: str | None = None, out: bool = False) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=does, description=f"{does[0].upper()}{does[1:]}.", allow_abbrev=False)
        if project:
            own.add_argument(
                "project", nargs="?", default=project, metavar="PROJECT", help=f"{_PROJECT} (default: {project})"
            )
        if out:
            own.add_argument(
                "--out", type=Path, default=Path("out"), metavar="DIR", help="the output folder (default: out)"
            )
        return own

    init = command("init", "start a project for a state")
    init.add_argument("folder", type=Path, metavar="DIR", help="where project.toml goes")
    init.add_argument("--state", required=True, metavar="STATE", help="a name, or a postal or FIPS code, such as ME")
    init.add_argument("--zones", action="store_true", help="also set up households, jobs and block-group zones")

    fetch = command("fetch", "download a project's Census and BLS files", project="project.toml")
    for own in (init, fetch):
        own.add_argument("--contact", metavar="EMAIL", help="your own address, which BLS asks of those who get QCEW")

    run = command("run", "build, check and publish a project", project="demo", out=True)
    run.add_argument(
        "--dask", metavar="CLUSTER", help="run on Dask: a scheduler's address, or a number of local workers"
    )

    ui = command("ui", "start the Dagster UI, and refresh when inputs change", project="demo", out=True)
    ui.add_argument("--port", type=_positive, default=3000, help="on 127.0.0.1 (default: 3000)")

    read = command("read", "print as CSV the table understood from input files")
    read.add_argument("role", metavar="ROLE", help="an input role, such as population or deaths")
    read.add_argument("files", nargs="+", metavar="FILE", help="where two cover the same cell, the later wins")
    read.add_argument("--vintage", type=int, metavar="YEAR", help="the files' year, where their names lack it")

    backtest = command("backtest", "score the methods on past years", out=True)
    backtest.add_argument("project", metavar="PROJECT", help=_PROJECT)
    backtest.add_argument(
        "--launch", type=int, nargs="+", action="extend", default=[], metavar="YEAR", help="years to forecast from"
    )

    export = command("export", "write a release as a workbook, a travel model's zone file or a GIS file")
    export.add_argument("folder", type=Path, metavar="DIR", help=_RELEASE)
    export.add_argument("--to", type=Path, required=True, metavar="FILE", help="a .xlsx, .csv, .geojson or .parquet")
    export.add_argument("--year", type=int, help="of a zone or GIS file (default: the last)")
    export.add_argument(
        "--level",
        choices=("taz", "town", "place", "county"),
        help="its rows; a place is a whole city (default: taz; for GIS, the finest with outlines)",
    )
    export.add_argument(
        "--rename", nargs="+", action="extend", default=[], metavar="OLD=NEW", help="its columns, such as TOTHH=HH"
    )
    export.add_argument("--restricted", action="store_true", help="include confidential jobs")

    verify = command("verify", "rehash a release and run its suites again")
    verify.add_argument("folder", type=Path, metavar="DIR", help=_RELEASE)
    verify.add_argument("--docs", type=Path, metavar="FOLDER", help="also build Great Expectations Data Docs there")

    explain = command("explain", "tell how a place got its figures")
    explain.add_argument("folder", type=Path, metavar="DIR", help=_RELEASE)
    explain.add_argument("place", metavar="PLACE", help='a code or a name; "Name, County" or "Name, ST" narrows it')
    explain.add_argument("--year", type=int, help="the year to explain (default: the last)")

    diff = command("diff", "show what changed between two releases")
    diff.add_argument("old", type=Path, metavar="A", help=_RELEASE)
    diff.add_argument("new", type=Path, metavar="B", help="the one to compare with it")

    prune = command("prune", "delete old releases")
    prune.add_argument("out", type=Path, metavar="DIR", help="the --out folder of a run")
    prune.add_argument("--keep", type=_positive, required=True, metavar="N", help="how many of the newest to keep")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_args(arguments))
    command = options.pop("command")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    unpublished = "\nNothing was published." if command == "run" else ""
    tune_for_one_run()
    try:
        import_module(f"pipeline.commands.{command}").main(**options)
    except CheckError as error:
        remedy = "\nCorrect the inputs behind those keys." if command == "run" and ", suite " in str(error) else ""
        say(f"A check failed.\n{error}{remedy}{unpublished}", sys.stderr)
        return CHECK_FAILED
    except InputError as error:
        say(f"error: {error}{unpublished}", sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE if command == "read" else INTERRUPTED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"error: {place}{error.strerror or error}. Check the path, its access and the free space.", sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.", sys.stderr)
        return INTERRUPTED
    except Exception:  # Python's own exit status, 1, would say that a check had failed
        say(f"{traceback.format_exc()}This is a fault in countycast. Please report it.", sys.stderr)
        return OWN_FAULT
    return DONE
