"""Every suite beyond the declared ones. A project runs each whose tables it has."""

from expectations import additivity, completeness, local_completeness, plausibility, scenarios
from expectations import counties as accounting
from expectations import employment as local_additivity
from expectations import taz as housing

_FAMILIES = (
    completeness,
    local_completeness,
    additivity,
    local_additivity,
    accounting,
    housing,
    plausibility,
    scenarios,
)
SUITES = tuple(suite for family in _FAMILIES for suite in family.SUITES)
