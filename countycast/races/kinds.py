"""The adjustments of the races stage."""

from countycast.core.ledger import Adjustment


class RaceKind(Adjustment):
    RACES_CARRIED_FORWARD = "`race_population` ends before the base year, so its shares were projected to it."
    RACES_LONG_AGO = "`race_population` ends over five years before the base year. Add a later file.", True
    RACES_RAKED = "Races were scaled to the county's base-year cohorts; before and after are its people."
    RACES_RAKED_FAR = "`race_population` is over a quarter off the county's people. Check that it is whole.", True
    NO_RACE_CHANGE = "The county has no two years in one series, so each age keeps its shares. Add years.", True
    RACE_MIX_BORROWED = "Nobody was in these cohorts, so they took the county's mix of races; after is how many."
