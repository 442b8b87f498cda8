"""The counties stage."""

from assets.build.step import Step
from assets.counties import calibrated, maine, shared
from countycast.counties.settings import Counties
from countycast.project.model import Project


def steps(project: Project) -> list[Step]:
    sums, settings = [shared.county_totals, shared.state_cohorts, shared.state_totals], project.section(Counties)
    if settings is None or not settings.sets_steps(project):
        return sums if "county_cohorts" in project.given else []
    # A method's step replaces the shared one of the same table.
    own = calibrated.steps(project, settings) if settings.method == "calibrated" else [maine.county_components]
    return [shared.county_cohorts, *sums, shared.county_migration, *own]
