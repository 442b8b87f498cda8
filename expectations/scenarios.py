"""Scenarios add to their nation, keep their order, and keep each county's direction."""

import pandas as pd

from countycast.core.declaration import STEP
from countycast.scenarios.rpa import reference_totals, trend_start
from expectations.checking.suite import Advice, Scope, Validation, adds_up, agree, at_most, complete, holds, suite

_SERIES_YEAR = ["scenario", "year"]


def _reference(county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame) -> pd.DataFrame:
    names = national_scenarios.loc[national_scenarios["source"] == "reference", "scenario"]
    return county_scenarios[county_scenarios["scenario"].isin(names)]


@suite("complete")
def nation_is_complete(national_scenarios: pd.DataFrame, scope: Scope) -> Validation:
    """Every scenario has every year."""
    names = national_scenarios[["scenario"]]
    return complete("every scenario and year", national_scenarios, names, {"year": scope.scenario_years})


@suite("complete")
def factors_are_complete(scenario_factors: pd.DataFrame, scope: Scope) -> Validation:
    """Every step after `extend_from` has its factors."""
    assert scope.scenarios
    later = pd.DataFrame({"year": scope.scenarios.later_years}, dtype="int64")
    return complete("every extended year", scenario_factors, later)


@suite("complete")
def scenarios_are_complete(
    county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame, county_totals: pd.DataFrame
) -> Validation:
    """Every projected county has every scenario and year."""
    axes = national_scenarios[_SERIES_YEAR], county_totals[["geoid"]]
    return complete("every scenario, county and year", county_scenarios, *axes)


@suite()
def counties_add_to_nation(
    county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame, scope: Scope
) -> Validation:
    """Counties add to the nation in each scenario and year. With additivity off, they must up to `extend_from`."""
    assert scope.scenarios
    loose = [] if scope.scenarios.additivity else [y for y in scope.scenario_years if y > scope.scenarios.extend_from]
    counties, nation = (table[~table["year"].isin(loose)] for table in (county_scenarios, national_scenarios))
    return adds_up("counties add to the nation", counties, nation, _SERIES_YEAR, "population")


@suite()
def scenarios_keep_order(county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame) -> Validation:
    """In every county and year the scenarios rank as the nation's do, so they cross only where those cross."""
    nation = national_scenarios[[*_SERIES_YEAR, "population"]].rename(columns={"population": "national"})
    frame = county_scenarios.merge(nation, on=_SERIES_YEAR).sort_values(["geoid", "year", "national"])
    frame["next_lower"] = frame.groupby(["geoid", "year"])["population"].shift(fill_value=0.0)
    frame["in_order"] = at_most(frame["next_lower"], frame["population"])
    rule = holds("scenarios rank as the nation's do", "in_order", ["population", "next_lower"])
    return Validation(frame, ["scenario", "geoid", "year"], [rule])


@suite()
def trends_hold(
    county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame, scenario_factors: pd.DataFrame
) -> Validation:
    """While |A| < 1, growing counties keep growing and shrinking ones keep shrinking, in the reference scenario."""
    people = _reference(county_scenarios, national_scenarios).set_index(["geoid", "year"])["population"]
    years = list(reference_totals(national_scenarios).index)
    steps = scenario_factors.loc[scenario_factors["additivity"].abs() < 1, "year"]
    frame = people[people.index.get_level_values("year").isin(steps)].reset_index()
    earlier = {year: trend_start(years, year - STEP) for year in steps}
    for name, year in (("last", frame["year"] - STEP), ("first", frame["year"].map(earlier))):
        frame[name] = people.reindex(pd.MultiIndex.from_arrays([frame["geoid"], year])).to_numpy()
    now, last, first = frame["population"], frame["last"], frame["first"]
    frame["keeps"] = agree(last, first) | at_most(last, now).where(last > first, at_most(now, last))
    rule = holds("counties keep their direction", "keeps", ["first", "last", "population"])
    return Validation(frame, ["geoid", "year"], [rule])


@suite(severity="warning")
def plausible_additivity(scenario_factors: pd.DataFrame) -> Validation:
    """|A| is under 1. Beyond that, meeting the national total turns counties' trends around."""
    frame = scenario_factors.assign(mild=scenario_factors["additivity"].abs() < 1)
    advice = Advice(
        "turn{s} counties' trends around to meet the national total",
        "A is {additivity:.2f}",
        "Check the reference scenario against the counties' growth, or set additivity = false.",
        ["size"],
        of="year",
    )
    rule = holds("|A| under 1, so that no trend reverses", "mild", ["additivity"]).advising(advice)
    return Validation(frame.assign(size=frame["additivity"].abs()), ["year"], [rule])


@suite()
def comparison_matches(
    scenario_comparison: pd.DataFrame, county_scenarios: pd.DataFrame, national_scenarios: pd.DataFrame, scope: Scope
) -> Validation:
    """The comparison's rows for the project's own settings are the sums of the published counties."""
    assert scope.scenarios
    rules, rows = scope.scenarios.rules, scenario_comparison
    own = rows[(rows["dampened"] == rules.dampened) & (rows["additive"] == rules.additive)]
    counties = _reference(county_scenarios, national_scenarios)
    return adds_up("counties add to the comparison", counties, own, ["year"], "population")
