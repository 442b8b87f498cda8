"""The races stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from countycast.races.method import project_races
from countycast.races.settings import Races
from countycast.races.tables import COUNTY_RACES


@step(COUNTY_RACES, "races")
def county_races(county_cohorts: pd.DataFrame, race_population: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Each cohort times its groups' shares, which move by the county's cohort change, shrunk to its state's."""
    return project_races(county_cohorts, race_population, ledger)


def steps(project: Project) -> list[Step]:
    return [county_races] if project.section(Races) else []
