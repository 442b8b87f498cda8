"""The ledger behind the `adjustments` table: nothing is clipped, filled in or substituted silently."""

from collections.abc import Collection
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.release_tables import ADJUSTMENTS

_WARN = True


class Adjustment(Enum):
    """What was done, and whether the user should look at it. A stage may declare its own kinds, listed in `STAGE`."""

    def __init__(self, detail: str, warning: bool = False) -> None:
        self.detail = detail
        self.warning = warning


class Kind(Adjustment):
    # Reading
    SUPERSEDED = "A later file covers the same cells and was used; before and after sum those cells."
    RECODED = "An old geoid was changed to its successor."
    LISTED_TWICE = "A renamed place is under both of its codes, and was counted once."
    MERGED_TWINS = "Places recoded to one have the same figures, and were added. If it is one place, remove one.", _WARN
    RETIRED_CODE_EMPTY = "A code that was merged into another has no figure, so the other's stands alone."
    MERGED_ACROSS_FILES = "Places recoded to one came in separate files with nothing in common, and were added.", _WARN
    COLUMN_IGNORED = "A column is not one that this role knows, and was ignored.", _WARN
    PART_SKIPPED = "A member of a zip or a sheet of a workbook has no layout of this role and was skipped."
    AGE_NOT_STATED = "Events of unstated age were left out."
    NO_FOOTER = "A WONDER export has no footer, so it is taken on trust to be unfiltered.", _WARN
    VINTAGE_UNLIKE_NAME = "The stated vintage was used, though the file's name has another year.", _WARN
    YEARS_END_EARLY = "A Census file ends before its vintage year; check that the vintage is right.", _WARN
    UNMATCHED_NAME = "A town or county is given only by name, and no file with codes has that name.", _WARN
    NO_COUNTY = "Students of a college with no county in the directory were left out."
    NO_ENROLMENT = "A college with students is absent from EF B, as many are in even years.", _WARN
    AGE_IMPUTED = "Students of unknown age were spread like their college's others, or else the whole file's."
    YEAR_LEFT_OUT = "A given table's year is not one of the project's and was left out."
    YEAR_INTERPOLATED = "A given table lacks this year, so it was interpolated between its neighbours."
    PLACE_LEFT_OUT = "A place in one input lacks the data for this stage and was left out of it.", _WARN
    INPUT_UNUSED = "An input was named, but no stage of this project uses it.", _WARN
    NOT_WHOLE_AREA = "Rows for a part of a state or county, such as its rural part, were left out.", _WARN
    TOTAL_LEFT_OUT = "A row is the total of others in its table, and was left out so that nobody counts twice.", _WARN
    TOWN_REPLACED = "A later vintage lists the county's towns without this one, so its rows were left out."
    COUNTY_AS_TOWN = "The county has no incorporated place or subdivision in the estimates, so it is its own one town."
    # Rates
    STATE_BORROWED = (
        "An input has nothing for this whole state, so borrowed or standard rates served. Add its file.",
        _WARN,
    )
    OTHER_COUNTY = "An input has rows for a county of this state that `population` lacks; they were not used."
    COUNTY_REPLACED = "A retired county was left out, because the counties that replaced it are in the base year."
    BOUNDARY_CHANGED = "The county kept its code but not its lines, so rows from across the change were not used."
    STATE_RATE = "The county's own figure is withheld or missing, so it took its state's rate."
    NATION_RATE = "County and state figures are withheld or missing, so the nation's rate was taken."
    WITHHELD_ESTIMATED = "Withheld cells of 0 to 9 were estimated; before and after are the yearly rate."
    ZERO_NOT_USED = "An input withholds counts of 1 to 9, so its zeros were estimated like them; before is how many."
    IMPOSSIBLE_RATE = "A small cohort has more events a year than people, so it borrowed a rate.", _WARN
    GROUP_SPLIT = "A count for several cohorts together was shared among them."
    SEXES_POOLED = "No input splits deaths by sex, so both sexes took the same rate.", _WARN
    NO_BIRTHS_AT_AGE = "No input has births at this age of mother, so its rate is 0."
    SCALED_TO_COMPONENTS = "A borrowed schedule was scaled to the county's total; before and after are yearly events."
    PARTIAL_WINDOW = "An input covers only some of the five years to the base year; after is how many."
    OUTSIDE_WINDOW = "An input lies wholly outside the five years to the base year and was used anyway.", _WARN
    NEAREST_YEAR = "`population` lacks a year that a denominator needs, so the nearest year served."
    PARTIAL_STATE = "`population` holds only part of a state, so the state's rates use the agency's denominators."
    SEX_SHARE_BORROWED = "The county has no split by sex of its own and took a larger area's."
    NO_SEX_TABLE = "No table splits movers by sex, so both sexes took the same rate."
    COLLEGE_CAPPED = "The college population exceeded the cohort and was cut to it."
    ENROLMENT_AS_DORMITORY = "`maine-2016` expects dormitory residents but was given IPEDS enrolment.", _WARN
    STUDENT_MOVES_CAPPED = "Students' moves exceeded the ACS flow, so fewer were taken off it."
    AT_RISK_REPLACED = "The population at risk was not positive or below the outflow; the reference population served."
    FLOWS_TRIMMED = "The outflow exceeded the population at risk; the excess came off it and off the inflow."
    MIGRATION_SCALED = "ACS flows were scaled to the net migration in `components`; before and after are people a year."
    # The method `calibrated`
    PANDEMIC_DEATHS = "Deaths of 2020 to 2022 were cut by the nation's excess in those years; after is the multiplier."
    SCALED_TO_LATEST = "Rates were scaled to the latest year of `components`; before and after are yearly events."
    OPEN_AGE_FLOORED = "The death rate at 85 and over was raised to the least that a life table can bear."
    YEAR_SET_ASIDE = "The project leaves this year out of the history."
    NO_NATION = "There is no `national_projection`, so nothing holds long-run growth to the nation's."
    NATION_TREND_ASSUMED = "No input has every county, so the nation's past trend was taken from its projection."
    IMMIGRATION_ASSUMED = (
        "`components` has no international migration for the county, so a national rate served; after is that."
    )
    NATIONAL_MORTALITY = "Every county's death rates changed as the national projection's do; after is the multiplier."
    REBASED = "A projection was scaled to start from the observed base year; before and after are its base."
    STANDARD_SCHEDULE = "There are no vital statistics, so a standard schedule served; after is its multiplier."
    SERIES_BREAK = "The series of estimates or the county's lines change in this year, so the jump is not growth."
    GROWTH_CAPPED = "One year's growth counted as 5% either way in the trend; before and after are in logs."
    SHORT_HISTORY = (
        "The county has under five years in one series. Where it has none, its state's figure served.",
        _WARN,
    )
    NATIONAL_FERTILITY = "Every county's fertility changed as the national projection's does; after is the multiplier."
    CONTROLLED = "Counties' trends were scaled to add to the state's or nation's projection."
    HELD_REDUCED = "The people held in place would have been over 90% of the county, and were cut to that."
    # Sharing out
    SCALED_TO_PARENT = "Parts were scaled to add to their parent's total."
    SCALED_FAR = "Parts were scaled by more than half to meet their parent; look for missing rows or units.", _WARN
    TOWNS_OF_OTHER_YEAR = "Town estimates lag the county's, so their latest shares stand for the base year.", _WARN
    PARTLY_BLANK = "A column of `taz` is blank for some of a town's TAZs, so it cannot weight them.", _WARN
    FLOORED = "A value would have been negative and was held at 0; the others made up the difference."
    WEIGHTS_FALLBACK = "The preferred weights are zero, unknown or used up, so the next served."
    CAPPED = "A TAZ would have passed its capacity and was held at it; the overflow went to others."
    CAPACITY_EXCEEDED = "The whole town is full, so its TAZs exceed their capacity; before is the capacity.", _WARN
    ADDITIVITY = "Trends nearly cancel or oppose the parent's change, so the additivity adjustment shared it."
    TREND_REVERSED = "The parent's change is so far from its parts' trends that some were reversed.", _WARN
    LINEAR_GROWTH = "A place grew from nobody and has no growth rate, so its past gain was extended in a line."
    LIMITED = "A town or city was held to its figure in `town_limits`."
    TOOK_UP_LIMIT = "The rest of the county took up the difference that `town_limits` made."
    LIMIT_PASSED = "A floor or agreed figure in `town_limits` is not after the base year, and was not used.", _WARN
    # Households
    COUNTY_HOUSEHOLDS = "A town had no people or households when observed, so it took its county's share or size."
    SIZE_NOT_GIVEN = "`household_size` lacks this town, so its observed size served."
    SIZE_REPLACED = "`household_size` covers the observed year and differs from the size observed then."
    SIZE_FLOORED = "A household size would have fallen below 1 and was held there."
    # Employment and TAZs
    JOBS_ESTIMATED = "BLS withheld this cell, so it was estimated from the published totals."
    NO_JOB_TOTAL = "`qcew` has no total for the county, so nothing shows that its sectors are complete.", _WARN
    COUNTY_UNKNOWN = "Jobs that BLS could not place in a county were left out."
    ANNUAL_FOR_QUARTER = "`qcew` lacks the chosen quarter, so annual means served.", _WARN
    QUARTER_ABSENT = "A year of `qcew` lacks the chosen quarter and was left out.", _WARN
    JOBS_OF_OTHER_YEAR = "The observed jobs lack the base year, so another year's stand for it.", _WARN
    NO_MIX_TREND = "`history` holds under two years of observed jobs, so the sector mix stays as it is.", _WARN
    NO_WORKING_AGES = "The project has no cohorts, so jobs move with the total population."
    PARENT_SECTOR_MIX = "Jobs known only as a total were split in the sector mix of the county, or of a TAZ's town."
    TAZ_RENUMBERED = "TAZ numbers restart in each county, so each was given its county's code, as in 23001-7.", _WARN
    TAZ_IN_TWO_COUNTIES = "A TAZ number occurs in several counties, and was taken as one zone that spans them.", _WARN
    TAZ_SPLIT = "A TAZ spans towns, so its figure was split by its parts' households, else acres, else equally."
    TAZ_WITHOUT_ROWS = "A TAZ has no rows in this input, so it starts with none."
    NO_TAZ_JOBS = "There is no `taz_jobs`, so jobs were spread over TAZs by households, else acres.", _WARN
    # Scenarios
    STATE_DENSITY = "`land_area` lacks the county, so it is ranked at its state's density; after is the area implied."
    NATION_INTERPOLATED = "A national series lacks this year, so it was interpolated between its neighbours."
    SCALED_TO_NATION = "The county projection was scaled to the reference scenario's national total."
    FAR_FROM_NATION = "The counties are over 5% from the national total that they were scaled to.", _WARN
    SCENARIO_NOT_DERIVED = "A scenario is in both `scenarios` and `original_scenarios`; the first was used."


def scaling_kind(before: float, after: float) -> Kind:
    """Scaling closes gaps between sources and years. A wide one more likely hides a fault."""
    far = max(before, after) > 1.5 * min(before, after) and abs(after - before) > 20
    return Kind.SCALED_FAR if far else Kind.SCALED_TO_PARENT


def redact(rows: pd.DataFrame, restricted: Collection[str]) -> pd.DataFrame:
    """Leaves one bare row for each kind in a restricted table. Even a place could tell where jobs were zero."""
    secret = rows["table"].isin(restricted)
    bare = rows[secret].assign(geoid="", cell="confidential", before=np.nan, after=np.nan).drop_duplicates()
    return pd.concat([rows[~secret], bare])


class Ledger:
    """Collects the adjustments made while one table is built, and the account of how it was."""

    def __init__(self, stage: str = "", table: str = "") -> None:
        self._labels = {"stage": stage, "table": table}
        self._rows: list[tuple[Any, ...]] = []
        self.account: list[str] = []

    def describe(self, sentence: str) -> None:
        """Tell the report's reader what was done. Say it where it is done, so that it is said only if it was."""
        if sentence not in self.account:
            self.account.append(sentence)

    def record(
        self, kind: Adjustment, geoid: Any = "", cell: Any = "", before: Any = np.nan, after: Any = np.nan
    ) -> None:
        """Add one row, or one for each element where arguments are sequences."""
        columns = np.broadcast_arrays(*(np.asarray(part, dtype=object) for part in (geoid, cell, before, after)))
        what = (kind.name.lower(), kind.warning, kind.detail)
        self._rows.extend(what + row for row in zip(*(column.ravel() for column in columns), strict=True))

    def frame(self) -> pd.DataFrame:
        names = ["kind", "warning", "detail", "geoid", "cell", "before", "after"]
        return ADJUSTMENTS.conform(pd.DataFrame(self._rows, columns=names).assign(**self._labels))
