"""Every suite beyond the declared ones. A project runs each whose tables it has."""

from expectations import (
    accounting,
    additivity,
    completeness,
    housing,
    local_additivity,
    local_completeness,
    plausibility,
    scenarios,
)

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
