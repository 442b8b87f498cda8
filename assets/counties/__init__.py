"""The counties stage."""

from dataclasses import replace

from assets.build.step import Step
from assets.counties.calibrated import calibrated_components, totals_with_intervals
from assets.counties.maine import county_components
from assets.counties.shared import county_cohorts, county_totals, state_cohorts, state_totals
from countycast.counties.settings import Counties
from countycast.project.model import Project


def steps(project: Project) -> list[Step]:
    states, settings = [state_cohorts, state_totals], project.section(Counties)
    if settings is None or not settings.sets_steps(project):
        return [county_totals, *states] if "county_cohorts" in project.given else []
    if settings.method != "calibrated":
        return [county_components, county_cohorts, county_totals, *states]
    # An uncontrolled project must be told that its state_projection goes unused.
    wants = [name for name in calibrated_components.wants if name != "state_projection" or settings.control == name]
    return [replace(calibrated_components, wants=tuple(wants)), county_cohorts, totals_with_intervals, *states]
