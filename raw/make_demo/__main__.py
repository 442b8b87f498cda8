"""`python -m raw.make_demo [FOLDER]` writes the demo's input files."""

import sys
from pathlib import Path

import numpy as np

from raw.make_demo.acs import acs_files
from raw.make_demo.blocks import block_files
from raw.make_demo.census import census_files
from raw.make_demo.country import simulate
from raw.make_demo.ipeds import ipeds_files
from raw.make_demo.jobs import job_files
from raw.make_demo.land import land_files
from raw.make_demo.outlines import outline_files
from raw.make_demo.races import race_files
from raw.make_demo.scenarios import scenario_files
from raw.make_demo.single_ages import single_age_files
from raw.make_demo.wonder import wonder_files

SEED = 1


def write_demo(folder: Path) -> None:
    random = np.random.RandomState(SEED)  # unlike the newer generators, its stream is frozen across NumPy releases
    counties = simulate(random)
    files = census_files(counties) | wonder_files(counties) | acs_files(counties, random) | ipeds_files()
    files |= job_files(counties, random) | land_files(counties, random) | scenario_files(counties)
    files |= outline_files(counties) | single_age_files(counties) | race_files(counties) | block_files(counties)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / f"made-up-{name}").write_bytes(content.encode())


if __name__ == "__main__":
    write_demo(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "demo")
