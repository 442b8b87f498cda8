"""The towns stage."""

import pandas as pd

from assets.step import Step, step
from countycast.adjustments import Ledger
from countycast.methods.share_trend import share_trend
from countycast.methods.totals import with_names
from countycast.project import Project
from countycast.tables import outputs


@step(outputs.TOWN_TOTALS, "towns")
def towns_by_share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, project: Project, ledger: Ledger
) -> pd.DataFrame:
    """Each town's trend in its share of the county, applied to the county projection."""
    assert project.towns and project.towns.history
    return with_names(share_trend(town_population, county_totals, project.towns.history, ledger), town_population)


def steps(project: Project) -> list[Step]:
    return [towns_by_share_trend] if project.towns else []
