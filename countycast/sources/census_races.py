"""The Census Bureau's county estimates by race (cc-est alldata)."""

from countycast.files.layout import Layout

LAYOUTS: list[Layout] = []
