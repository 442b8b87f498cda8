"""The ages stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.ages import single_years
from countycast.ages.settings import Ages
from countycast.ages.tables import COUNTY_AGES
from countycast.core.ledger import Ledger
from countycast.project.model import Project


@step(COUNTY_AGES, "ages")
def county_ages(county_cohorts: pd.DataFrame, ledger: Ledger, single_ages: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each five-year group split into single years.

    With `single_ages`, each cohort's observed size moves up with it and student ages stay in place. Without it, the
    split follows a smooth curve.
    """
    return single_years.county_ages(county_cohorts, single_ages, ledger)


def steps(project: Project) -> list[Step]:
    return [county_ages] if project.section(Ages) else []
