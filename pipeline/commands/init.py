"""`countycast init`: a commented project for one state."""

import shlex
from pathlib import Path

from countycast.core.errors import InputError
from countycast.core.geography import STATE_FIPS, STATE_NAMES, STATE_POSTAL
from countycast.fetch.waiting import MARK
from pipeline.contact import ask_contact, checked_contact
from pipeline.projects import PROJECT_FILE
from pipeline.terminal import say

_TEMPLATE = """\
# Paths are relative to this file. `countycast fetch` downloads the files that are not commented out.
name = "{name}"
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
{zone_inputs}# boundaries = "data/cb_*_500k.zip"    {mark} once it has outlines for the maps
# Optional: exports from CDC WONDER sharpen births and deaths. `countycast fetch` prints the queries.
# births = "data/births_*"
# deaths = "data/deaths_*"
# For [ages] and [races], below.
# single_ages = "data/cc-est*-syasex-{fips}.csv"
# race_population = "data/cc-est*-alldata-{fips}.csv"

[counties]
method = "calibrated"    # or "maine-2021", which needs births, deaths and migration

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
# To hold a town within a floor or a ceiling, add the input town_limits. To build on an adopted forecast:
# [given]
# county_totals = "adopted.csv"

{zone_sections}[refresh]
schedule = "0 6 * * 1"    # while `countycast ui` runs, look for a new vintage on Mondays at 06:00 UTC
warn_percent = 5          # warn when a new release moves a county by more than this
{contact}"""
_ZONE_INPUTS = """\
census_blocks = "data/{code}2020.pl.zip"
block_jobs = "data/{code}_wac_S000_JT00_*.csv.gz"    # LODES, which also gives counties' jobs until there is QCEW
# qcew = "data/bls_qcew_*.zip"    {mark} once it has the files
"""
_ZONE_SECTIONS = """\
[households]

[employment]
# To group jobs as your travel model does, list each sector's NAICS codes. The rest are `residual`.
# sectors = { retail = ["44-45"], office = ["51", "52", "53", "54", "55"] }

[taz]
# Or "tracts". For polygons of your own, write "boundaries", and name their file under that role.
zones = "block-groups"

"""
_NO_ZONE_SECTIONS = (
    "# For households, jobs and traffic analysis zones, start a project with `countycast init --zones`.\n\n"
)
_CONTACT_NOTE = "    # your own email address, sent only with requests for BLS's QCEW; if empty, it is skipped\n"


def main(folder: Path, state: str, zones: bool = False, contact: str | None = None) -> None:
    fips, file = _fips(state), folder / PROJECT_FILE
    if file.exists():
        raise InputError(f"{file} already exists, and was left as it is. Choose another folder.")
    if contact is not None and not zones:
        raise InputError("--contact is for the job figures that --zones sets up. Add --zones, or leave it out.")
    if zones:
        contact = ask_contact() if contact is None else checked_contact(contact)
    postal = STATE_POSTAL[fips]
    text = _TEMPLATE.format(
        name=f"{STATE_NAMES[fips]} counties{', towns and zones' if zones else ' and towns'}",
        postal=postal,
        fips=fips,
        short=int(fips),
        mark=MARK,
        zone_inputs=_ZONE_INPUTS.format(code=postal.lower(), mark=MARK) * zones,
        zone_sections=_ZONE_SECTIONS if zones else _NO_ZONE_SECTIONS,
        contact=f'{"# " * (contact is None)}contact = "{contact or ""}"{_CONTACT_NOTE}' * zones,
    )
    folder.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")
    place, out = shlex.quote(str(folder)), shlex.quote(str(folder / "out"))
    export = shlex.quote("zones.csv" if zones else f"{folder.resolve().name}.xlsx")
    steps = [f"fetch {place}", f"run {place} --out {out}", f"export {out} --to {export}", f"verify {out}"]
    say(f"Wrote {file}. Next:" + "".join(f"\n  countycast {step}" for step in steps))
    if zones and not contact:
        say("County jobs will come from LODES. For QCEW's, which are newer, give fetch your email with --contact.")


def _fips(state: str) -> str:
    names = {name.upper(): fips for fips, name in STATE_NAMES.items()}
    words = " ".join(state.upper().replace("_", " ").replace("-", " ").split())
    fips = (STATE_FIPS | names).get(words, words.zfill(2))
    if fips not in STATE_POSTAL or fips == STATE_FIPS["PR"]:
        raise InputError(
            f'"{state}" is not one of the 50 states or DC. Use its name, or a postal or FIPS code, such as ME or 23.'
        )
    return fips
