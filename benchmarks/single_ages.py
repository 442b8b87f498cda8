"""`python -m benchmarks.single_ages PROJECT FOLDER` writes the project made annual and by single age."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from assets.sources import read_files
from countycast.ages.graduation import SINGLE_YEARS, graduate
from countycast.core.cohorts import to_array
from countycast.core.declaration import SEXES
from countycast.core.ledger import Ledger
from countycast.project.model import load_project
from countycast.rates.roles import POPULATION_ESTIMATES

_END_YEAR = 2050
_CENSUS = 2020


def annual_by_age(file: Path, folder: Path) -> Path:
    """The project's counties in every year to 2050. Single ages are made up, in as many rows as the Bureau's."""
    project = load_project(file)
    people = read_files(POPULATION_ESTIMATES, project, Ledger())
    counties = sorted(people["geoid"][people["year"] == project.base_year].unique())
    years = [_CENSUS, *range(_CENSUS, project.base_year + 1)]  # the first stands for the April base
    groups = to_array(people, "population", 0, geoid=counties, year=years[1:])[:, [0, *range(len(years) - 1)]]
    ages = np.random.default_rng(1).poisson(graduate(groups))
    index = pd.MultiIndex.from_product(
        [counties, range(1, len(years) + 1), SINGLE_YEARS], names=["code", "YEAR", "AGE"]
    )
    rows = pd.DataFrame({f"TOT_{sex.upper()}": ages[:, :, n].ravel() for n, sex in enumerate(SEXES)}, index)
    rows = rows.reset_index()
    code, name = rows.pop("code"), f"made-up-cc-est{project.base_year}-syasex.csv"
    rows.assign(STATE=code.str[:2], COUNTY=code.str[2:], CTYNAME="Made-up County").to_csv(folder / name, index=False)

    lines = [f'name = "Annual, by made-up single ages"\nbase_year = {project.base_year}\nend_year = {_END_YEAR}']
    lines += ['years = "annual"', "[counties]", "[ages]", "[inputs]", f'single_ages = "{name}"']
    for role, files in project.all_files().items():
        if role not in ("single_ages", "scenarios", "land_area"):
            lines.append(f"{role} = {json.dumps([str(found.path.resolve()) for found in files])}")
    (folder / "annual-by-age.toml").write_text("\n".join(lines))
    return folder / "annual-by-age.toml"


if __name__ == "__main__":
    print(annual_by_age(*map(Path, sys.argv[1:])))
