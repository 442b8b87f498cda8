"""The scenarios stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.counties.between_steps import with_steps
from countycast.project.model import Project
from countycast.scenarios import national_totals, rpa, tables
from countycast.scenarios.settings import Scenarios


@step(tables.NATIONAL_SCENARIOS, "scenarios")
def national_scenarios(
    scenarios: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Scenarios,
    years: list[int],
    ledger: Ledger,
    original_scenarios: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each scenario's national total. An original scenario keeps its ratio to the reference, rebased to 1.

    With `rebase`, each series is applied as growth from the counties' sum in the base year.
    """
    wanted = settings.years(project, years)
    if settings.extend_from not in wanted[1:]:
        raise InputError(
            f"{project.file}: scenarios.extend_from must be a projected year. Choose from: {some(years[1:], 12)}."
        )
    nation = national_totals.national_scenarios(
        scenarios, original_scenarios, settings.reference, settings.original_reference, wanted, ledger
    )
    national_totals.require_same_places(county_totals, nation, ledger)
    return national_totals.rebased(nation, county_totals, ledger) if settings.rebase else nation


@step(tables.SCENARIO_FACTORS, "scenarios")
def scenario_factors(
    county_totals: pd.DataFrame,
    national_scenarios: pd.DataFrame,
    settings: Scenarios,
    land_area: pd.DataFrame | None = None,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A = (the nation's change - sum of D G) / sum of |D G|, and how many counties each dampening group holds."""
    nation = rpa.reference_totals(national_scenarios)
    # county_scenarios records the adjustments.
    return rpa.extend(with_steps(county_totals, county_components), nation, land_area, settings.rules, Ledger()).factors


@step(tables.COUNTY_SCENARIOS, "scenarios")
def county_scenarios(
    county_totals: pd.DataFrame,
    national_scenarios: pd.DataFrame,
    settings: Scenarios,
    ledger: Ledger,
    land_area: pd.DataFrame | None = None,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Counties' shares of the reference series; after `extend_from`, their last change G, repeated.

    Each step adds D G + A |D G|: D dampens dense, fast-changing counties, and A makes them add to the nation.
    The other scenarios keep the reference scenario's shares.
    """
    nation = rpa.reference_totals(national_scenarios)
    reference = rpa.extend(with_steps(county_totals, county_components), nation, land_area, settings.rules, ledger)
    return rpa.county_scenarios(reference.population, national_scenarios)


@step(tables.SCENARIO_COMPARISON, "scenarios")
def scenario_comparison(
    county_totals: pd.DataFrame,
    national_scenarios: pd.DataFrame,
    settings: Scenarios,
    land_area: pd.DataFrame | None = None,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """What the counties would add to with dampening and additivity each on and off."""
    nation = rpa.reference_totals(national_scenarios)
    return rpa.compare_adjustments(with_steps(county_totals, county_components), nation, land_area, settings.rules)


def steps(project: Project) -> list[Step]:
    return (
        [national_scenarios, scenario_factors, county_scenarios, scenario_comparison]
        if project.section(Scenarios)
        else []
    )
