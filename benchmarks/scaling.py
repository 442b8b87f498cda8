"""`python -m benchmarks.scaling FILE`: the seconds and bytes that a project or a QCEW file takes.

The first two figures leave out start-up, which would hide how the work grows. The third is the peak memory.
"""

import re
import sys
import tempfile
import time
from pathlib import Path

from assets.build.builder import Builder
from assets.build.plan import make_plan
from assets.release import release
from countycast.core.ledger import Ledger
from countycast.employment.tables import QCEW
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.project.model import load_project
from expectations.checking.runner import expectation_suite


def _peak() -> int:
    """From /proc, because getrusage would count the parent's memory too."""
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _publish(project: Path) -> None:
    with tempfile.TemporaryDirectory() as out:
        builder = Builder(make_plan(load_project(project)), Path(out))
        for name, checks in builder.plan.checks.items():
            builder.build(name)
            for check in checks:
                builder.check(name, check)
        release(builder)


if __name__ == "__main__":
    file = Path(sys.argv[1])
    expectation_suite("loads Great Expectations", [])
    started, loaded = time.monotonic(), _peak()
    if file.suffix == ".toml":
        _publish(file)
    else:
        read_table(QCEW, [InputFile(file, file.name)], Ledger())
    print(time.monotonic() - started, _peak() - loaded, _peak())
