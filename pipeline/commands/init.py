"""`countycast init`: a commented project for one state."""

import shlex
from pathlib import Path

from countycast.core.errors import InputError
from countycast.core.geography import STATE_FIPS, STATE_POSTAL
from pipeline.projects import PROJECT_FILE
from pipeline.terminal import say

_TEMPLATE = """\
# Paths are relative to this file. `countycast fetch` downloads the files that are not commented out.
name = "{postal} counties and towns"
states = ["{postal}"]
base_year = "latest"    # the last year of the estimates, so that a new vintage moves the projection forward
end_year = 2050
years = "annual"        # or a list, such as [2030, 2040, 2050]

[inputs]
# Where files overlap, the later name wins, so old vintages can stay.
population = "data/cc-est*-agesex-{fips}.csv"
components = "data/co-est*-alldata.csv"    # three vintages, which give every year since 2000
national_projection = "data/np2023_d1_mid.csv"
town_population = "data/sub-est*_{short}.csv"
# Optional: exports from CDC WONDER sharpen births and deaths. `countycast fetch` prints the queries.
# births = "data/births_*"
# deaths = "data/deaths_*"
# For [ages] and [races], below.
# single_ages = "data/cc-est*-syasex-{fips}.csv"
# race_population = "data/cc-est*-alldata-{fips}.csv"

[counties]
method = "calibrated"

# For a what-if, uncomment and change these.
# [counties.assumptions]
# fertility = 1.1                 # times today's rates
# mortality_improvement = 0.01    # a yearly fall in death rates; they fall by default, and this replaces that path
# net_migration = 5000            # people a year

# For single years of age (school ages, 18 and over) or for race, uncomment the section and its input, and fetch again.
# [ages]
# [races]

[towns]
method = "damped-share"    # a fading part of the change in each town's share of its county

[refresh]
schedule = "0 6 * * 1"    # while `countycast ui` runs, look for a new vintage on Mondays at 06:00 UTC
warn_percent = 5          # warn when a new release moves a county by more than this
"""


def main(folder: Path, state: str) -> None:
    fips = STATE_FIPS.get(state.upper(), state.zfill(2))
    if fips not in STATE_POSTAL or fips == STATE_FIPS["PR"]:
        raise InputError(f'"{state}" is not one of the 50 states or DC. Use a postal or FIPS code, such as ME or 23.')
    file = folder / PROJECT_FILE
    if file.exists():
        raise InputError(f"{file} already exists, and was left as it is. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    file.write_text(_TEMPLATE.format(postal=STATE_POSTAL[fips], fips=fips, short=int(fips)), encoding="utf-8")
    place = shlex.quote(str(folder))
    say(f"Wrote {file}. Next:\n  countycast fetch {place}\n  countycast run {place}")
