"""The college population, which stays in place and does not age, and the moves that renew it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, record_cohorts, to_array, to_frame
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.rates.history import History
from countycast.rates.maine_outlooks import Outlook


def record_states_without_students(college: pd.DataFrame, counties: Sequence[str], ledger: Ledger) -> None:
    absent = {county[:2] for county in counties} - set(college["geoid"].str[:2])
    ledger.record(Kind.PLACE_LEFT_OUT, sorted(absent), "a state without any college")


def college_population(
    college: pd.DataFrame, history: History, base_year: int, outlook: Outlook, ledger: Ledger
) -> pd.DataFrame:
    counties, residents = history.counties, history.at(base_year)
    elsewhere = college[~college["geoid"].isin(counties) & college["geoid"].str[:2].isin(history.states)]
    students = elsewhere.groupby("geoid")["population"].sum()
    ledger.record(Kind.PLACE_LEFT_OUT, students.index, "college in a county without population", students, 0)
    record_states_without_students(college, counties, ledger)
    students = to_array(college, "population", 0, geoid=counties)
    record_cohorts(ledger, Kind.COLLEGE_CAPPED, counties, students > residents, students, residents)
    students = np.minimum(students, residents)

    joining = np.zeros_like(students)
    if outlook.enrolment:
        # A step puts back the next age group's students in place of a cohort's own, and that is a flow of people.
        joining[..., :-1] = students[..., 1:]
        joining = (joining - students) / STEP
    elif college["enrolled"].notna().any():
        ledger.record(Kind.ENROLMENT_AS_DORMITORY)
    moves = {"arrivals": np.maximum(joining, 0), "leavers": np.maximum(-joining, 0)}
    return to_frame({"college": students} | moves, geoid=counties)


def without_students(
    inflow: Cohorts, outflow: Cohorts, arrivals: Cohorts, leavers: Cohorts, counties: Sequence[str], ledger: Ledger
) -> tuple[Cohorts, Cohorts]:
    """The non-college flows. With the students' own, they add to each cohort's net flow, so nobody counts twice."""
    arriving, leaving = np.minimum(arrivals, inflow), np.minimum(leavers, outflow)
    for direction, asked, taken in (("in ", arrivals, arriving), ("out ", leavers, leaving)):
        record_cohorts(ledger, Kind.STUDENT_MOVES_CAPPED, counties, taken < asked, asked, taken, direction)
    # Students beyond those who moved in were living here, and those beyond the ones who moved out stay on.
    enrolling, staying = arrivals - arriving, leavers - leaving
    return inflow - arriving + staying, outflow - leaving + enrolling
