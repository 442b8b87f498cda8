"""What `countycast backtest` writes."""

from countycast.core.declaration import AGE, COUNTY, YEAR, Column, Table, count, geoid

_TRIAL = (
    Column("method", "text", "Method or baseline"),
    Column("launch", "integer", "Last year of data that the forecast saw"),
    Column("horizon", "integer", "Years after the launch"),
)


def _percent(name: str, description: str) -> Column:
    return Column(name, "number", description, "percent")


FORECASTS = Table(
    "forecasts",
    "Each past forecast beside the later estimate. A row with an empty age is the county's total.",
    (*_TRIAL, COUNTY, AGE.or_empty()),
    (
        YEAR,
        count("size", "The county's population at the launch"),
        count("forecast", "Forecast, both sexes together"),
        count("low", "Lower end of the 80% interval, where there is one").or_empty(),
        count("high", "Upper end of the 80% interval").or_empty(),
        count("actual", "The later estimate"),
    ),
)
SCORES = Table(
    "scores",
    "Errors of past forecasts. Cells with nobody in the later estimate have no percent error and are left out.",
    (
        *_TRIAL,
        Column("measure", "text", "County `totals`, or county `age groups`"),
        Column("by", "text", "`all`, `size` or `age`"),
        Column("group", "text", "The size class or age group, or `all`"),
    ),
    (
        Column("count", "integer", "Forecasts scored"),
        _percent("median_ape", "Median absolute error"),
        _percent("mean_ape", "Mean absolute error"),
        _percent("median_bias", "Median error; above 0 is too high"),
        _percent("mean_bias", "Mean error"),
        _percent("coverage", "Later estimates inside the 80% interval").or_empty(),
    ),
)

# The stages after counties share these two, and tell their rows apart by measure.
_MEASURE = Column("measure", "text", "What was forecast, such as `towns`")
_CROSSES = Column("crosses_census", "flag", "Whether a census lies between the launch and the later estimate")
STAGE_FORECASTS = Table(
    "stage_forecasts",
    "Each past forecast of a stage after counties, beside the later estimate. Counties' balances are left out.",
    (
        *_TRIAL,
        _MEASURE,
        geoid("County or town code", 5, 10),
        Column("group", "text", "The part of the place that was forecast, or `all`"),
    ),
    (
        YEAR,
        count("size", "The place's size at the launch"),
        count("forecast", "Forecast"),
        *FORECASTS.values[3:],
        _CROSSES,
    ),
)
STAGE_SCORES = Table(
    "stage_scores",
    "Errors of `stage_forecasts`, as in `scores`. One that crosses no census flatters every method.",
    (
        *_TRIAL,
        _MEASURE,
        Column("by", "text", "`all`, `size` or `group`"),
        Column("group", "text", "The size class or group, or `all`"),
    ),
    (*SCORES.values, _CROSSES),
)
BACKTEST = {table.name: table for table in (FORECASTS, SCORES, STAGE_FORECASTS, STAGE_SCORES)}
