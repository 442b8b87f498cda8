"""`python -m benchmarks.fit_towns PLACES` prints the constants of `damped-share`, from the censuses of 1990 to 2010."""

import sys
from itertools import product

import numpy as np
import pandas as pd

from countycast.core.allocator import Values, shares_within
from countycast.core.cohorts import ratio
from countycast.towns.constants import TownConstants
from countycast.towns.damped_share import damped_sizes, yearly_change
from countycast.towns.interval import share_width

_SIZE_EDGES = (0, 100, 500, 2500, 10_000, 50_000, np.inf)


def fit(places: pd.DataFrame) -> TownConstants:
    people = places[places["year"] <= 2010].pivot(index="geoid", columns="year", values="population")
    county_of, scored = pd.factorize(people.index.str[:5])[0], ~people.index.str.endswith("99990") & (people[2010] > 0)
    shares, base = shares_within(people[[1990, 2000, 2010]].to_numpy(), county_of), people[2000].to_numpy()
    change, decade = yearly_change(shares[:, :2], [1990, 2000]), np.array([10.0])
    scored = scored.to_numpy() & (base > 0)

    def forecast(constants: TownConstants) -> Values:
        return shares_within(damped_sizes(base, change, 10, decade, constants)[:, 0], county_of)[scored]

    def errors(constants: TownConstants) -> Values:
        return np.abs(np.log(forecast(constants) / shares[scored, 2]))

    grid = (TownConstants(n / 20, half) for n, half in product(range(4, 21), (100, 300, 1000, 2000, 4000, 8000)))
    found = min(grid, key=lambda constants: errors(constants).mean())

    error, size, share = errors(found), base[scored], shares[scored, 1]
    classes, moved = pd.cut(size, _SIZE_EDGES, right=False), np.log(forecast(found) / share)

    def by_size(values: Values, quantile: float) -> tuple[float, ...]:
        return tuple(float(f"{value:.3g}") for value in pd.Series(values).groupby(classes).quantile(quantile))

    def width(constants: TownConstants) -> Values:
        return share_width(size, share, moved, decade, constants)[:, 0]

    fits = []
    for rising, falling in product(range(0, 61, 5), repeat=2):
        unit = found._replace(
            sizes=by_size(size, 0.5), widths=(1,) * (len(_SIZE_EDGES) - 1), rising=rising, falling=falling
        )
        fitted = unit._replace(widths=by_size(ratio(error, width(unit)), 0.8))
        over = error - width(fitted)
        fits.append((np.maximum(0.8 * over, -0.2 * over).mean(), fitted))  # the loss of an 80th percentile
    return min(fits)[1]


if __name__ == "__main__":
    print(fit(pd.read_parquet(sys.argv[1])))
