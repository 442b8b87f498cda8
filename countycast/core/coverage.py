"""Whether two inputs cover the same people, and near enough the same years."""

import pandas as pd

from countycast.core.errors import InputError, some
from countycast.core.geography import STATE_POSTAL
from countycast.core.ledger import Kind, Ledger

_US_STATES = set(STATE_POSTAL) - {"72"}  # national series leave Puerto Rico out
_NATION_SIZED = 200e6
WIDEST_GAP = 0.10  # vintages of estimates and projections differ by far less
_LONG_AGO = 20  # years
_SAME_PLACE = 0.001  # less than the smallest state's share of the nation


def require_same_place(base: pd.DataFrame, total: float, series: str, ledger: Ledger) -> None:
    """Counties are scaled to a series, so a nation's total over some of its states would multiply them."""
    counties, states = base["population"].sum(), set(base["geoid"].str[:2])
    absent = sorted(_US_STATES - states) if states & _US_STATES else []
    partial = bool(absent) and total >= _NATION_SIZED
    if abs(counties / total - 1) > (_SAME_PLACE if partial else WIDEST_GAP):
        fact = f"{series} has {total:,.0f} people in the base year, but the counties have {counties:,.0f}"
        if absent and (partial or total > counties):
            covered = some(sorted(STATE_POSTAL.get(state, state) for state in states))
            raise InputError(
                f"{fact}: the project covers only some states ({covered}), and national totals need every county. "
                "Cover the whole nation, or give totals for just these counties."
            )
        raise InputError(f"{fact}. Give totals for the same counties, in people, not thousands.")
    if partial:
        ledger.record(Kind.PLACE_LEFT_OUT, absent, "a state without counties, under a nation-sized series")


def record_far_years(role: str, rows: pd.DataFrame, base_year: int, ledger: Ledger) -> None:
    nearest = min(rows["year"].unique().tolist(), key=lambda year: abs(year - base_year))
    if abs(nearest - base_year) > _LONG_AGO:
        ledger.record(Kind.OUTSIDE_WINDOW, cell=f"{role} of {nearest}")
