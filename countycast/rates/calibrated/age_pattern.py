"""Who stays in place, and the age pattern of everyone else's net migration, from observed cohort change."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from countycast.core import engine
from countycast.core.cohorts import FEMALE, Cohorts, ages, next_age_group, ratio, state_sums, to_array, to_frame
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.rates.calibrated.constants import Constants
from countycast.rates.calibrated.pandemic import excess
from countycast.rates.calibrated.series import Series
from countycast.rates.college import record_states_without_students
from countycast.rates.history import on_base_year_lines, rate_window, record_other_counties
from countycast.rates.mobility import yearly_rates

_MALE = 1 - FEMALE
_PERIODS = 10
_USUAL_SPREAD = 1.2  # neighbouring cohorts, and the sexes, differ by up to this without any institution
_MOST_HELD = 0.95  # of a cohort, so that some are always left to move
_INMATES, _STUDENTS, _OLDEST = ages(15, 64), ages(15, 29), ages(75, 85)


def _excess(people: Cohorts, usual: Cohorts) -> Cohorts:
    return np.maximum(people - _USUAL_SPREAD * usual - np.sqrt(usual), 0)


def held_in_place(people: Cohorts, students: Cohorts | None = None) -> Cohorts:
    """Prisons and bases show as a surplus of men, and colleges as a bulge at 15 to 29.

    Enrolment adds nobody, since students who live at home age like anyone else. Where known, it caps the bulge.
    """
    held = np.zeros_like(people)
    held[:, _MALE, _INMATES] = _excess(people[:, _MALE], people[:, FEMALE])[:, _INMATES]
    rest = people - held
    usual = np.maximum(rest[..., ages(10, 14)], rest[..., ages(30, 39)].mean(axis=2, keepdims=True))
    bulge = _excess(rest, usual)
    if students is not None:
        bulge = np.minimum(bulge, students)
    held[..., _STUDENTS] += bulge[..., _STUDENTS]
    return np.minimum(held, _MOST_HELD * people)


def cohort_change(
    series: Series, vital: engine.VitalRates, held: Callable[[Cohorts], Cohorts], constants: Constants
) -> tuple[Cohorts, Cohorts]:
    """Each cohort as found at the end of a period, and as expected without migration: means over recent periods."""
    found, expected, weight = (np.zeros_like(series.base) for _ in range(3))
    for ago, start, end in series.periods(_PERIODS):
        share = constants.recency**ago * ~np.isnan(end)
        last = int(series.years[-1]) - ago
        earlier = (1 - np.array(constants.mortality_improvement)) ** -(ago + STEP / 2)
        then = vital.times(hazard=earlier * excess(range(last - STEP + 1, last + 1), to_july=True))
        start, end = np.nan_to_num(start), np.nan_to_num(end)
        before, after = held(start), held(end)
        closed = engine.step(start, before, after, then, engine.no_moves)["population"] - after
        end = end - after
        # Women who moved bore children here too, and the engine counts those as births.
        moves = engine.net_moves(lambda survived, net=end - closed: survived + next_age_group(net), 0.0)  # type: ignore[misc]
        closed[..., 0] = np.maximum(engine.step(start, before, after, then, moves)["population"][..., 0], 0)
        found, expected, weight = found + share * end, expected + share * closed, weight + share
    return ratio(found, weight, 0), ratio(expected, weight, 0)


def shrunk_ratios(found: Cohorts, expected: Cohorts, counties: list[str], constants: Constants) -> Cohorts:
    """Found over expected. A small cohort's leans on both sexes' together, and that on the state's at its age."""
    state = (state_sums(found, counties) + 1) / (state_sums(expected, counties) + 1)
    whole, many = (1, 2), constants.state_people
    prior = state * (found.sum(whole, keepdims=True) + many) / ((state * expected).sum(whole, keepdims=True) + many)
    both = (found.sum(1, keepdims=True) + many) / ((prior * expected).sum(1, keepdims=True) + many)
    prior, many = prior * both, constants.sex_people
    return prior * (found + many) / (prior * expected + many)


def migration_pattern(
    series: Series,
    vital: engine.VitalRates,
    deaths_are_known: bool,
    college: pd.DataFrame | None,
    migration: pd.DataFrame | None,
    constants: Constants,
    ledger: Ledger,
) -> pd.DataFrame:
    counties = series.counties
    students = None
    if college is not None:
        record_states_without_students(college, counties, ledger)
        students = to_array(college, "population", 0, geoid=counties)

    def held(people: Cohorts) -> Cohorts:
        return held_in_place(people, students)

    found, expected = cohort_change(series, vital, held, constants)
    unseen = expected.sum(axis=(1, 2)) == 0
    ledger.record(Kind.SHORT_HISTORY, np.asarray(counties)[unseen], "age pattern", after=0)
    net = shrunk_ratios(found, expected, counties, constants) - 1
    if deaths_are_known:
        # Few of the oldest cross state lines, so what a whole state gains or loses there is error in the estimates.
        moved = ratio(state_sums((1 + net) * expected, counties), state_sums(expected, counties), 1)
        net[..., _OLDEST] = ratio(1 + net, moved, 1)[..., _OLDEST] - 1
    newborn = np.zeros_like(net)
    newborn[..., 0] = net[..., 0]
    source = np.where(unseen[:, None, None], "state", "county").astype(object)

    turnover, turnover_source = np.zeros_like(net), np.full(net.shape, "none", object)
    if migration is not None:
        window = rate_window(int(series.years[-1]))
        record_other_counties(migration, "migration", counties, ledger)
        migration = on_base_year_lines(migration, migration["year"], "migration", window[-1], ledger)
        (arriving, arrivals), (leaving, departures) = (
            yearly_rates(migration, direction, counties, window, ledger) for direction in ("in", "out")
        )
        turnover[:] = (1 - (1 - np.minimum(arriving, leaving)) ** STEP)[:, None]
        turnover_source[:] = np.where(arriving < leaving, arrivals, departures)[:, None]
    columns = {
        "net_migration": next_age_group(net),
        "newborn_migration": newborn,
        "turnover": turnover,
        "net_migration_source": np.broadcast_to(source, net.shape),
        "turnover_source": turnover_source,
        "college": held(series.base),
    }
    return to_frame(columns, geoid=counties)
