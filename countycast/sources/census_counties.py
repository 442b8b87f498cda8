"""Census Bureau county files: age-sex estimates (cc-est), components (co-est) and the Gazetteer."""

import re

import numpy as np
import pandas as pd

from countycast.core.declaration import AGES, OLDEST, OPEN_AGE, STEP, Column
from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.files.cells import Cells
from countycast.files.layout import Layout, Source, has

_GROUPS = {age: "age85plus" if age == OPEN_AGE else f"age{age}{age + STEP - 1}" for age in AGES}
_PLACE = ["state", "county", "ctyname", "year"]
_TOTALS = {"male": "tot_male", "female": "tot_female"}


def estimate_years(header: list[str]) -> list[int]:
    return [int(found[1]) for label in header if (found := re.fullmatch(r"popestimate(\d{4})", label))]


def _vintage(source: Source) -> int:
    named = [found for name in source.file_names if (found := re.search(r"est[-_ ]?(\d{4}|00)(int)?", name))]
    if source.vintage is None and not named:
        raise InputError(
            f"{source.name}: YEAR is a code whose meaning depends on the vintage, which the file's name doesn't give. "
            'State it: { path = "...", vintage = 2024 } in the project file, or --vintage with read.'
        )
    vintage = source.vintage or int(named[0][1])
    if vintage <= 2010 or (named and named[0][2]):
        raise InputError(
            f"{source.name}: the YEAR codes of intercensal files and of vintages before 2011 are not known here. "
            "Give these estimates as a plain table with calendar years."
        )
    return vintage


def _july_rows(source: Source, columns: list[str]) -> Cells:
    """The July 1 rows, each named by its county and calendar year."""
    vintage = _vintage(source)
    first_july, first_code = (2010, 3) if vintage <= 2020 else (2020, 2)
    cells = source.load(_PLACE + columns)
    code = cells.integer("year")
    year = code - first_code + first_july
    problem = f"is not a code of vintage {vintage}. State the right vintage, or give a plain table."
    cells.require((code >= 1) & (year <= vintage), "year", problem)
    if len(year) and year.max() < vintage:
        source.ledger.record(Kind.YEARS_END_EARLY, cell=source.name, before=vintage, after=year.max())
    cells.key = {"geoid": cells.county(), "year": year}
    return cells.where((code >= first_code) & ~cells.key["geoid"].str.endswith("000"))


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
    cells = _july_rows(source, list(columns))
    people = np.column_stack([cells.count(name) for name in columns])
    sexes, ages = (
        pd.Series(part).take(np.tile(range(len(columns)), len(people))).array
        for part in zip(*columns.values(), strict=True)
    )
    rows = pd.DataFrame(cells.key | {"name": _names(cells)}).take(np.arange(len(people)).repeat(len(columns)))
    oldest = np.where(ages == OPEN_AGE, OLDEST, ages + STEP - 1)
    return rows.assign(sex=sexes, age_from=ages, age_to=oldest, population=people.ravel())


def _by_sex(cells: Cells, youngest: pd.Series, width: int) -> pd.DataFrame:
    oldest = (youngest + width - 1).mask(youngest == OPEN_AGE, OLDEST)
    return pd.concat(_cohorts(cells, column, sex, youngest, oldest) for sex, column in _TOTALS.items()).assign(
        name=_names(cells)
    )


def _read_alldata(source: Source) -> pd.DataFrame:
    cells = _july_rows(source, ["agegrp", *_TOTALS.values()])
    group = cells.parse(Column("agegrp", "integer", "", low=0, high=len(AGES))).astype("int64")
    return _by_sex(cells.where(group > 0), (group[group > 0] - 1) * STEP, STEP)


def _read_syasex(source: Source) -> pd.DataFrame:
    cells = _july_rows(source, ["age", *_TOTALS.values()])
    return _by_sex(cells, cells.parse(Column("age", "integer", "", low=0, high=OPEN_AGE)).astype("int64"), 1)


def _read_components(source: Source) -> pd.DataFrame:
    yearly = [label for label in source.header if re.fullmatch(r"(popestimate|births|deaths|netmig)\d{4}", label)]
    cells = source.load(_PLACE + yearly)
    cells.key = {"geoid": cells.county().str.replace(r"000$", "", regex=True)}
    name = _names(cells)
    frames = []
    for year in estimate_years(source.header):
        frame = pd.DataFrame(cells.key | {"year": year, "name": name, "population": cells.count(f"popestimate{year}")})
        # April to July of a census year is no year's worth of events.
        whole_year = year % 10 != 0 or f"popestimate{year - 1}" in cells
        for column, label in (("births", "births"), ("deaths", "deaths"), ("net_migration", "netmig")):
            declared = Column(f"{label}{year}", "number", "", nullable=True, low=None if label == "netmig" else 0)
            frame[column] = cells.parse(declared) if whole_year and declared.name in cells else float("nan")
        frames.append(frame)
    return pd.concat(frames)


def _read_gazetteer(source: Source) -> pd.DataFrame:
    cells = source.load(["geoid", "aland_sqmi"])
    cells.key = {"geoid": cells.code("geoid", 5)}
    return pd.DataFrame(cells.key | {"square_miles": cells.parse(Column("aland_sqmi", "number", "", low=0))})


def _is_components(header: list[str]) -> bool:
    return has("state", "county")(header) and any(f"births{year}" in header for year in estimate_years(header))


POPULATION_LAYOUTS = (
    Layout("Census cc-est agesex", has("state", "county", "year", "age04_male"), _read_agesex),
    Layout("Census cc-est alldata", has("state", "county", "year", "agegrp", *_TOTALS.values()), _read_alldata),
    Layout("Census cc-est syasex", has("state", "county", "year", "age", *_TOTALS.values()), _read_syasex),
)
COMPONENTS_LAYOUT = Layout("Census co-est alldata", _is_components, _read_components)
GAZETTEER_LAYOUT = Layout("the Census county Gazetteer", has("geoid", "aland_sqmi"), _read_gazetteer)
