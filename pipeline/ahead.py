"""Building tables on a second core, ahead of the run that checks and publishes them.

The run trusts nothing of this: it takes a staged table only if its record shows that it is current, and otherwise
builds it itself. So any fault here only ends the head start, and the run meets it in its turn.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from assets.build.builder import Builder
from assets.build.plan import Plan, make_plan
from countycast.core.errors import CheckError, InputError
from countycast.project.model import load_project
from countycast.project.stages import PUBLISHED
from countycast.release.staging import Origin
from countycast.report.page import OBSERVED
from expectations.checking.catalogue import EVIDENCE
from pipeline.memory import give_back

_START = f"from pipeline.memory import tune_for_one_run as tune; tune(); from {__name__} import build_all; build_all()"
_WORTHWHILE = 4 << 20  # bytes of input; less is read in about the time that a process takes to start


class _Following(Builder):
    """Waits for the other process to reach each table, and runs the suites of those that it passes on the way."""

    def __init__(self, plan: Plan, out: Path, reports: IO[str]) -> None:
        super().__init__(plan, out)
        self._reports = reports
        self._reached: dict[str, bool] = {}

    def build(self, name: str) -> tuple[Origin, bool]:
        while name not in self._reached and (line := self._reports.readline()):
            table, _, computed = line.strip().partition(" ")
            self._reached[table] = computed == "True"
            self._check_meanwhile(table)
        origin, computed_here = super().build(name)
        return origin, computed_here or self._reached.get(name, False)

    def _check_meanwhile(self, name: str) -> None:
        checks = self.plan.checks
        later = (
            [check for own in list(checks.values())[list(checks).index(name) :] for check in own]
            if name in checks
            else []
        )
        self.staging.forget({*EVIDENCE, *OBSERVED, *PUBLISHED, *(table for check in later for table in check.tables)})
        with suppress(CheckError, InputError):  # the table's own asset check will meet it again, and report it
            for check in checks.get(name, ()):
                self.check(name, check)
                give_back()


@contextmanager
def with_head_start(plan: Plan, out: Path, wanted: bool) -> Iterator[Builder]:
    """Call it while holding the folder's lock."""
    size = sum(file.path.stat().st_size for files in plan.project.all_files().values() for file in files)
    if not wanted or size < _WORTHWHILE or (os.cpu_count() or 1) < 2:
        yield Builder(plan, out)
        return
    # -P keeps the working folder, which may hold an `assets` of the user's, off the import path.
    command = [sys.executable, "-P", "-c", _START, str(plan.project.file), str(out)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            yield _Following(plan, out, process.stdout)
        finally:
            process.kill()


def build_all() -> None:
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    plan = make_plan(load_project(Path(sys.argv[1])))
    builder = Builder(plan, Path(sys.argv[2]))
    for number, name in enumerate(plan.steps, 1):
        computed = builder.build(name)[1]
        builder.staging.forget({need for step in list(plan.steps.values())[number:] for need in step.arguments})
        give_back()
        print(name, computed, flush=True)


def _end_with_the_run() -> None:
    """Its end of the pipe closes even if it is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
