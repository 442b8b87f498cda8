"""The adjustments of the ages stage."""

from countycast.core.ledger import Adjustment


class AgeKind(Adjustment):
    AGES_MOVED_UP = "`single_ages` lacks the base year, so its cohorts were moved up; before and after are the years."
    AGES_LONG_AGO = "The county's single ages are over five years older than the base year. Add later ones.", True
    AGES_GRADUATED = "`single_ages` has nobody in this county or group, so its single ages follow a smooth curve.", True
    AGES_SCALED = "Single ages were scaled to the base year's groups; after is the people that this added or took away."
