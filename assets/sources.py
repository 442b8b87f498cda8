"""Input roles and given tables: the assets that read files."""

import pandas as pd

from assets.build.step import Step
from assets.rates import county_method
from countycast.core.declaration import Table
from countycast.core.errors import InputError, some, words
from countycast.core.ledger import Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.inputs.adopted_forecasts import adopt
from countycast.inputs.place_parts import read_place_parts
from countycast.inputs.roles import read_table
from countycast.project.model import Project
from countycast.project.stages import GIVABLE, INPUTS, STAGE_OF_GIVEN
from countycast.rates.roles import MIGRATION
from countycast.rates.tables import CALIBRATED_RATES
from countycast.towns.tables import PLACE_POPULATION, TOWN_POPULATION


def read_files(table: Table, project: Project, ledger: Ledger, towns: pd.DataFrame | None = None) -> pd.DataFrame:
    frame = read_table(table, project.files(table.name), ledger, project.recodes, project.states, towns)
    if table is TOWN_POPULATION and frame["geoid"].hasnans:
        raise InputError(
            f"{file_names(project, table.name)}: its towns have names but no codes. List a Census sub-est file too, "
            "or add a geoid column."
        )
    return frame


def _for_names(table: Table) -> tuple[str, ...]:
    """A table may list towns by name, or under Connecticut's other set of counties."""
    has_towns = table is BOUNDARIES or any(10 in column.digits for column in table.columns)
    return (TOWN_POPULATION.name,) if has_towns and table not in (TOWN_POPULATION, MIGRATION) else ()


def file_names(project: Project, name: str) -> str:
    return some(file.label for file in project.files(name))


def _source(table: Table) -> Step:
    def build(project: Project, ledger: Ledger, town_population: pd.DataFrame | None = None) -> pd.DataFrame:
        return read_files(table, project, ledger, town_population)

    description = f"{table.description} Read from the project's files."
    return Step(table, "sources", description, build, wants=_for_names(table), files=table.name)


def _given(table: Table) -> Step:
    def build(
        project: Project, years: list[int], ledger: Ledger, town_population: pd.DataFrame | None = None
    ) -> pd.DataFrame:
        given = read_files(table, project, ledger, town_population)
        ledger.describe(f"A forecast of {words(table.name)} was given, and was checked but not computed.")
        return adopt(given, table, file_names(project, table.name), years, project, ledger)

    # The inputs that its suites need: zones can be added up only through their towns.
    needs = ("town_zones",) if table.name == "zone_totals" else ()
    wants = (*["taz"] * ("taz" in table.key), *_for_names(table))
    description = f"{table.description} Given by the project, not computed."
    return Step(table, STAGE_OF_GIVEN[table.name], description, build, needs, wants, files=table.name)


def steps(project: Project) -> list[Step]:
    roles = [_source(table) for name, table in INPUTS.items() if name in project.inputs]
    return [*roles, PLACES] if TOWN_POPULATION.name in project.inputs else roles


def given_steps(project: Project) -> list[Step]:
    tables = GIVABLE | ({CALIBRATED_RATES.name: CALIBRATED_RATES} if county_method(project) == "calibrated" else {})
    return [_given(table) for name, table in tables.items() if name in project.given]


def _place_population(project: Project, town_population: pd.DataFrame) -> pd.DataFrame:
    return read_place_parts(project.files(TOWN_POPULATION.name), project.recodes, project.states, town_population)


PLACES = Step(
    PLACE_POPULATION,
    "sources",
    PLACE_POPULATION.description,
    _place_population,
    (TOWN_POPULATION.name,),
    files=TOWN_POPULATION.name,
)
