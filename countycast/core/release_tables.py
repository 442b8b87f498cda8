"""The tables of a release that belong to no stage."""

from countycast.core.declaration import Column, Table

BOUNDARIES = Table(
    "boundaries",
    "The outlines in the project's `boundaries` files.",
    (
        Column("level", "text", "`county`, `town`, `place` or `taz`", allowed=("county", "town", "place", "taz")),
        Column("code", "label", "The geoid, or the TAZ"),
    ),
    (Column("geometry", "geometry", "Polygons as well-known binary, in longitude and latitude"),),
    additive=False,
)

ADJUSTMENTS = Table(
    "adjustments",
    "Every fallback, imputation, cap and floor.",
    (),
    (
        Column("stage", "text", "Stage that made the adjustment"),
        Column("table", "text", "Table being built"),
        Column("kind", "text", "What was done; see [Adjustments](#kinds-of-adjustment)"),
        Column("geoid", "text", "Place, or empty where it concerns a whole input"),
        Column("cell", "text", "Which part: year, sex, age, sector, zone, TAZ or file; empty for all of the place"),
        Column("before", "number", "Value before; empty if there was none", nullable=True),
        Column("after", "number", "Value after; empty where no one number says it", nullable=True),
        Column("warning", "flag", "Whether `run` shows it as a warning"),
        Column("detail", "text", "The kind, in words"),
    ),
    may_be_empty=True,
)
CHECKS = Table(
    "checks",
    "The result of every expectation on every other table.",
    (
        Column("table", "text", "Table checked"),
        Column("suite", "text", "Suite, which is also the Dagster asset check"),
        Column("expectation", "text", "What must hold"),
    ),
    (
        Column("severity", "text", "An `error` blocks the release; a `warning` does not", allowed=("error", "warning")),
        Column("success", "flag", "Whether it held"),
        Column("observed", "text", "What was found"),
        Column("failing_keys", "text", "Up to five keys that failed, with their values"),
        Column("problem", "text", "For a failed built-in warning: what is wrong, in how many places").or_absent(),
        Column("remedy", "text", "What to do about it").or_absent(),
        Column("places", "text", "Those places, worst or largest first: JSON pairs of code and figures").or_absent(),
    ),
)
