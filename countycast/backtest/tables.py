"""What `countycast backtest` writes."""

from countycast.core.declaration import AGE, COUNTY, YEAR, Column, Table, count

_TRIAL = (
    Column("method", "text", "County method or baseline"),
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
BACKTEST = {table.name: table for table in (FORECASTS, SCORES)}
