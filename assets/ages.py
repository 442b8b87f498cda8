"""The ages stage."""

from assets.build.step import Step
from countycast.project.model import Project


def steps(project: Project) -> list[Step]:
    return []
