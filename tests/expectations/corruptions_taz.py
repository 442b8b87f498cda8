from tests.expectations.corruptions import Corruption, drop, more

ERRORS = [
    Corruption("taz_population", "complete", drop("taz == '502'"), "taz 502"),
    Corruption("taz_population", "tazs_add_to_towns", more("group_quarters"), "residents group_quarters"),
]
