"""`python -m benchmarks.speed PROJECT...`: the wall time of `countycast run` on each."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

if __name__ == "__main__":
    for project in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as out:
            started = time.monotonic()
            command = [str(Path(sys.executable).with_name("countycast")), "run", project, "--out", out]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            print(f"{Path(project).name:<28}{time.monotonic() - started:5.0f} s")
