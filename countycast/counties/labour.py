"""The people whom a county's jobs follow."""

from countycast.core.cohorts import Cohorts, ages
from countycast.core.declaration import OPEN_AGE

# The nearest groups to BLS's working-age population, 16 and over. The retired hold few jobs, but their spending and
# care keep many. docs/jobs.md has the rules that this one was chosen from.
YOUNGEST = 15


def job_holders(cohorts: Cohorts) -> Cohorts:
    """From [..., sex, age] to [...]. A county keeps its base year's jobs for each of these people."""
    return cohorts[..., ages(YOUNGEST, OPEN_AGE)].sum(axis=(-2, -1))
