"""Census Bureau county files: age-sex estimates (cc-est), components (co-est) and the Gazetteer."""

import re

import numpy as np
import pandas as pd

from countycast.core.declaration import AGES, OLDEST, OPEN_AGE, STEP, Column
from countycast.core.errors import InputError
from countycast.files.cells import Cells
from countycast.files.layout import Layout, Source, has
from countycast.sources.census_workbooks import COUNTY_WORKBOOK
from countycast.sources.census_year_codes import INTERCENSAL_2000S, Series, july_years, series_of

_GROUPS = {age: "age85plus" if age == OPEN_AGE else f"age{age}{age + STEP - 1}" for age in AGES}
_PLACE = ["state", "county", "ctyname", "year"]
_SUBDIVIDING = {"year", "sex", "age", "agegrp", "race", "origin", "place", "cousub"}
_FLOWS = {
    "births": "births",
    "deaths": "deaths",
    "net_migration": "netmig",
    "international_migration": "internationalmig",
}
_TOTALS = {"male": "tot_male", "female": "tot_female"}


def estimate_years(header: list[str]) -> list[int]:
    return [int(found[1]) for label in header if (found := re.fullmatch(r"popestimate(\d{4})", label))]


def _july_rows(source: Source, columns: list[str]) -> tuple[Cells, Series]:
    """The July 1 rows, each named by its county and calendar year."""
    cells = source.load(_PLACE + columns)
    series = series_of(source, cells)
    year = july_years(source, cells, series)
    cells.key = {"geoid": cells.county(), "year": year}
    return cells.where((year > 0) & ~cells.key["geoid"].str.endswith("000")), series


def _names(cells: Cells) -> pd.Series | None:
    return cells.text("ctyname") if "ctyname" in cells else None


def _cohorts(cells: Cells, column: str, sex: str, age_from: object, age_to: object) -> pd.DataFrame:
    cohort = {"sex": sex, "age_from": age_from, "age_to": age_to}
    return pd.DataFrame(cells.key | cohort | {"population": cells.count(column)})


def _read_agesex(source: Source) -> pd.DataFrame:
    suffixes = {"female": "fem", "male": "male"}
    columns = {f"{group}_{end}": (sex, age) for sex, end in suffixes.items() for age, group in _GROUPS.items()}
    if absent := [name for name in columns if name not in source.header]:
        raise InputError(f"{source.name}: the column {absent[0].upper()} is missing. Download the whole file again.")
    cells, _ = _july_rows(source, list(columns))
    people = np.column_stack([cells.count(name) for name in columns])
    sexes, ages = (
        pd.Series(part).take(np.tile(range(len(columns)), len(people))).array
        for part in zip(*columns.values(), strict=True)
    )
    rows = pd.DataFrame(cells.key | {"name": _names(cells)}).take(np.arange(len(people)).repeat(len(columns)))
    oldest = np.where(ages == OPEN_AGE, OLDEST, ages + STEP - 1)
    return rows.assign(sex=sexes, age_from=ages, age_to=oldest, population=people.ravel())


def _by_sex(cells: Cells, youngest: pd.Series, oldest: pd.Series) -> pd.DataFrame:
    oldest = oldest.mask(youngest == OPEN_AGE, OLDEST)
    return pd.concat(_cohorts(cells, column, sex, youngest, oldest) for sex, column in _TOTALS.items()).assign(
        name=_names(cells)
    )


def age_group_rows(source: Source, columns: list[str]) -> tuple[Cells, pd.Series, pd.Series]:
    """The July rows of an alldata file without its totals, and each one's youngest and oldest age."""
    cells, series = _july_rows(source, ["agegrp", *_TOTALS.values(), *columns])
    infants_apart = series is INTERCENSAL_2000S  # there 0 is infants, 1 is ages 1 to 4, and 99 the total
    cells = cells.where(cells.integer("agegrp") != (99 if infants_apart else 0))
    group = cells.parse(Column("agegrp", "integer", "", low=0, high=len(AGES))).astype("int64")
    youngest = ((group - 1) * STEP).mask(infants_apart & (group <= 1), group)
    return cells, youngest, (group * STEP - 1).clip(lower=0).mask(youngest == OPEN_AGE, OLDEST)


def _read_alldata(source: Source) -> pd.DataFrame:
    return _by_sex(*age_group_rows(source, []))


def _read_syasex(source: Source) -> pd.DataFrame:
    cells, _ = _july_rows(source, ["age", *_TOTALS.values()])
    age = cells.parse(Column("age", "integer", "", low=0, high=OPEN_AGE)).astype("int64")
    return _by_sex(cells, age, age)


def _read_components(source: Source) -> pd.DataFrame:
    yearly = [
        label
        for label in source.header
        if re.fullmatch(r"(popestimate|births|deaths|netmig|internationalmig)\d{4}", label)
    ]
    cells = source.load(_PLACE + yearly)
    cells.key = {"geoid": cells.county().str.replace(r"000$", "", regex=True)}
    name = _names(cells)
    frames = []
    for year in estimate_years(source.header):
        frame = pd.DataFrame(cells.key | {"year": year, "name": name, "population": cells.count(f"popestimate{year}")})
        # April to July of a census year is no year's worth of events.
        whole_year = year % 10 != 0 or f"popestimate{year - 1}" in cells
        for column, label in _FLOWS.items():
            declared = Column(f"{label}{year}", "number", "", nullable=True, low=None if label.endswith("mig") else 0)
            frame[column] = cells.parse(declared) if whole_year and declared.name in cells else float("nan")
        frames.append(frame)
    return pd.concat(frames)


def _read_gazetteer(source: Source) -> pd.DataFrame:
    cells = source.load(["geoid", "aland_sqmi"])
    cells.key = {"geoid": cells.code("geoid", 5)}
    return pd.DataFrame(cells.key | {"square_miles": cells.parse(Column("aland_sqmi", "number", "", low=0))})


def _is_components(header: list[str]) -> bool:
    return has("state", "county")(header) and any(f"births{year}" in header for year in estimate_years(header))


def _is_totals(header: list[str]) -> bool:
    return has("state", "county", "ctyname")(header) and bool(estimate_years(header)) and not _SUBDIVIDING & set(header)


POPULATION_LAYOUTS = (
    Layout("Census cc-est agesex", has("state", "county", "year", "age04_male"), _read_agesex),
    Layout("Census cc-est alldata", has("state", "county", "year", "agegrp", *_TOTALS.values()), _read_alldata),
    Layout("Census cc-est syasex", has("state", "county", "year", "age", *_TOTALS.values()), _read_syasex),
)
COMPONENTS_LAYOUTS = (
    Layout("Census co-est alldata", _is_components, _read_components),
    Layout("Census intercensal county totals", _is_totals, _read_components),
    COUNTY_WORKBOOK,
)
GAZETTEER_LAYOUT = Layout("the Census county Gazetteer", has("geoid", "aland_sqmi"), _read_gazetteer)
