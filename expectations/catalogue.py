"""Every suite beyond the declared ones. A project runs each whose tables it has."""

from expectations import accounting, additivity, completeness, plausibility

SUITES = (*completeness.SUITES, *additivity.SUITES, *accounting.SUITES, *plausibility.SUITES)
