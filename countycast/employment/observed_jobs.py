"""County jobs by sector from QCEW, with withheld cells estimated from the published totals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.errors import InputError, some
from countycast.core.geography import STATE_NAMES, UNNAMED_COUNTY, replaced, successors
from countycast.core.ledger import Kind, Ledger
from countycast.employment.sectors import Sectors, sector_names, sector_of, up_to_base
from countycast.employment.tables import ALL_INDUSTRIES, ALL_OWNERSHIPS, ANNUAL, SUPERSECTORS

_COUNTY_YEAR = ["geoid", "year"]
_OWNERSHIP = [*_COUNTY_YEAR, "ownership"]
_UNCLASSIFIED = "99"
_ROUNDING = 0.5  # of each cell in an annual file


def observed_employment(
    qcew: pd.DataFrame,
    counties: Sequence[str],
    quarter: str,
    sectors: Sectors,
    base_year: int,
    ledger: Ledger,
) -> pd.DataFrame:
    """Every year up to the base year; for a county with none, the first after it."""
    rows = _period(qcew, counties, quarter, ledger)
    ours = up_to_base(rows[rows["geoid"].isin(counties)], base_year)
    ledger.record(Kind.PLACE_LEFT_OUT, sorted(set(counties) - set(ours["geoid"])), "county without QCEW rows")
    unknown = rows[rows["geoid"].str[2:].eq(UNNAMED_COUNTY) & (rows["ownership"] == ALL_OWNERSHIPS)]
    unknown = unknown[unknown["year"].isin(ours["year"]) & (unknown["naics"] == ALL_INDUSTRIES)]
    ledger.record(Kind.COUNTY_UNKNOWN, unknown["geoid"], unknown["year"].astype(str), unknown["jobs"], 0)

    cells = _sector_cells(ours)
    # A county without jobs has no sector rows. Any other without them is refused when its total is compared.
    bare = ours.drop_duplicates(_COUNTY_YEAR).merge(cells[_COUNTY_YEAR].drop_duplicates(), how="left", indicator=True)
    bare = bare[bare.pop("_merge") == "left_only"].assign(naics=_UNCLASSIFIED, jobs=0.0)
    cells = _estimate_withheld(pd.concat([cells, bare], ignore_index=True), ours, rows, ledger)
    cells["sector"] = sector_of(cells["naics"], sectors)
    cells["estimated_jobs"] = cells["jobs"].where(cells["withheld"], 0)
    sums = cells.groupby([*_COUNTY_YEAR, "sector"], as_index=False)[["jobs", "estimated_jobs"]].sum()
    names = pd.DataFrame({"sector": sector_names(sectors)})
    every = ours[[*_COUNTY_YEAR, "quarter"]].drop_duplicates().merge(names, how="cross")
    return every.merge(sums, how="left").fillna({"jobs": 0, "estimated_jobs": 0})


def _period(qcew: pd.DataFrame, counties: Sequence[str], quarter: str, ledger: Ledger) -> pd.DataFrame:
    ours = qcew[qcew["geoid"].isin(counties)]
    have = sorted(ours["quarter"].unique())
    if not have:
        _refuse_other_lines(set(qcew["geoid"]), counties)
        raise InputError(
            f"qcew has no rows for the counties {some(counties)}. Add their files; a state's is not enough."
        )
    if quarter not in have:
        if ANNUAL not in have:
            raise InputError(f"qcew has only the quarters {some(have)}. Set [employment] quarter to one, or add files.")
        ledger.record(Kind.ANNUAL_FOR_QUARTER, cell=f"quarter {quarter}")
        quarter = ANNUAL
    skipped = sorted(set(ours["year"]) - set(ours.loc[ours["quarter"] == quarter, "year"]))
    ledger.record(Kind.QUARTER_ABSENT, cell=[str(year) for year in skipped])
    return qcew[qcew["quarter"] == quarter]


def _refuse_other_lines(given: set[str], counties: Sequence[str]) -> None:
    """More files would not help where the two are on either side of a redrawing."""
    for old, new, has_old, has_new in (
        (given, set(counties), "qcew", "the project"),
        (set(counties), given, "the project", "qcew"),
    ):
        if retired := sorted(replaced(old, new)):
            heirs = sorted(successors(retired) & new)
            state, kind = STATE_NAMES[retired[0][:2]], "planning regions" if retired[0][:2] == "09" else "new counties"
            raise InputError(
                f"{has_old} has {state}'s old counties ({some(retired)}), and {has_new} its {kind} ({some(heirs)}). "
                "Their lines differ, so jobs cannot be recoded. Give QCEW for a year that has the project's counties, "
                "or a plain table of their jobs, or add block_jobs and census_blocks."
            )


def _sector_cells(rows: pd.DataFrame) -> pd.DataFrame:
    """Ownership by sector. A plain table's sector rows of all ownerships serve where those are absent."""
    cells = rows[rows["naics"] != ALL_INDUSTRIES]
    by_ownership = (cells["ownership"] != ALL_OWNERSHIPS).groupby([cells["geoid"], cells["year"]]).transform("any")
    return cells[(cells["ownership"] != ALL_OWNERSHIPS) | ~by_ownership].reset_index(drop=True)


def _expected_jobs(cells: pd.DataFrame, everywhere: pd.DataFrame) -> pd.Series:
    """Establishments times the mean size of published ones: of the same state, ownership and sector, or broader."""
    known = everywhere[(everywhere["naics"] != ALL_INDUSTRIES) & everywhere["jobs"].notna()]
    known = known[known["establishments"] > 0].assign(state=lambda rows: rows["geoid"].str[:2])
    cells = cells.assign(state=cells["geoid"].str[:2])
    size = pd.Series(np.nan, cells.index)
    for source, by in (
        (known[known["geoid"].str.len() == 2], ["state", "year", "ownership", "naics"]),
        (known, ["ownership", "naics"]),
        (known, ["naics"]),
        (known, ["state"]),
    ):
        sums = source.groupby(by)[["jobs", "establishments"]].sum()
        size = size.fillna(cells.join((sums["jobs"] / sums["establishments"]).rename("size"), on=by)["size"])
    # A withheld cell is not empty, whatever its rounded count of establishments.
    return cells["establishments"].fillna(1).clip(lower=0.5) * size.fillna(1).clip(lower=1)


def _estimate_withheld(
    cells: pd.DataFrame, rows: pd.DataFrame, everywhere: pd.DataFrame, ledger: Ledger
) -> pd.DataFrame:
    """From the narrowest published total outward, what its known cells leave is shared among its withheld ones."""
    totals = rows[rows["naics"] == ALL_INDUSTRIES].set_index(_OWNERSHIP)["jobs"]
    county_totals = totals[totals.index.get_level_values("ownership") == ALL_OWNERSHIPS].droplevel("ownership").dropna()
    cells = cells.join(totals.rename("ownership_jobs"), on=_OWNERSHIP)
    cells = cells.join(county_totals.rename("county_jobs"), on=_COUNTY_YEAR)
    cells["supersector"] = cells["naics"].map(SUPERSECTORS)
    cells["domain"] = cells["supersector"].str[:3]
    cells["withheld"] = cells["jobs"].isna()

    expected = _expected_jobs(cells, everywhere)
    for total, by in (
        ("supersector_jobs", [*_OWNERSHIP, "supersector"]),
        ("domain_jobs", [*_OWNERSHIP, "domain"]),
        ("ownership_jobs", _OWNERSHIP),
        ("county_jobs", _COUNTY_YEAR),
    ):
        group = cells.groupby(by).ngroup()
        left = (cells[total] - cells["jobs"].groupby(group).transform("sum")).clip(lower=0)
        weight = expected.where(cells["jobs"].isna(), 0)
        cells["jobs"] = cells["jobs"].fillna(left * weight / weight.groupby(group).transform("sum"))
    cells["jobs"] = cells["jobs"].fillna(expected)
    cells["jobs"] *= _factor_to_totals(cells, county_totals, ledger)

    estimated = cells[cells["withheld"]]
    where = (
        estimated["year"].astype(str)
        + ", ownership "
        + estimated["ownership"].astype(str)
        + ", NAICS "
        + estimated["naics"]
    )
    ledger.record(Kind.JOBS_ESTIMATED, estimated["geoid"], where, after=estimated["jobs"])
    return cells


def _factor_to_totals(cells: pd.DataFrame, county_totals: pd.Series, ledger: Ledger) -> pd.Series:
    """What closes the rounding gap between a county's cells and its total. A larger gap means missing rows."""
    counties = cells.groupby(_COUNTY_YEAR)["jobs"].agg(["sum", "size"])
    counties = counties.assign(total=county_totals).reset_index()
    gap = (counties["sum"] - counties["total"]).abs()
    empty = (counties["sum"] == 0) & (counties["total"] != 0)
    for county in counties[empty | (gap > _ROUNDING * (counties["size"] + 1))].head(1).to_dict("records"):
        total = "withheld" if pd.isna(county["total"]) else f"{county['total']:,.0f}"
        raise InputError(
            f"qcew: the sectors of county {county['geoid']} add to {county['sum']:,.0f} jobs in {county['year']}, but "
            f"its total is {total}. Give every NAICS sector of every ownership."
        )
    for kind, which in ((Kind.NO_JOB_TOTAL, counties["total"].isna()), (Kind.SCALED_TO_PARENT, gap > 1e-6)):
        found = counties[which]
        ledger.record(kind, found["geoid"], found["year"].astype(str), found["sum"], found["total"])
    counties["factor"] = ratio(counties["total"].fillna(counties["sum"]), counties["sum"], 1)
    return cells[_COUNTY_YEAR].merge(counties, how="left")["factor"]
