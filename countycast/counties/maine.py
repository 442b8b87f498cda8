"""The projection of Maine's 2016 and 2021 outlooks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import national_cohorts, record_cohorts, to_array
from countycast.core.engine import VitalRates, components_table, gross_moves, step
from countycast.core.ledger import Kind, Ledger
from countycast.counties.base import scale_to_totals
from countycast.rates.maine_outlooks import Outlook


def project_components(
    base: pd.DataFrame,
    county_rates: pd.DataFrame,
    national_projection: pd.DataFrame,
    years: Sequence[int],
    outlook: Outlook,
    ledger: Ledger,
    controls: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Every step from the base cohorts. With `controls`, each step is scaled to those county totals."""
    ledger.describe(
        "Each county's people are aged five years at a time, with its own rates of birth, death and migration, as in "
        f"Maine's {outlook.year} outlook."
    )
    counties = sorted(base["geoid"].unique())
    people = to_array(base, "population", geoid=counties)
    rates = VitalRates.of(county_rates, counties)
    in_rate, out_rate, students = (
        to_array(county_rates, name, geoid=counties) for name in ("in_migration", "out_migration", "college")
    )
    if students.any():
        ledger.describe(f"{'College students' if outlook.enrolment else 'Students in dormitories'} are held in place.")
    if controls is not None:
        ledger.describe("Each step is then scaled to the given county totals.")
    nation = national_cohorts(national_projection, years)

    college, steps = students, []
    for n, year in enumerate(years[1:], 1):
        record_cohorts(ledger, Kind.COLLEGE_CAPPED, counties, college > people, college, people, f"{years[n - 1]} ")
        next_college = students * nation[n] / nation[0] if outlook.enrolment else students
        change = step(
            people, np.minimum(college, people), next_college, rates, gross_moves(in_rate, out_rate, nation[n])
        )
        if controls is not None:
            controlled = scale_to_totals(change["population"], controls, counties, year, ledger)
            change["other"] = change["other"] + controlled - change["population"]
            change["population"] = controlled
        people, college = change["population"], next_college
        steps.append(change)
    return components_table(steps, counties, years)
