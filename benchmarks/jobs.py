"""`python -m benchmarks.jobs POPULATION JOBS SECTOR_JOBS`: the evidence for the county jobs rule.

The three are plain Parquet tables of counties. Ages are compared only on launches before 2007.
"""

import sys
from pathlib import Path

import pandas as pd

from countycast.core.ledger import Ledger
from countycast.employment.county_jobs import project_employment
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.project.model import Project
from countycast.project.stages import INPUTS
from pipeline.backtest.trials import build_past

_AGES = {"all": (0, 85), "20-64": (20, 60), "15-74": (15, 70), "15+": (15, 85)}
_EARLY = (1995, 1997, 2000, 2002)
_LATE = [(2007, 2012), (2007, 2017), (2007, 2022), (2012, 2017), (2012, 2022)]


def _median_error(forecast: pd.Series, actual: pd.Series) -> float:
    return float(100 * (forecast / actual[actual > 0] - 1).abs().median())


def ages(population: pd.DataFrame, jobs: pd.DataFrame) -> None:
    wide, errors = jobs.pivot(index="geoid", columns="year", values="jobs"), []
    project = Project.model_validate({"name": "Jobs", "base_year": 2020, "end_year": 2025})
    for launch in _EARLY:
        years, known = list(range(launch, launch + 16, 5)), {"population": population[population["year"] <= launch]}
        cohorts = build_past(project, years, {"counties": {}}, known, {}, ["county_cohorts"])["county_cohorts"]
        for name, span in _AGES.items():
            people = cohorts[cohorts["age"].between(*span)].groupby(["geoid", "year"])["population"].sum().unstack()
            for year in years[1:]:
                errors.append((name, year, _median_error(wide[launch] * people[year] / people[launch], wide[year])))
        errors += [("no change", year, _median_error(wide[launch], wide[year])) for year in years[1:]]
    rows = pd.DataFrame(errors, columns=["rule", "year", "all years"])
    rows["to 2007"] = rows["all years"].where(rows.pop("year") <= 2007)
    print(rows.groupby("rule", sort=False).mean().round(2))


def mix(jobs: pd.DataFrame) -> None:
    """Given the true totals, in the counties with nothing withheld in any year."""
    rows = jobs.groupby("geoid")["jobs"].transform("size")
    jobs = jobs[rows == rows.max()]
    actual = jobs.set_index(["year", "geoid", "sector"])["jobs"]
    totals = jobs.groupby(["geoid", "year"], as_index=False).agg(population=("jobs", "sum"))
    print(f"{jobs['geoid'].nunique()} counties: held, trend")
    for launch, year in _LATE:
        known, ends, errors = jobs[jobs["year"] <= launch], totals[totals["year"].isin([launch, year])], []
        for history in (None, [launch - 10, launch]):
            forecast = project_employment(known, ends, None, history, Ledger()).set_index(actual.index.names)["jobs"]
            errors.append(f"{_median_error(forecast[year], actual[year]):.2f}")
        print(f"{launch}+{year - launch}", *errors)


if __name__ == "__main__":
    population = read_table(INPUTS["population"], [InputFile(Path(sys.argv[1]), "population")], Ledger())
    jobs, sector_jobs = map(pd.read_parquet, sys.argv[2:])
    ages(population, jobs)
    mix(sector_jobs)
