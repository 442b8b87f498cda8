"""`calibrated` from end to end: the plain projection, then any control or what-if."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from countycast.core import engine
from countycast.core.cohorts import to_array
from countycast.core.keys import kept
from countycast.core.ledger import Ledger
from countycast.counties.base import given_totals
from countycast.counties.calibrated import controls, what_if
from countycast.counties.calibrated.growth import Growth
from countycast.counties.calibrated.job_migration import job_growth, with_job_migrants
from countycast.counties.calibrated.projection import CountyRates, project, total_of
from countycast.counties.calibrated.vital_paths import assumed_path, expected_path
from countycast.counties.migration_kinds import Immigration
from countycast.counties.nation import Nation
from countycast.counties.settings import Counties
from countycast.rates.calibrated.constants import Constants


class Outside(NamedTuple):
    """What a project may know beyond its own counties' past."""

    population: pd.DataFrame
    components: pd.DataFrame | None = None
    national_projection: pd.DataFrame | None = None
    state_projection: pd.DataFrame | None = None
    county_totals: pd.DataFrame | None = None
    county_employment: pd.DataFrame | None = None


def project_counties(
    base: pd.DataFrame,
    county_rates: pd.DataFrame,
    county_trends: pd.DataFrame | None,
    outside: Outside,
    settings: Counties,
    years: Sequence[int],
    constants: Constants,
    ledger: Ledger,
) -> pd.DataFrame:
    geoids, assumptions = sorted(base["geoid"].unique()), settings.assumptions
    people, rates = to_array(base, "population", geoid=geoids), CountyRates.of(county_rates, geoids, constants)
    nation = None if outside.national_projection is None else Nation.of(outside.national_projection, years, constants)
    ledger.describe(
        "A county's people are aged five years at a time, with births and deaths at its rates, and migration makes up "
        "the rest of its total."
    )
    expected = expected_path(nation, years, constants, ledger)
    assumed = assumed_path(expected, assumptions, years)

    if county_trends is None:
        fixed = np.array([given_totals(outside.county_totals, geoids, year) for year in years])
    else:
        totals_only = kept(outside.population, outside.population["sex"].isna() & outside.population["age"].isna())
        elsewhere = [rows for rows in (totals_only, outside.components) if rows is not None]
        growth = Growth(county_trends, nation, elsewhere, settings.leave_out, years, constants, ledger)
        steps = project(people, rates, expected, growth, years, Ledger() if settings.control else ledger)
        fixed = None
        if settings.control:
            control = outside.state_projection
            if settings.control == "national_projection":
                control = controls.of_nation(outside.national_projection, base, years, ledger)
            totals = np.array([total_of(people), *(total_of(step.change["population"]) for step in steps)])
            fixed = controls.control(totals, geoids, years, control, settings.rebase, ledger)
        elif assumptions.changed:
            abroad = Immigration.of(pd.Series(total_of(people), geoids), outside.components, nation, years, Ledger())
            steps = what_if.replay(people, steps, rates, assumed, assumptions, abroad, years)
    if fixed is not None:
        steps = project(people, rates, assumed, lambda n, *_: fixed[n + 1], years, ledger)
    if settings.jobs_filled_by_migrants:
        jobs = job_growth(outside.county_employment, geoids, years, ledger)
        steps = with_job_migrants(people, steps, rates, assumed, jobs, settings.jobs_filled_by_migrants, years, ledger)
    what_if.describe(assumptions, ledger)
    return engine.components_table([step.change for step in steps], geoids, years)
