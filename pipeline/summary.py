"""What `run` prints about a new release."""

from pathlib import Path

import pandas as pd

from countycast.core.geography import STATE_POSTAL
from countycast.core.years import round_years
from countycast.release.diff import large_moves, with_population
from countycast.release.manifest import intact_manifest
from countycast.release.stored import Release
from countycast.report.page import REPORT
from countycast.report.warnings import NAMED, notices
from pipeline.terminal import many, print_grid, say, warn

_MOST_STATES = 6
_MOST_PLACES = 2
# Label, table, column, and the key that counts its places.
_RESULTS = (
    ("Population", "county_totals", "population", "geoid", ("county", "counties")),
    ("Population", "town_totals", "population", "geoid", ("town", "towns")),
    ("Population", "place_totals", "population", "geoid", ("city", "cities")),
    ("Population", "taz_population", "population", "taz", ("TAZ", "TAZs")),
    ("Households", "county_households", "households", "geoid", ("county", "counties")),
    ("Households", "town_households", "households", "geoid", ("town", "towns")),
    ("Households", "taz_households", "households", "taz", ("TAZ", "TAZs")),
    ("Jobs", "county_employment", "jobs", "geoid", ("county", "counties")),
    ("Jobs", "town_employment", "jobs", "geoid", ("town", "towns")),
    ("Jobs", "town_job_totals", "jobs", "geoid", ("town", "towns")),
    ("Jobs", "taz_employment", "jobs", "taz", ("TAZ", "TAZs")),
)


def summarise(release: Path, before: Path, warn_percent: float) -> None:
    stored = Release(release)
    manifest, table = stored.manifest, stored.table
    rows = {}
    for label, name, column, key, words in _RESULTS:
        if name in manifest["tables"] and len(frame := with_population(table(name))):
            rows[f"{label}, {many(frame[key].nunique(), *words)}"] = frame.groupby("year")[column].sum()
            if name == "county_totals" and 1 < frame["geoid"].str[:2].nunique() <= _MOST_STATES:
                states = frame.groupby([frame["geoid"].str[:2], "year"])[column].sum().unstack()
                rows |= {f"  {STATE_POSTAL.get(state, f'state {state}')}": years for state, years in states.iterrows()}
    say()
    if rows:
        _print_results(pd.DataFrame(rows).T)
    if "county_scenarios" in manifest["tables"]:
        sums = table("county_scenarios").groupby(["scenario", "year"])["population"].sum().unstack()
        _print_results(sums.sort_values(sums.columns[-1], ascending=False).rename(index="Scenario {}".format))

    checks, adjustments = table("checks"), table("adjustments")
    checked = f"Checks: {checks['success'].sum():,} passed, {many((~checks['success']).sum(), 'warning')}."
    say(f"{checked} Adjustments: {len(adjustments):,}{', summed up in the report' * bool(len(adjustments))}.")
    found = notices({"checks": checks, "adjustments": adjustments} | {n: table(n) for n in NAMED if n in stored})
    for notice in found:
        warn(notice.finding(_MOST_PLACES), notice.remedy)
    if any(len(notice.cases) > _MOST_PLACES for notice in found):
        say("  The workbook's Warnings sheet lists every place: see countycast export.")
    if intact_manifest(before) and (moved := large_moves(Release(before), stored, warn_percent)):
        warn(f"{moved} To see why, run countycast diff on the two releases.")
    say(f"\nPublished {many(len(manifest['tables']), 'table')} to {release}")
    if stored.restricted:
        say(f"Confidential job tables are apart, in {release.parent.parent / 'restricted' / release.name}")
    say(f"Read the report: {release.parent.parent / 'current' / REPORT}")


def _print_results(results: pd.DataFrame) -> None:
    print_grid("", results[round_years(list(results.columns))].map("{:,.0f}".format))
