"""Five-year in- and out-migration rates, each on its own population at risk."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, Cohorts, ratio, record_cohorts, to_array, to_frame
from countycast.core.declaration import STEP
from countycast.core.engine import gross_moves
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.rates.college import without_students
from countycast.rates.history import History, on_base_year_lines, rate_window, record_other_counties
from countycast.rates.maine_outlooks import Outlook
from countycast.rates.migration_scaling import Scaling, observed_net_migration, scaling_factors
from countycast.rates.mobility import sex_shares, yearly_rates


def migration_rates(
    migration: pd.DataFrame,
    college_population: pd.DataFrame | None,
    history: History,
    nation: Cohorts,
    base_year: int,
    outlook: Outlook,
    ledger: Ledger,
    scaling: Scaling | None = None,
) -> pd.DataFrame:
    counties, window = history.counties, rate_window(base_year)
    record_other_counties(migration, "migration", counties, ledger)
    # The ACS tabulates a whole period on the lines of its last year.
    migration = on_base_year_lines(migration, migration["year"], "migration", base_year, ledger)
    base = history.at(base_year)
    college, arrivals, leavers = (
        np.zeros_like(base) if college_population is None else to_array(college_population, name, geoid=counties)
        for name in ("college", "arrivals", "leavers")
    )
    # Under enrolment the ACS flows are everyone's, and the students' come off below.
    movable = base if outlook.enrolment else base - college

    flows, sources = {}, {}
    for direction in ("in", "out"):
        rate, source = yearly_rates(migration, direction, counties, window, ledger)
        shares = sex_shares(migration, direction, counties, window, ledger)
        people = movable if shares is None else movable.sum(axis=1, keepdims=True) * shares[:, :, None]
        flows[direction] = outlook.flow_years * rate[:, None, :] * people
        sources[f"{direction}_migration_source"] = np.broadcast_to(source[:, None, :], base.shape)
    history.record_gaps([base_year - outlook.reference_lag], ledger)
    reference = np.maximum(history.at(base_year - outlook.reference_lag) - college, 0)

    def rates(factor: Cohorts | float, ledger: Ledger) -> tuple[Cohorts, Cohorts]:
        inflow, outflow = without_students(
            flows["in"] * factor, flows["out"] / factor, STEP * arrivals, STEP * leavers, counties, ledger
        )
        inflow, outflow, at_risk = population_at_risk(reference, inflow, outflow, counties, ledger)
        return ratio(inflow, nation - at_risk, np.inf), ratio(outflow, at_risk, 0)

    factor: Cohorts | float = 1.0
    if scaling is not None:
        survived = (base - college) * scaling.survival
        more_students = college * (scaling.next_nation / nation - 1) if outlook.enrolment else 0

        def first_step(factor: Cohorts) -> Cohorts:
            arrive, leave = gross_moves(*rates(factor, Ledger()), scaling.next_nation)(survived)
            return arrive - leave + more_students

        observed = observed_net_migration(scaling.components, counties, base_year, ledger)
        factor = scaling_factors(first_step, observed, ledger)

    in_rate, out_rate = rates(factor, ledger)
    if len(cells := np.argwhere(in_rate > 1)):
        county, sex, age = cells[0]
        raise InputError(
            f"national_projection has too few people at {LABELS[sex, age]} in {base_year} to be the nation of "
            f"county {counties[county]}. Give it in people, not thousands."
        )
    return to_frame({"in_migration": in_rate, "out_migration": out_rate} | sources, geoid=counties)


def population_at_risk(
    reference: Cohorts, inflow: Cohorts, outflow: Cohorts, counties: Sequence[str], ledger: Ledger
) -> tuple[Cohorts, Cohorts, Cohorts]:
    """Who was there before the moves, with the flows trimmed if more would leave than that."""
    at_risk = reference - inflow + outflow
    unusable = ((at_risk <= 0) | (at_risk < outflow)) & (at_risk != reference)
    record_cohorts(ledger, Kind.AT_RISK_REPLACED, counties, unusable, at_risk, reference)
    at_risk = np.where(unusable, reference, at_risk)

    kept = np.minimum(outflow, at_risk)
    trimmed = np.maximum(inflow - (outflow - kept), 0)
    record_cohorts(ledger, Kind.FLOWS_TRIMMED, counties, kept < outflow, outflow, kept, "out ")
    record_cohorts(ledger, Kind.FLOWS_TRIMMED, counties, trimmed < inflow, inflow, trimmed, "in ")
    return trimmed, kept, at_risk
