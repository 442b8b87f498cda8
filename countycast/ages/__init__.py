"""County cohorts split into single years of age."""

from countycast.ages import tables
from countycast.ages.kinds import AgeKind
from countycast.ages.settings import Ages
from countycast.core.stage import Stage

STAGE = Stage(Ages, roles=(tables.SINGLE_AGES,), derived=(tables.COUNTY_AGES,), kinds=tuple(AgeKind))
