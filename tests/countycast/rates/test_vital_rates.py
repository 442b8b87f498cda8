import numpy as np
import pandas as pd
import pytest

from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window
from countycast.rates.vital_rates import fertility_rates, survival_rates
from tests.support import cell, grid, kinds, pick, read, rows

COUNTIES, YEARS, COHORTS = ["03001", "03003"], range(2016, 2021), {"sex": SEXES, "age": AGES}
PEOPLE = grid(geoid=COUNTIES, year=YEARS, **COHORTS, population=1000.0)
STATE = grid(year=YEARS, **COHORTS, geoid="03", deaths=40.0)


@pytest.fixture
def rates(file):
    def estimate(*frames, role="deaths", people=PEOPLE, components=None, set_aside=0.0):
        table = read(role, *(file(frame.to_csv(index=False), f"{n}.csv") for n, frame in enumerate(frames)))
        ledger, denominators = (
            Ledger(),
            Denominators(History(people), np.full((2, 18), 1e6), rate_window(2020), components, set_aside),
        )
        found = (survival_rates if role == "deaths" else fertility_rates)(table, denominators, ledger)
        return pick(found, geoid="03001", sex="female").set_index("age"), ledger

    return estimate


def test_deaths_use_the_middle_year_and_births_the_mean(rates):
    people = PEOPLE.assign(population=np.where(PEOPLE["year"] == 2018, 2000.0, 1000.0))
    deaths, _ = rates(grid(geoid=COUNTIES, **COHORTS, year=2020, years=5, deaths=100), people=people)
    assert deaths["death_rate"].tolist() == pytest.approx([20 / 2000] * 18)
    assert deaths.loc[85, "survival"] == pytest.approx(0.99**5)
    births, _ = rates(
        grid(geoid=COUNTIES, age=range(15, 45, 5), year=2020, years=5, births=300), role="births", people=people
    )
    assert births.loc[20, "birth_rate"] == pytest.approx(60 / 1200)
    assert births.loc[10, "fertility"] == pytest.approx(5 * 0.05 / 2)


def test_a_withheld_cell_takes_the_states_rate_then_the_nations(rates):
    county = grid(geoid=COUNTIES, year=YEARS, **COHORTS, deaths=10.0)
    county.loc[county["age"].isin([5, 10]), "deaths"] = np.nan
    state = STATE.assign(deaths=STATE["deaths"].mask(STATE["age"] == 10))
    found, ledger = rates(county, state, grid(**COHORTS, geoid="00", year=2020, deaths=3000))
    assert found.loc[[0, 5, 10], "death_rate"].tolist() == pytest.approx([0.01, 0.02, 0.003])
    assert found.loc[[0, 5, 10], "survival_source"].tolist() == ["county", "state", "nation"]
    assert kinds(ledger) == {"state_rate", "nation_rate"}


def test_a_suppressed_cell_is_estimated_within_its_bound(rates):
    found, _ = rates(STATE, rows("geoid year years sex age deaths withheld", ["03001", 2020, 5, "female", 5, None, 1]))
    assert found.loc[5, "death_rate"] == pytest.approx(9 / 5000)


def test_years_that_are_hidden_do_not_leave_only_the_high_ones(rates):
    state = STATE.assign(deaths=np.where(STATE["year"] == 2020, 10, np.nan), withheld=(STATE["year"] < 2020) * 1)
    found, ledger = rates(state, grid(**COHORTS, geoid="00", year=2020, deaths=1000))
    assert found.loc[5, "death_rate"] == pytest.approx((10 + 4 * 2) / 10_000)
    assert "withheld_estimated" in kinds(ledger)


def test_a_borrowed_schedule_is_scaled_to_the_countys_total(rates):
    found, ledger = rates(STATE, components=grid(year=YEARS, geoid="03001", population=36_000, deaths=360.0))
    assert found["death_rate"].tolist() == pytest.approx([0.01] * 18)
    assert set(found["survival_source"]) == {"state, scaled"}
    assert cell(ledger.frame(), "before", kind="scaled_to_components") == pytest.approx(720)


@pytest.mark.parametrize("evidence", ["own denominators", "components"])
def test_a_whole_states_deaths_are_not_divided_by_part_of_its_people(rates, evidence):
    if evidence == "components":
        found, ledger = rates(STATE, components=grid(year=YEARS, geoid="03", population=288_000, deaths=np.nan))
    else:
        found, ledger = rates(STATE.assign(population=np.where(STATE["age"] < 85, 8000, np.nan)))
    assert found["death_rate"].tolist() == pytest.approx([40 / 8000] * 18)
    assert "partial_state" in kinds(ledger)


def test_a_wide_group_of_both_sexes_is_split_by_the_states_schedule(rates):
    state = STATE.assign(deaths=np.where(STATE["age"] == 30, 60, 20))
    found, ledger = rates(state, rows("geoid year years sex age deaths", ["03001", 2020, 5, None, "25-34", 800]))
    assert found.loc[[25, 30], "death_rate"].tolist() == pytest.approx([0.02, 0.06])
    assert "group_split" in kinds(ledger)


def test_a_county_without_infants_borrows_the_whole_group(rates):
    found, _ = rates(STATE, rows("geoid year years sex age deaths", ["03001", 2020, 5, "female", "1-4", 10]))
    assert found.loc[0, ["death_rate", "survival_source"]].tolist() == [0.02, "state"]


def test_pooled_and_yearly_counts_are_not_counted_twice(rates):
    found, _ = rates(
        STATE,
        grid(**COHORTS, geoid="03", year=2020, years=5, deaths=200),
        STATE.assign(year=STATE["year"] - 5, deaths=999),
    )
    assert found.loc[0, "death_rate"] == pytest.approx(0.02)


def test_a_partly_matching_window_uses_matching_denominators(rates):
    people = PEOPLE.assign(population=1000.0 * (PEOPLE["year"] - 2015))
    found, ledger = rates(STATE[STATE["year"] >= 2019], people=people)
    assert found.loc[0, "death_rate"] == pytest.approx(40 / (2 * 4500))
    assert cell(ledger.frame(), "after", kind="partial_window") == 2


def test_years_wholly_outside_the_window_warn(rates):
    found, ledger = rates(STATE.assign(year=STATE["year"] - 10))
    assert found.loc[0, "death_rate"] == pytest.approx(0.02)
    assert cell(ledger.frame(), "warning", kind="outside_window")


def test_unnamed_counties_count_toward_their_state(rates):
    births = grid(geoid=["03003", "03999"], age=range(15, 45, 5), year=2020, years=5)
    found, _ = rates(births.assign(births=births["geoid"].map({"03003": 200, "03999": 400})), role="births")
    assert found.loc[20, ["birth_rate", "fertility_source"]].tolist() == [pytest.approx(0.06), "state"]


def test_dormitory_residents_leave_the_denominator(rates):
    births = grid(geoid=COUNTIES, year=YEARS, age=range(15, 45, 5), births=60)
    assert rates(births, role="births", set_aside=400.0)[0].loc[20, "birth_rate"] == pytest.approx(0.1)


def test_ages_that_no_file_has_are_an_error_not_immortality(rates):
    with pytest.raises(InputError, match="female 85, male 85"):
        rates(STATE[STATE["age"] < 85])
    with pytest.raises(InputError, match="no file has a count"):
        rates(rows("geoid year sex age deaths", ["03", 2020, None, None, 900]))


def test_more_deaths_than_people(rates):
    deaths = rows("geoid year years sex age deaths", ["03001", 2020, 5, "female", 85, 6000])
    with pytest.raises(InputError, match="county 03001, female 85"):
        rates(STATE, deaths)
    few = pd.concat([PEOPLE[PEOPLE["geoid"] == "03003"], PEOPLE[PEOPLE["geoid"] == "03001"].assign(population=25.0)])
    found, ledger = rates(STATE, deaths.assign(deaths=138), people=few)
    assert found.loc[85, "death_rate"] == pytest.approx(40 / 1025)
    assert "impossible_rate" in kinds(ledger)
