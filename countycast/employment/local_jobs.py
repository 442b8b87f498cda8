"""County jobs shared out to zones and towns, sector by sector."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from countycast.core.allocator import Family, Values, Weights, allocate, scale_to
from countycast.core.cohorts import ratio
from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.employment.sectors import (
    all_jobs,
    by_year_and_sector,
    fill_from_totals,
    job_rows,
    nearest_year,
    require_known_sectors,
)
from countycast.towns.zones import families, require_same_towns, require_some_zones, zone_counties, zones_of


def _base_jobs(rows: pd.DataFrame, key: str, source: str, county: pd.DataFrame, family: Family) -> pd.DataFrame:
    """One year's observed jobs as [child, sector], scaled to the county's base year."""
    base, year = county.iloc[0], rows["year"].iloc[0]
    require_known_sectors(rows, source, list(base.index), "county_employment")
    observed = rows.pivot(index=key, columns="sector", values="jobs").reindex(family.children)
    stated = observed[ALL_SECTORS].notna() if ALL_SECTORS in observed else pd.Series(False, observed.index)
    withheld = rows[rows["jobs"].isna() & ~rows[key].map(stated)]
    if len(withheld):
        raise InputError(
            f"{source}: the jobs of {key} {withheld[key].iloc[0]}, sector {withheld['sector'].iloc[0]}, are "
            f'withheld in {year}, which is never read as zero. Give an estimate, or its "{ALL_SECTORS}" row.'
        )
    everything = all_jobs(observed)
    filled = fill_from_totals(observed, base, source, family.at(year))
    scaled = {
        sector: scale_to(
            base[sector],
            [Weights("base jobs", filled[sector]), Weights("all jobs", everything)],
            family.at(f"{year} to {base.name}" if year != base.name else year, sector),
        )
        for sector in base.index
    }
    return pd.DataFrame(scaled, observed.index)


def _nearest(rows: pd.DataFrame, county: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["year"] == nearest_year(rows["year"], county.index[0])]


def town_base_jobs(
    sources: Mapping[str, pd.DataFrame],
    county_employment: pd.DataFrame,
    town_totals: pd.DataFrame | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """For the counties that `sources` cover. Each is towns' jobs under its role's name, and no two share a county."""
    counties, bases = dict(list(county_employment.groupby("geoid"))), []
    by_county = [
        (role, geoid, rows) for role, jobs in sources.items() for geoid, rows in jobs.groupby(jobs["geoid"].str[:5])
    ]
    for role, geoid, rows in by_county:
        if geoid not in counties:
            ledger.record(Kind.PLACE_LEFT_OUT, geoid, "town jobs of a county without county_employment")
            continue
        county = by_year_and_sector(counties[geoid])
        latest = _nearest(rows, county)
        towns = pd.Index(sorted(latest["geoid"].unique()), name="geoid")
        known, source = rows["geoid"], role
        if town_totals is not None and (listed := town_totals["geoid"].str.startswith(geoid)).any():
            known, source = town_totals["geoid"][listed], "town_totals"
        require_same_towns(pd.Index(known.unique()), source, towns, f"{role} for {latest['year'].iloc[0]}")
        bases.append(_base_jobs(latest, "geoid", role, county, Family(ledger, geoid, "town", towns)))
    if not bases:
        raise InputError(f"no town in {' or '.join(sources)} lies in a county of county_employment. Correct the codes.")
    return pd.concat(bases).rename_axis(columns="sector").stack().reset_index(name="jobs")


def _towns_of(town_base_jobs: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """Each county's base jobs as [town, sector]."""
    if town_base_jobs is None:
        return {}
    wide = town_base_jobs.pivot(index="geoid", columns="sector", values="jobs")
    return dict(list(wide.groupby(wide.index.str[:5])))


def _share_change(
    base: pd.DataFrame, parent: pd.DataFrame, family: Family, yearly_change: pd.DataFrame | None = None
) -> pd.DataFrame:
    values: dict[tuple[int, str], Values] = {}
    everything = Weights("all jobs", base.sum(axis=1))
    for sector in parent.columns:
        for year in parent.index:
            preferences = [Weights("base jobs", base[sector]), everything]
            if yearly_change is not None:
                preferences.insert(0, Weights("past change", yearly_change[sector] * (year - parent.index[0]), True))
            values[year, sector] = allocate(
                base[sector], parent.loc[year, sector], preferences, family.at(year, sector)
            )
    return job_rows(values, base.index)


def _yearly_change(
    rows: pd.DataFrame, county: pd.DataFrame, history: Sequence[int] | None, zones: pd.Index
) -> pd.DataFrame | None:
    """Each zone's absolute change a year, as [zone, sector], or None without a history."""
    if rows.empty:
        return None
    first, last = history or (rows["year"].min(), nearest_year(rows["year"], county.index[0]))
    if first == last:
        return None
    base = county.iloc[0]
    require_known_sectors(rows, "zone_jobs", list(base.index), "county_employment")
    ends = []
    for year in (first, last):
        wide = rows[rows["year"] == year].pivot(index="zone", columns="sector", values="jobs")
        if len(absent := zones.difference(wide.index)):
            raise InputError(f"zone_jobs lacks zone {some(absent)} in {year}. Add it, or change [employment] history.")
        ends.append(wide.reindex(zones))
    listed = [name for name in base.index if name != ALL_SECTORS and any(name in end for end in ends)]
    change = ends[1].reindex(columns=listed) - ends[0].reindex(columns=listed)
    for sector in change.columns[change.isna().any()]:
        absent = zones[change[sector].isna()]
        raise InputError(f"zone_jobs lacks {sector} for zone {some(absent)} in {first} or {last}. Add the rows.")
    # What the totals leave serves the other sectors, in proportion to their size.
    left, others = all_jobs(ends[1]) - all_jobs(ends[0]) - change.sum(axis=1), base.drop(listed)
    for sector, jobs in others.items():
        change[sector] = left.round(9) * ratio(jobs, others.sum(), 1)
    return change / (last - first)


def zone_employment(
    county_employment: pd.DataFrame,
    town_zones: pd.DataFrame,
    town_base_jobs: pd.DataFrame | None,
    zone_jobs: pd.DataFrame | None,
    history: Sequence[int] | None,
    ledger: Ledger,
    own_counties: Collection[str],
) -> pd.DataFrame:
    """By each zone's share of absolute change over the history; without one, by base share.

    Zones start from their towns in `own_counties`, those of `town_jobs`. Elsewhere `zone_jobs` wins over blocks.
    """
    county_of, towns = zone_counties(town_zones), _towns_of(town_base_jobs)
    if zone_jobs is None:
        zone_jobs = pd.DataFrame(columns=["zone", "year", "sector", "jobs"])
    if unknown := sorted(set(zone_jobs["zone"]) - set(county_of.index)):
        raise InputError(
            f"zone_jobs: zone {some(unknown)} is not in town_zones, or is outside `states`. Correct or remove it."
        )

    projected = [pd.DataFrame()]
    for geoid, jobs in county_employment[county_employment["geoid"].isin(county_of)].groupby("geoid"):
        county, zones = by_year_and_sector(jobs), county_of.index[county_of == geoid]
        family, rows = Family(ledger, geoid, "zone", zones), zone_jobs[zone_jobs["zone"].isin(zones)]
        if geoid in towns and (geoid in own_counties or rows.empty):
            base = towns[geoid].groupby(zones_of(towns[geoid].index, town_zones, "town_jobs")).sum()
        elif len(rows):
            latest = _nearest(rows, county)
            if len(absent := zones.difference(latest["zone"])):
                raise InputError(f"zone_jobs lacks zone {some(absent)} in {latest['year'].iloc[0]}. Add it.")
            base = _base_jobs(latest, "zone", "zone_jobs", county, family)
        else:
            ledger.record(Kind.PLACE_LEFT_OUT, geoid, "zones without town_jobs or zone_jobs")
            continue
        change = _yearly_change(rows, county, history, zones)
        basis = "the jobs that they have" if change is None else "their past change"
        ledger.describe(f"Each sector's change is shared among zones by {basis}.")
        if change is None:
            family.record(Kind.WEIGHTS_FALLBACK, "zones by base jobs, for want of a history")
        projected.append(_share_change(base, county, family, change))
    return require_some_zones(pd.concat(projected), "county_employment")


def town_employment(
    county_employment: pd.DataFrame,
    town_base_jobs: pd.DataFrame,
    town_zones: pd.DataFrame | None,
    zone_employment: pd.DataFrame | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """By each town's share of the base jobs of its zone, or of its county where it has no zones."""
    ledger.describe("Each sector's change is shared among towns by the jobs that they have.")
    of_zone = {} if zone_employment is None else dict(list(zone_employment.groupby("zone")))
    counties, projected = county_employment.groupby("geoid"), []
    for geoid, base in _towns_of(town_base_jobs).items():
        for zone, towns, family in families(geoid, base, town_zones, "town_jobs", ledger):
            parent = counties.get_group(geoid) if zone is None else of_zone[zone]
            projected.append(_share_change(towns, by_year_and_sector(parent), family))
    return pd.concat(projected)
