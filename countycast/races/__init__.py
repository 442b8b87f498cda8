"""County cohorts split by race and Hispanic origin."""

from countycast.core.stage import Stage
from countycast.races import tables
from countycast.races.kinds import RaceKind
from countycast.races.settings import Races

STAGE = Stage(Races, roles=(tables.RACE_POPULATION,), derived=(tables.COUNTY_RACES,), kinds=tuple(RaceKind))
