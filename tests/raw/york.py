"""What the York County study printed; see raw/york-2035/project.toml for its credit."""

import pandas as pd
import pytest

from tests.support import ROOT, pick

PRINTED = (
    pd.read_csv(ROOT / "raw" / "york-2035" / "printed_2035.csv", dtype={"geoid": str}).set_index("geoid").sort_index()
)


def assert_reproduces_the_study(tables):
    assert len(PRINTED) == 29
    assert pick(tables["town_totals"], year=2035)["population"].round().tolist() == PRINTED["population"].tolist()
    housed = pick(tables["town_households"], year=2035)["household_population"].tolist()
    assert housed == pytest.approx(PRINTED["household_population"].tolist(), rel=0.005)
    # The report's stated rule on its printed totals, worked out independently. Its own Table 5 differs.
    jobs = tables["zone_employment"].pivot(index="zone", columns="year", values="jobs")
    growth = {"Border": 2910, "Central": 2166, "Coastal": 7011, "Lakes": 694, "Portland": 7754}
    assert (jobs[2035] - jobs[2010]).round().to_dict() == growth
