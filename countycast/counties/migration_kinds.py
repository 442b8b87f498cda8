"""Net migration split as in the York County study: international, retiree and economic."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.counties.nation import Nation
from countycast.counties.settings import Assumptions
from countycast.counties.trajectories import by_step

_RECENT = 10  # years
_USUAL_RATE = 0.003  # net immigrants a year per US resident, about as in the 2000s and 2010s
_RETIRED, _RETIRED_IMMIGRANTS = 65, 0.06  # the age at a step's end, and the assumed share of immigrants who have it


@dataclass(frozen=True)
class Immigration:
    shares: Cohorts  # each county's, of the project's
    totals: Cohorts  # the project's, by step
    whole_nation: bool

    @classmethod
    def of(
        cls,
        people: pd.Series,
        components: pd.DataFrame | None,
        nation: Nation | None,
        years: Sequence[int],
        ledger: Ledger,
    ) -> "Immigration":
        """A county keeps its recent share of the nation's immigration. `people` is each county's base population."""
        usual = nation.migrants[0] / STEP / nation.base.sum() if nation else _USUAL_RATE
        rows = pd.DataFrame(columns=["geoid", "population", "international_migration"], dtype=float)
        if components is not None:
            rows = components[components["year"].between(years[0] - _RECENT + 1, years[0])]
            rows = rows[(rows["geoid"].str.len() == 5) & rows["international_migration"].notna()]
        yearly = rows.groupby("geoid")["international_migration"].median().clip(lower=0)
        known = yearly.reindex(people.index)
        ledger.record(Kind.IMMIGRATION_ASSUMED, people.index[known.isna()] if len(rows) else "", after=usual)
        latest = rows[rows["year"] == rows["year"].max()] if len(rows) else rows
        if nation and nation.is_covered_by(latest["population"].sum()) and yearly[latest["geoid"]].sum() > 0:
            known *= nation.migrants[0] / STEP / yearly[latest["geoid"]].sum()
        first = STEP * known.fillna(max(usual, 0) * people).to_numpy()
        path = ratio(nation.migrants, nation.migrants[0], 1) if nation else np.ones(len(years) - 1)
        shares = ratio(first, first.sum(), ratio(people.to_numpy(), people.sum(), 0))
        return cls(shares, first.sum() * path, bool(nation and nation.is_covered_by(people.sum())))

    def expected(self, step: int, net: Cohorts, share: float = 1.0) -> Cohorts:
        """Moves within the nation cancel, so all of its net migration is international."""
        return self.shares * (net.sum() if self.whole_nation else share * self.totals[step])

    def assumed(self, assumptions: Assumptions, years: Sequence[int]) -> Cohorts:
        assert assumptions.immigration is not None
        return STEP * by_step(assumptions.immigration, years)[:, None] * self.shares


def county_migration(
    county_components: pd.DataFrame, abroad: Immigration, assumptions: Assumptions, years: Sequence[int]
) -> pd.DataFrame:
    net = county_components["in_migrants"] - county_components["out_migrants"]
    rows = county_components[["year", "geoid"]].assign(net=net, old=net.where(county_components["age"] >= _RETIRED, 0))
    sums = rows.groupby(["year", "geoid"]).sum()
    if assumptions.immigration is None:
        steps = zip(
            sums["net"].to_numpy().reshape(len(years) - 1, -1), by_step(assumptions.migration, years), strict=True
        )
        international = np.concatenate([abroad.expected(n, *step) for n, step in enumerate(steps)])
    else:
        international = abroad.assumed(assumptions, years).ravel()
    retiree = sums["old"] - _RETIRED_IMMIGRANTS * international
    return sums.assign(
        international=international, retiree=retiree, economic=sums["net"] - international - retiree
    ).reset_index()
