"""The Census Bureau's county estimates by single year of age (cc-est syasex)."""

from countycast.files.layout import Layout

LAYOUTS: list[Layout] = []
