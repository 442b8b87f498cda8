"""The outlines of places, for maps and GIS files."""

from countycast.core.declaration import Column, Table

BOUNDARIES = Table(
    "boundaries",
    "The outlines in the project's `boundaries` files.",
    (
        Column("level", "text", "`county`, `town` or `taz`", allowed=("county", "town", "taz")),
        Column("code", "label", "The geoid, or the TAZ"),
    ),
    (Column("geometry", "geometry", "Polygons as well-known binary, in longitude and latitude"),),
    additive=False,
)
