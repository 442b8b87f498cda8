"""`python -m benchmarks.speed [PROJECT...]`: the speed table, as ratios measured in the same run. It needs Linux.

`--by-age PROJECT` times only that project's counties, in every year to 2050 and by single age.
`--blocks NUMBER` times only a made-up state of that many census blocks, down to its zones.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import engine, made_up

_BASELINE = (sys.executable, "-c", "import dagster, great_expectations, pyarrow.parquet")
_COUNTYCAST = Path(sys.executable).with_name("countycast")
_REPEATS = 3
_GIB = 1 << 30


class Timed(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str


def _resident(pid: int) -> int:
    """Bytes of a process and its children together, since a run builds ahead in a second process."""
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    except OSError:  # it has just ended
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") + sum(_resident(int(child)) for child in children)


def _timed(*command: object) -> Timed:
    started = time.monotonic()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        together = 0
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            together = max(together, _resident(process.pid))
            time.sleep(0.02)
        _, status, usage = ended
        output = process.stdout.read() if process.stdout else ""
    if status:
        sys.exit(f"{command} failed")
    return Timed(time.monotonic() - started, max(usage.ru_maxrss * 1024, together), output)


def _row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _whole_runs(projects: list[str]) -> None:
    """In turns, so that a busy spell slows the baseline too."""
    found: dict[str, list[Timed]] = {}
    for _ in range(_REPEATS):
        found.setdefault("Baseline", []).append(_timed(*_BASELINE))
        found.setdefault("`--help`", []).append(_timed(_COUNTYCAST, "--help"))
        for project in projects:
            with tempfile.TemporaryDirectory() as out:
                for state in ("from nothing", "nothing changed"):
                    run = _timed(_COUNTYCAST, "run", project, "--out", out)
                    found.setdefault(f"{Path(project).stem}, {state}", []).append(run)
    baseline = median(run.seconds for run in found["Baseline"])
    for work, runs in found.items():
        seconds, peak, output = sorted(runs)[_REPEATS // 2]
        stages = re.findall(r"(?m)^ +(\w+) .* ([\d.]+) s$", output)
        by_stage = ", ".join(f"{stage} {float(spent) / baseline:.2f}" for stage, spent in stages)
        took = f"{seconds:.1f} s" + f", {peak / _GIB:.2f} GiB" * bool(stages)
        _row(work, took, f"{seconds / baseline:.2f} x baseline", by_stage)


def _one_run(work: str, module: str, argument: object) -> None:
    """Of the project that `module` writes, in a process of its own: a child's peak memory starts from its parent's."""
    with tempfile.TemporaryDirectory() as folder:
        file = _timed(sys.executable, "-m", module, argument, folder).output.strip()
        baseline = _timed(*_BASELINE).seconds
        seconds, peak, _ = _timed(_COUNTYCAST, "run", file, "--out", Path(folder) / "out")
    _row(work, f"{seconds:.1f} s, {peak / _GIB:.2f} GiB", f"{seconds / baseline:.2f} x baseline", "")


def _ten_times() -> None:
    sizes = (
        ("counties", made_up.counties, 900),
        ("TAZs", made_up.tazs, 3_000),
        ("counties of QCEW", made_up.qcew, 300),
    )
    for what, make, number in sizes:
        costs = []
        for size in (number, 10 * number):
            with tempfile.TemporaryDirectory() as folder:
                file = make(Path(folder), size)
                run = _timed(sys.executable, "-m", "benchmarks.scaling", file)
                read = sum(path.stat().st_size for path in file.parent.iterdir())
            costs.append([float(figure) for figure in run.output.split()])
        (few_seconds, few_bytes, _), (seconds, more_bytes, peak) = costs
        _row(
            f"{10 * number:,} {what}, against {number:,}",
            f"{seconds:.1f} s, {peak / _GIB:.2f} GiB",
            f"{seconds / few_seconds:.1f} x the time, {more_bytes / few_bytes:.1f} x the memory",
            f"{read / 1e6:,.0f} MB of input",
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", nargs="*")
    parser.add_argument("--by-age", metavar="PROJECT")
    parser.add_argument("--blocks", metavar="NUMBER", type=int)
    arguments = parser.parse_args()
    _row("Work", "Took", "Ratio", "Detail")
    _row(*["---"] * 4)
    if arguments.by_age:
        work = f"{Path(arguments.by_age).stem}, annual and by single age"
        _one_run(work, "benchmarks.single_ages", arguments.by_age)
    elif arguments.blocks:
        _one_run(f"{arguments.blocks:,} made-up blocks, annual and with jobs", "benchmarks.made_up", arguments.blocks)
    else:
        _whole_runs(arguments.projects)
        bare, whole = engine.timings()
        _row("The engine", f"{1000 * whole:.0f} ms", f"{whole / bare:.1f} x a bare loop", "3,100 counties, 6 steps")
        _ten_times()
