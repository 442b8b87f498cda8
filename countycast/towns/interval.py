"""The 80% intervals of towns and places: the doubt about their share, and that about their county."""

import numpy as np
import pandas as pd

from countycast.core.allocator import Values, shares_within
from countycast.core.cohorts import ratio
from countycast.core.ledger import Ledger
from countycast.core.totals import long_form
from countycast.counties.calibrated import interval as county_interval
from countycast.rates.calibrated.fitted import FITTED
from countycast.towns.constants import TOWNS_FITTED, TownConstants

_WILDEST = 0.1  # projected change in share over a decade, in logs; beyond it large places erred little more


def share_width(size: Values, share: Values, change: Values, horizon: Values, constants: TownConstants) -> Values:
    """Half the width, in logs. Errors grow like a random walk's, and a town that is all of its county has none.

    `change` is that projected for its share in the first ten years.
    """
    width = np.interp(np.log(np.maximum(size, 1)), np.log(constants.sizes), constants.widths)
    width *= (
        1 + np.where(change > 0, constants.rising, constants.falling) * np.abs(change).clip(max=_WILDEST)
    ) * np.sqrt((1 - share).clip(0))
    return width[:, None] * np.sqrt(horizon / 10)


def with_intervals(
    parts: pd.DataFrame, whole: str, county_totals: pd.DataFrame, is_given: bool, ledger: Ledger
) -> pd.DataFrame:
    """The sums of `town_parts` by `whole`, which is geoid or place. One in several counties takes their mean doubt."""
    ledger.describe(
        "Four in five past forecasts for places of the same size fell inside a town's or city's 80% interval. It "
        + ("takes the county's total as certain." if is_given else "includes the doubt about its county.")
    )
    if not is_given:  # worked out afresh, since the Maine methods have no intervals of their own
        county_totals = county_interval.with_interval(county_totals, county_totals, FITTED, Ledger())
    counties = county_totals.pivot(index="geoid", columns="year", values="population")
    highs = counties if is_given else county_totals.pivot(index="geoid", columns="year", values="high")
    pieces = parts.assign(whole=parts[whole], county=parts["geoid"].str[:5])
    pieces = pieces.groupby(["whole", "county", "year"])["population"].sum().unstack().reindex(columns=counties.columns)
    at = counties.index.get_indexer(pieces.index.get_level_values("county"))
    parent, people = counties.to_numpy()[at], pieces.to_numpy()
    whole_of, wholes = pd.factorize(pieces.index.get_level_values("whole"))
    weight = shares_within(people[:, :1], whole_of)

    def summed(values: Values) -> Values:
        return pd.DataFrame(values).groupby(whole_of).sum().to_numpy()

    total, share = summed(people), summed(weight * ratio(people, parent, 0))
    horizon = counties.columns.to_numpy() - counties.columns[0]
    decade = int(np.abs(horizon[1:] - 10).argmin()) + 1
    change = np.log(ratio(share[:, decade], share[:, 0], 1).clip(1e-3)) * 10 / horizon[decade]
    own = share_width(total[:, 0], share[:, 0], change, horizon, TOWNS_FITTED)
    width = np.hypot(own, summed(weight * np.log(ratio(highs.to_numpy()[at], parent, 1))))
    rows = long_form([pd.DataFrame(total, wholes, counties.columns)], "geoid", "population")
    return county_interval.around(rows, width.ravel())
