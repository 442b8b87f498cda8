"""The Census Bureau's county estimates by single year of age (cc-est syasex)."""

from countycast.sources.census_counties import POPULATION_LAYOUTS

# `population` reads the same file, and then folds it into groups.
LAYOUTS = [layout for layout in POPULATION_LAYOUTS if layout.name.endswith("syasex")]
