"""Census blocks from the 2020 redistricting file, and their jobs from LODES."""

from countycast.core.geography import STATE_NAMES, STATE_POSTAL
from countycast.fetch.folder import Failures, Tell, Wanted, download_newest, patterns_for
from countycast.project.model import Project

_REDISTRICTING = "programs-surveys/decennial/2020/data/01-Redistricting_File--PL_94-171"
_FIRST_LODES = 2002


def fetch_blocks(project: Project, year: int, tell: Tell) -> Failures:
    """Those that [inputs] asks for. LODES is of the newest year up to `year`: some states lag by many."""
    failed: Failures = {}
    for state in project.states or ():
        name, code = STATE_NAMES[state].replace(" ", "_"), STATE_POSTAL[state].lower()
        blocks = [Wanted("census_blocks", f"{_REDISTRICTING}/{name}/{code}2020.pl.zip")]
        jobs = [
            Wanted("block_jobs", f"data/lodes/LODES8/{code}/wac/{code}_wac_S000_JT00_{edition}.csv.gz", "lodes_url")
            for edition in range(year, _FIRST_LODES - 1, -1)
        ]
        for editions in (blocks, jobs):
            failed |= download_newest([file for file in editions if patterns_for(file, project)], project, tell)
    return failed
