"""The warnings on a made-up nation. Its totals are the Census Bureau's for the US, and version 0.1.0's projection."""

import numpy as np
import pandas as pd
import pytest

from countycast.core.declaration import AGES, SEXES
from expectations.checking import evidence
from expectations.checking.runner import prepare
from expectations.checking.suite import Scope
from expectations.counties.accounts import plausible_sex_ratio
from expectations.counties.continuity import plausible_launch, plausible_migration
from expectations.counties.mortality import life_expectancy, plausible_life_expectancy, plausible_survival
from expectations.counties.nation import plausible_nation
from expectations.rates import plausible_fertility
from tests.expectations.test_suites import PLAN
from tests.support import grid, rows

YEARS = range(2024, 2050, 5)
FLOWS = ["population", "births", "deaths", "net_migration", "international_migration"]
MILLIONS = rows(
    " ".join(["year", *FLOWS]),
    (2021, 332.1, 3.58, 3.44, 0.38, 0.38),
    (2022, 334.0, 3.68, 3.46, 1.69, 1.69),
    (2023, 336.8, 3.65, 3.15, 2.29, 2.29),
    (2024, 340.1, 3.61, 3.09, 2.79, 2.79),
)


def warned(suite, years=YEARS, **tables):
    """The figures out of range, each with its keys."""
    frame, key, rules = suite.prepare(**tables, scope=Scope(list(years), []))
    failing = {rule.shown[0]: frame.loc[~frame[rule.arguments["column"]], key] for rule in rules}
    return {name: set(keys.itertuples(index=False, name=None)) for name, keys in failing.items() if len(keys)}


def flows(births, deaths, migrants, scale=1e6, base=2024, counted=True):
    """One county with the nation's past, times `scale`, and these yearly flows in every step."""
    past = MILLIONS.assign(geoid="03001", **{name: MILLIONS[name] * scale for name in FLOWS})
    # Before 2021 it gains 0.94 million migrants a year.
    early = grid(geoid="03001", year=range(2005, 2021), births=4.0 * scale, deaths=2.7 * scale, series=1)
    early["population"] = (331.6 - 2.24 * (2020 - early["year"])) * scale
    history = pd.concat([early, past.assign(series=2)])[[*early.columns]]
    steps = grid(geoid="03001", year=range(base + 5, base + 30, 5), births=5 * births, deaths=5 * deaths)
    change = 5 * (births - deaths + migrants)
    steps["start"] = MILLIONS.set_index("year").at[base, "population"] + change * steps.index
    steps["population"] = steps["start"] + change
    steps[["births", "deaths", "start", "population"]] *= scale
    return {"county_components": steps, "county_history": history, "components": past if counted else None}


@pytest.mark.parametrize("counted", [True, False])
def test_migration_that_stays_at_the_surge_warns_after_the_first_step(counted):
    found = warned(plausible_migration, **flows(3.87, 3.75, 2.39, counted=counted))
    assert found["net_migrants"] >= {(geoid, year) for geoid in ("03001", "03") for year in YEARS[2:]}
    assert not warned(plausible_migration, **flows(3.6, 3.2, 0.94, counted=counted))


def test_the_surge_may_last_one_step():
    assert {year for _, year in warned(plausible_migration, **flows(3.6, 3.2, 2.0))["net_migrants"]} == {*YEARS[2:]}


@pytest.mark.parametrize(
    ("births", "deaths", "migrants", "jumps"),
    [
        (3.87, 3.75, 2.39, {"deaths"}),  # version 0.1.0
        (3.61 * 0.77, 3.2, 1.0, {"births"}),  # as in its college counties
        (3.6, 3.2, -1.0, {"net_migrants"}),
        (3.6, 3.2, 4.0, {"net_migrants"}),
        (3.45, 3.45, 0.6, set()),
        (3.8, 2.95, 1.3, set()),
    ],
)
def test_a_jump_at_the_launch_warns_and_a_return_to_normal_does_not(births, deaths, migrants, jumps):
    assert set(warned(plausible_launch, **flows(births, deaths, migrants))) == jumps


def test_deaths_may_fall_from_a_launch_in_the_pandemic():
    assert not warned(plausible_launch, range(2022, 2050, 5), **flows(3.6, 3.0, 1.0, base=2022))
    assert set(warned(plausible_launch, range(2022, 2050, 5), **flows(3.6, 2.4, 1.0, base=2022))) == {"deaths"}


def test_without_components_births_are_judged_by_the_children():
    assert set(warned(plausible_launch, **flows(2.5, 3.2, 1.0, counted=False))) == {"births"}
    assert not warned(plausible_launch, **flows(3.4, 3.2, 1.0, counted=False))


@pytest.mark.parametrize(("scale", "warns"), [(1000, True), (10, False)])
def test_a_small_place_has_room_for_chance(scale, warns):
    assert bool(warned(plausible_launch, **flows(2.2, 3.2, 1.0, scale))) == warns


def test_a_change_of_series_is_not_migration():
    tables = flows(3.6, 3.2, 2.39, counted=False)
    history = tables["county_history"]
    history.loc[history["series"] == 1, "population"] *= 0.9
    assert ("03", 2049) in warned(plausible_migration, **tables)["net_migrants"]


def test_a_constant_death_rate_gives_its_reciprocal_as_life_expectancy():
    survival = np.full((2, 18), np.exp(-5 / 50))
    survival[:, 0] = np.exp(-2.5 / 50)
    assert life_expectancy(survival) == pytest.approx(50, abs=0.05)


def survival(years):
    """By age at a step's end: a Gompertz schedule with this life expectancy."""
    schedules = np.exp(-np.outer(np.geomspace(1e-5, 2e-3, 2000), np.exp(0.09 * np.array(AGES))))
    return schedules[np.abs(life_expectancy(schedules[:, None]) - years).argmin()]


def mortality(first, last):
    """Two states' deaths, at a life expectancy that moves from `first` to `last`."""
    steps = grid(geoid=["03001", "07001"], year=YEARS[1:], sex=SEXES, age=AGES, population=4e6)
    dying = np.repeat([1 - survival(years) for years in np.linspace(first, last, 5)], 2, axis=0)
    births = np.where(steps["age"] == 0, 4e6, 0)
    return steps.assign(births=births, start=4e6 - births, deaths=4e6 * np.tile(dying.ravel(), 2))


@pytest.mark.parametrize(
    ("first", "last", "faults"),
    [
        (77.4, 77.5, {"life_expectancy", "years_gained"}),  # version 0.1.0
        (80, 80, {"years_gained"}),
        (79, 88, {"life_expectancy", "years_gained"}),
        (79, 82, set()),
    ],
)
def test_life_expectancy_must_rise_into_its_range(first, last, faults):
    found = warned(plausible_life_expectancy, county_components=mortality(first, last))
    assert set(found) == faults
    assert all(keys >= {("all",), ("07",), ("07001",)} for keys in found.values())


@pytest.mark.parametrize(
    ("years", "cohort", "warns"), [(76.4, 9e6, True), (79, 9e6, False), (72, 900, False), (96.8, 900, True)]
)
def test_the_rates_life_expectancy_is_judged_by_the_size_of_the_place(years, cohort, warns):
    """The nation had 76.4 in 2021, and version 0.1.0 gave 96.8 to a county of this size."""
    cohorts = grid(geoid="03001", year=2024, sex=SEXES, age=AGES, population=cohort)
    by_end = survival(years)
    rates = cohorts.assign(survival=np.tile([*by_end[1:], by_end[-1]], 2), newborn_survival=by_end[0])
    assert bool(warned(plausible_survival, county_rates=rates, county_cohorts=cohorts)) == warns


@pytest.mark.parametrize(("years", "counted", "warns"), [(64, 64, False), (64, 79, True), (56, 64, True)])
def test_a_life_expectancy_that_the_counted_deaths_show_does_not_warn(years, counted, warns):
    cohorts = grid(geoid="03001", year=2024, sex=SEXES, age=AGES, population=9000.0)
    by_end, seen = survival(years), survival(counted)
    rates = cohorts.assign(survival=np.tile([*by_end[1:], by_end[-1]], 2), newborn_survival=by_end[0])
    people, deaths = 36 * 9000.0, 2 * 9000 * ((1 - seen).sum() + 1 - seen[-1]) / 5
    tables = flows(3.6, 3.2, 1.0, people / 340.1)
    tables["components"]["deaths"] = deaths
    del tables["county_components"]
    assert bool(warned(plausible_survival, county_rates=rates, county_cohorts=cohorts, **tables)) == warns


@pytest.mark.parametrize(("first", "last", "faults"), [(70, 73, set()), (70, 66, {"life_expectancy", "years_gained"})])
def test_a_place_that_began_short_lived_warns_only_if_it_falls_further_behind(first, last, faults):
    assert set(warned(plausible_life_expectancy, county_components=mortality(first, last))) == faults


def test_steps_are_judged_when_every_year_is_published():
    every_year = range(2024, 2050)
    assert set(warned(plausible_launch, every_year, **flows(3.87, 3.75, 2.39))) == {"deaths"}
    assert "years_gained" in warned(plausible_life_expectancy, every_year, county_components=mortality(80, 80))


@pytest.mark.parametrize(
    ("base", "end", "warns"),
    [(157, 160, False), (157, 180, True), (100, 135, True), (70, 66, False), (70, 60, True), (157, 70, True)],
)
def test_a_sex_ratio_warns_only_if_the_projection_makes_it_worse(base, end, warns):
    cohorts = grid(geoid="03001", year=[2024, 2029], sex=SEXES).assign(population=[1000, 10 * base, 1000, 10 * end])
    assert bool(warned(plausible_sex_ratio, county_cohorts=cohorts)) == warns


@pytest.mark.parametrize(
    ("total", "shown", "warns"),
    [(0.8, 0.75, False), (0.8, 1.6, True), (0.4, 0.75, True), (4, 3.9, False), (4, 2, True), (1.2, 2.5, False)],
)
def test_fertility_that_the_base_years_children_show_does_not_warn(total, shown, warns):
    cohorts = grid(geoid="03001", year=2024, sex=SEXES, age=AGES, population=1000.0)
    rates = cohorts.assign(fertility=cohorts.eval("sex == 'female' and 15 <= age < 40") * total / 5)
    cohorts.loc[cohorts["age"] == 0, "population"] = 500.0 * shown
    assert bool(warned(plausible_fertility, [2024], county_rates=rates, county_cohorts=cohorts)) == warns
    later = cohorts.assign(year=2029, population=cohorts["population"].mask(cohorts["age"] == 0, 200.0))
    found = warned(plausible_fertility, [2024, 2029], county_rates=rates, county_cohorts=pd.concat([cohorts, later]))
    assert ("03001", 2029) in found["total_fertility"]


def nation(base, end, oldest=1.0):
    cohorts = grid(year=[2024, 2049], sex=SEXES, age=AGES)
    people = cohorts["year"].map({2024: base, 2049: end}) * 1e6 / 36
    return cohorts.assign(population=people.mask(cohorts.eval("year == 2049 and age == 85"), people * oldest))


@pytest.mark.parametrize(
    ("counties", "faults"),
    [
        (nation(340.1, 389.1), {"all"}),  # version 0.1.0
        (nation(340.1, 364.1, oldest=0.79), {"85+"}),  # and its oldest
        (nation(340.1, 364.1), set()),
        (nation(345.0, 380.0), set()),  # far from the series' level, but not from its growth
        (nation(31.3, 42.0), set()),  # one state is not the nation
    ],
)
def test_the_nation_grows_as_its_series_does(counties, faults):
    found = warned(plausible_nation, [2024, 2049], county_cohorts=counties, national_projection=nation(336.5, 360.2))
    assert found.get("population", set()) == {(2049, ages) for ages in faults}


def test_the_nation_is_not_judged_between_steps():
    counties, series = (rows.replace({"year": {2049: 2031}}) for rows in (nation(340, 389), nation(336, 345)))
    assert not warned(plausible_nation, [2024, 2031], county_cohorts=counties, national_projection=series)


@pytest.mark.parametrize("suite", [plausible_migration, plausible_launch, plausible_nation], ids=lambda s: s.name)
def test_the_evidence_gives_the_same_figures_as_the_whole_tables(demo, suite):
    tables = {name: demo[name] for name in (*suite.needs, *suite.wants)}
    kept = evidence.unpack(evidence.pack({name: tables[name] for name in tables if name in evidence.EVIDENCE}))
    whole, again = (prepare(suite, given, lambda: PLAN.scope).frame for given in (tables, tables | kept))
    assert kept
    pd.testing.assert_frame_equal(whole, again, check_exact=True)
