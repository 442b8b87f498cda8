"""The college population, which stays in place and does not age, and the moves that renew it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ages, ratio, record_cohorts, state_of, sum_by_state, to_array, to_frame
from countycast.core.ledger import Kind, Ledger
from countycast.rates.history import History
from countycast.rates.maine_outlooks import Outlook

_ARRIVING, _LEAVING = ages(15, 29), ages(20, 34)


def _only(values: Cohorts, groups: slice) -> Cohorts:
    kept = np.zeros_like(values)
    kept[..., groups] = values[..., groups]
    return kept


def _over_ages(values: Cohorts) -> Cohorts:
    return values.sum(axis=-1, keepdims=True)


def record_states_without_students(college: pd.DataFrame, counties: Sequence[str], ledger: Ledger) -> None:
    absent = {county[:2] for county in counties} - set(college["geoid"].str[:2])
    ledger.record(Kind.PLACE_LEFT_OUT, sorted(absent), "a state without any college")


def college_population(
    college: pd.DataFrame, history: History, base_year: int, outlook: Outlook, ledger: Ledger
) -> pd.DataFrame:
    counties, residents = history.counties, history.at(base_year)

    def column(name: str) -> Cohorts:
        return to_array(college, name, 0, geoid=counties)

    elsewhere = college[~college["geoid"].isin(counties) & college["geoid"].str[:2].isin(history.states)]
    students = elsewhere.groupby("geoid")["population"].sum()
    ledger.record(Kind.PLACE_LEFT_OUT, students.index, "college in a county without population", students, 0)
    record_states_without_students(college, counties, ledger)
    students = column("population")
    record_cohorts(ledger, Kind.COLLEGE_CAPPED, counties, students > residents, students, residents)
    students = np.minimum(students, residents)

    arrivals = leavers = np.zeros_like(students)
    if outlook.enrolment:
        # EF C gives the home state only. In-state entrants are taken to come from each county by its teenagers.
        teenagers = residents[..., ages(15, 19)].sum(axis=(1, 2), keepdims=True)
        in_state = sum_by_state(teenagers, counties, history.states)[state_of(counties, history.states)]
        from_other_counties = column("entrants_in_state") * (1 - ratio(teenagers, in_state, 1))
        arrivals = _only(column("entrants_out_of_state") + from_other_counties, _ARRIVING)
        # A steady college sends away as many as it draws, at the ages at which they finish.
        completers, enrolled = _only(column("completers"), _LEAVING), _only(students, _LEAVING)
        pattern = ratio(completers, _over_ages(completers), ratio(enrolled, _over_ages(enrolled), 0))
        leavers = _over_ages(arrivals) * pattern
    elif college["enrolled"].notna().any():
        ledger.record(Kind.ENROLMENT_AS_DORMITORY)
    return to_frame({"college": students, "arrivals": arrivals, "leavers": leavers}, geoid=counties)


def without_students(
    inflow: Cohorts, outflow: Cohorts, arrivals: Cohorts, leavers: Cohorts, counties: Sequence[str], ledger: Ledger
) -> tuple[Cohorts, Cohorts]:
    """The non-college flows. As many come off one as off the other, so the county's net migration holds."""
    arriving = np.minimum(arrivals, inflow)
    leaving = np.minimum(leavers * ratio(_over_ages(arriving), _over_ages(leavers), 0), outflow)
    arriving = arriving * np.minimum(ratio(_over_ages(leaving), _over_ages(arriving), 0), 1)
    for direction, asked, taken in (("in ", arrivals, arriving), ("out ", leavers, leaving)):
        record_cohorts(ledger, Kind.STUDENT_MOVES_CAPPED, counties, ~np.isclose(asked, taken), asked, taken, direction)
    return inflow - arriving, outflow - leaving
