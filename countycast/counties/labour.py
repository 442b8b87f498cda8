"""The people whom a county's jobs follow."""

from countycast.core.cohorts import Cohorts


def job_holders(cohorts: Cohorts) -> Cohorts:
    """From [..., sex, age] to [...]. A county keeps its base year's jobs for each of these people.

    They are of all ages: children and the retired hold few jobs, but their schooling, care and spending keep many.
    docs/jobs.md has the rules that this one was chosen from.
    """
    return cohorts.sum(axis=(-2, -1))
