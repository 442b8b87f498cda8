"""The Census Bureau's national projections (np d1), by cohort or as a scenario's totals."""

import re

import numpy as np
import pandas as pd

from countycast.core.declaration import OLDEST, POPULATION, YEAR
from countycast.core.errors import InputError
from countycast.files.layout import Layout, Source, has

_OLDEST_COLUMN = 100
_GROUP_CODES = frozenset(map(str, range(1, 12)))


def _read(source: Source) -> pd.DataFrame:
    ages = [int(found[1]) for label in source.header if (found := re.fullmatch(r"pop_(\d{1,3})", label))]
    if absent := sorted(set(range(_OLDEST_COLUMN + 1)) - set(ages)):
        raise InputError(f"{source.name}: the column POP_{absent[0]} is missing. Download the whole file again.")
    groups = [source.header.index(name) for name in ("origin", "race")]
    # Most rows are of one race or origin, and are passed over as they are read.
    rows = (row for row in source.data_rows(source.rows()) if not any(row[1][at] in _GROUP_CODES for at in groups))
    cells = source.load(source.header, rows, or_all=True)
    everyone = cells.integer("sex").isin([1, 2])
    for group in ("origin", "race"):
        everyone &= cells.integer(group) == 0
    cells = cells.where(everyone)
    cells.key = {"year": cells.integer("year"), "sex": cells.integer("sex").map({1: "male", 2: "female"})}
    people = np.column_stack([cells.count(f"pop_{age}") for age in ages])
    if "total_pop" in cells:
        # The last column is an age, so this is what shows a download that was cut off within it.
        agrees = (cells.count("total_pop") - people.sum(axis=1)).abs() <= len(ages)
        cells.require(
            agrees, "total_pop", "is not the sum of the ages. The file is edited or cut off; download it again."
        )
    rows = pd.DataFrame(cells.key).take(np.arange(len(people)).repeat(len(ages)))
    youngest = np.tile(ages, len(people))
    return rows.assign(
        age_from=youngest, age_to=np.where(youngest == max(ages), OLDEST, youngest), population=people.ravel()
    )


def _scenario_name(source: Source) -> str:
    if source.scenario:
        return source.scenario
    stem = source.file_names[0].split(".")[0]
    return found[1] if (found := re.search(r"d1_(\w+)$", stem)) else stem


def _read_totals(source: Source) -> pd.DataFrame:
    cohorts = _read(source).reset_index(names="line")
    years = cohorts.groupby("year").agg(
        population=("population", "sum"), line=("line", "min"), rows=("line", "nunique")
    )
    for year in years.index[(years["rows"] != 2) | (cohorts.groupby("year")["sex"].nunique() != 2)]:
        raise InputError(
            f"{source.name}: {year} lacks one row for each sex with ORIGIN 0 and RACE 0. Download the whole file again."
        )
    return years.reset_index().set_index("line")[["year", "population"]].assign(scenario=_scenario_name(source))


def _read_named(source: Source) -> pd.DataFrame:
    cells = source.load(["scenario", "year", "population"])
    if "scenario" in cells and cells.text("scenario").nunique() > 1:
        raise InputError(
            f'{source.name}: it holds several scenarios, but the project names it "{source.scenario}". '
            'List it without a name, as scenarios = "<file>".'
        )
    cells.key = {"year": cells.parse(YEAR)}
    return pd.DataFrame(cells.key | {"scenario": source.scenario, "population": cells.parse(POPULATION)})


PROJECTION_LAYOUT = Layout("Census np d1", has("sex", "origin", "race", "year", "pop_0"), _read)
SERIES_LAYOUTS = [PROJECTION_LAYOUT._replace(read=_read_totals)]
NAMED_SERIES_LAYOUT = Layout("a table of year and population", has("year", "population"), _read_named)
