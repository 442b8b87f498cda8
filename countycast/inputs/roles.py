"""Reading the files of an input role, or of a given table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import pandas as pd

from countycast.core.declaration import OLDEST, Table, fills_groups
from countycast.core.errors import InputError, some
from countycast.core.geography import connecticut_recodes
from countycast.core.keys import kept
from countycast.core.ledger import Kind, Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.files.archives import reporting_damage
from countycast.files.layout import Layout, Part, Source, headers
from countycast.files.opener import open_sheets
from countycast.files.paths import InputFile
from countycast.households.tables import BLOCK
from countycast.inputs.age_groups import fold_ages
from countycast.inputs.merge import later_wins, latest_lists, refuse_repeats
from countycast.inputs.plain import plain_layouts, required_columns
from countycast.inputs.recoding import gather_mergers, recode
from countycast.inputs.subtotals import states_by_own_code, without_totals
from countycast.inputs.taz_numbers import distinct_tazs
from countycast.inputs.town_names import code_towns
from countycast.inputs.wrong_file import what_it_is, what_the_file_is
from countycast.rates.roles import BIRTHS, COMPONENTS, DEATHS, MIGRATION, POPULATION_ESTIMATES
from countycast.sources import (
    acs,
    census_ages,
    census_counties,
    census_nation,
    census_races,
    census_towns,
    census_workbooks,
    dp1,
    ipeds,
    lodes,
    qcew,
    redistricting,
)
from countycast.sources.boundaries import read_boundaries
from countycast.sources.wonder import wonder_layout
from countycast.towns.tables import NAMED, TOWN_POPULATION

AGENCY_LAYOUTS: dict[str, Sequence[Layout]] = {
    "population": census_counties.POPULATION_LAYOUTS,
    "single_ages": census_ages.LAYOUTS,
    "race_population": census_races.LAYOUTS,
    "components": census_counties.COMPONENTS_LAYOUTS,
    "national_projection": [census_nation.PROJECTION_LAYOUT],
    "births": [wonder_layout(BIRTHS)],
    "deaths": [wonder_layout(DEATHS)],
    "migration": [acs.MOBILITY_LAYOUT],
    "college": ipeds.LAYOUTS,
    "town_population": [census_towns.SUB_EST, census_towns.WORKBOOK],
    "households": [dp1.DP1_LAYOUT],
    "census_blocks": redistricting.LAYOUTS,
    "block_jobs": [lodes.LAYOUT],
    "qcew": [qcew.QCEW_LAYOUT],
    "land_area": [census_counties.GAZETTEER_LAYOUT],
    "scenarios": census_nation.SERIES_LAYOUTS,
    "original_scenarios": census_nation.SERIES_LAYOUTS,
}
# Roles whose files make sense only together.
_LINKS: dict[str, Callable[[list[Part], Ledger], list[Part]]] = {
    "components": census_workbooks.code_counties,
    "college": ipeds.join_tables,
    "census_blocks": redistricting.join_segments,
    "block_jobs": lodes.latest_editions,
    "qcew": qcew.attach_subtotals,
}
# Other states' rows make up the nation's fallback rates.
_KEEP_ALL_STATES = (BIRTHS, DEATHS, MIGRATION)


def read_table(
    table: Table,
    files: Sequence[InputFile],
    ledger: Ledger,
    recodes: Mapping[str, str] | None = None,
    states: Sequence[str] | None = None,
    towns: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The tidy table that the files amount to. Where two cover the same cell, the later wins.

    `towns` is `town_population`, which has the codes of any towns that the files only name.
    """
    recodes = dict(recodes or {})
    if towns is not None:
        recodes = connecticut_towns(towns) | recodes
    if table is BOUNDARIES:
        describe = partial(what_the_file_is, table=table, agency_layouts=AGENCY_LAYOUTS)
        return read_boundaries(files, ledger, recodes, states, describe)
    parts = [part for file in files for part in _read_file(table, file, states, ledger)]
    if table.name in _LINKS:
        parts = _LINKS[table.name](parts, ledger)
    if table is TOWN_POPULATION and (coded := [part.frame for part in parts if NAMED[0] not in part.frame]):
        towns = pd.concat(coded)
        recodes = connecticut_towns(towns) | recodes
    parts = code_towns(parts, towns, recodes, ledger, may_drop=table is TOWN_POPULATION)
    parts = [part._replace(frame=_tidy(part, table, states, ledger)) for part in parts]
    parts = gather_mergers(parts, table, recodes, ledger)
    tidy = [part._replace(frame=recode(part.frame, table, recodes, part.name, ledger)) for part in parts]
    if table is TOWN_POPULATION:
        tidy = latest_lists(tidy, lambda part: part.layout is census_towns.SUB_EST, ledger)
    frame = later_wins(tidy, table, ledger)
    if any(part.layout not in AGENCY_LAYOUTS.get(table.name, ()) for part in tidy):  # agencies mark their totals
        frame = distinct_tazs(without_totals(frame, table, ledger), table, ledger)
    names = some(file.label for file in files)
    if "age_from" in table.names and len(tidy) > 1:  # one file may hold the infants that another lacks
        whole = fills_groups(frame)
        pieces = fold_ages(frame[~whole], table, f"{names}, joined row")
        frame = pd.concat([pieces, frame[whole]]).drop_duplicates(table.key, keep="last")
    ours = frame["geoid"].str[:2].isin(states) if states and table is POPULATION_ESTIMATES else None
    if (frame.empty or (ours is not None and not ours.any())) and not table.may_be_empty:
        where = f" for the states {some(states)}. Check `states`, and" if states else ". Check"
        raise InputError(f"{names}: there are no rows of {table.name}{where} that these are the right files.")
    return table.conform(frame)


def connecticut_towns(towns: pd.DataFrame) -> dict[str, str]:
    """Every table follows the set of counties that the latest town estimates use."""
    ours = towns[towns["geoid"].str.startswith("09")]
    codes = (ours.sort_values("year", kind="stable") if len(ours) else ours)["geoid"]
    return connecticut_recodes(codes[~codes.str[5:].duplicated(keep="last")])


def _tidy(part: Part, table: Table, states: Sequence[str] | None, ledger: Ledger) -> pd.DataFrame:
    part = part._replace(frame=states_by_own_code(part.frame, table, ledger))
    refuse_repeats(part, table)
    frame = part.frame
    frame = frame.assign(**{c.name: c.default for c in table.columns if c.default is not None and c.name not in frame})
    if states and BLOCK in table.keys:
        frame = kept(frame, frame["block"].str[:2].isin(states))
    if states and "geoid" in frame and table is not COMPONENTS:  # the other states' counties give the nation's trend
        keep = frame["geoid"].isna() | frame["geoid"].astype("str").str[:2].isin(states)
        if table in _KEEP_ALL_STATES:
            keep |= frame["geoid"].str.len() == 2
        others, frame = kept(frame, ~keep), kept(frame, keep)
        if table is POPULATION_ESTIMATES and len(others):
            return pd.concat([fold_ages(frame, table, f"{part.name}, {part.unit}"), _county_totals(others)])
    return fold_ages(frame, table, f"{part.name}, {part.unit}") if "age_from" in frame else frame


def _county_totals(population: pd.DataFrame) -> pd.DataFrame:
    """Other states' counties are kept as totals alone, which give the nation's trend."""
    split = population["sex"].notna() & ((population["age_from"] > 0) | (population["age_to"] < OLDEST))
    by = [name for name in ("geoid", "year", "series") if name in population]
    sums = kept(population, split).groupby(by, as_index=False, dropna=False)["population"].sum()
    sums = sums[sums["geoid"].str.len() == 5].drop_duplicates(["geoid", "year"])
    return sums.assign(sex=pd.Series(None, sums.index, "str"), age=pd.Series(pd.NA, sums.index, "Int64"))


def _read_file(table: Table, file: InputFile, states: Sequence[str] | None, ledger: Ledger) -> Iterator[Part]:
    named_series = [census_nation.NAMED_SERIES_LAYOUT] if file.scenario else []
    layouts = [*AGENCY_LAYOUTS.get(table.name, ()), *named_series, *plain_layouts(table)]
    recognised = False
    skipped = {}
    for sheet in open_sheets(file.path, file.label):
        with reporting_damage(sheet.name):
            for delimiter, line, header in headers(sheet):
                if layout := next((layout for layout in layouts if layout.recognises(header)), None):
                    source = Source(sheet, delimiter, line, header, file.vintage, states, ledger, file.scenario)
                    if sheet.frame is None and next(source.rows(), None) is None:
                        raise InputError(f"{sheet.name}: there is a header but no rows. Download or save it again.")
                    yield Part(sheet.name, sheet.unit, layout, layout.read(source))
                    recognised = True
                    break
            else:
                skipped[sheet.name] = what_it_is(sheet, table, AGENCY_LAYOUTS)
    if not recognised:
        expected = [layout.name for layout in layouts if layout.name]
        raise InputError(
            f"{file.label}: this is not a file of {table.name}: {next(iter(skipped.values()), 'it is empty')}.\n"
            f"Give {' or '.join(expected)} with the columns {', '.join(required_columns(table))}."
        )
    ledger.record(Kind.PART_SKIPPED, cell=list(skipped))
