"""The rates stage."""

from assets.build.step import Step
from assets.rates import calibrated, maine
from assets.rates.shared import county_history
from countycast.counties.settings import Counties
from countycast.project.model import Project


def county_method(project: Project) -> str | None:
    """None where no county is projected from rates."""
    settings = project.section(Counties)
    return settings.method if settings and settings.sets_steps(project) else None


def steps(project: Project) -> list[Step]:
    if (method := county_method(project)) is None:
        return []
    return [county_history, *(calibrated if method == "calibrated" else maine).steps(project)]
