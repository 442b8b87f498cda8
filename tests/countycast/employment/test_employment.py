import pandas as pd
import pytest

from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.employment.county_jobs import project_employment
from countycast.employment.observed_jobs import observed_employment
from countycast.employment.settings import Employment
from countycast.employment.tables import QCEW
from tests.support import build, cell, grid, kinds, pick, rows, write_project

CELLS = rows(
    "ownership naics jobs establishments supersector_jobs",
    [0, "10", 1000, 40, None], [1, "10", None, 1, None], [5, "10", 900, 39, None],
    [1, "31-33", None, 1, None], [5, "31-33", 300, 10, 300], [5, "44-45", 400, 10, None],
    [5, "71", None, 1, 80], [5, "72", 50, 5, 80], [5, "54", None, 3, None], [5, "23", None, 1, None],
).assign(geoid="03001", year=2020, quarter="3")  # fmt: skip
STATE = rows("naics jobs establishments", ["54", 1000, 100], ["23", 3000, 100]).assign(
    geoid="03", year=2020, quarter="3", ownership=5
)


def observe(*frames, quarter="3", sectors=None):
    ledger = Ledger()
    found = observed_employment(
        QCEW.conform(pd.concat(frames)), ["03001"], quarter, sectors or Employment().sectors, 2020, ledger
    )
    return found.set_index("sector"), ledger


def test_withheld_cells_come_from_the_narrowest_published_total():
    found, ledger = observe(CELLS, STATE)
    # Federal manufacturing is the county less the private total. Arts are their supersector less hotels.
    # The last 120 private jobs go to 3 offices of 10 and 1 builder of 30.
    assert found["jobs"].to_dict() == pytest.approx(
        {"manufacturing": 400, "recreation": 80, "residual": 60, "retail": 400, "services": 60}
    )
    assert found["estimated_jobs"].tolist() == pytest.approx([100, 30, 60, 0, 60])
    assert len(pick(ledger.frame(), kind="jobs_estimated")) == 4


def test_the_grouping_is_a_setting():
    assert observe(CELLS, sectors={"shops": ["44-45", "72"]})[0]["jobs"].to_dict() == pytest.approx(
        {"residual": 550, "shops": 450}
    )


def test_missing_sectors_are_not_passed_off_as_the_county():
    with pytest.raises(InputError, match="add to 750 jobs in 2020, but its total is 1,000"):
        observe(CELLS[CELLS["jobs"].notna()])
    assert "no_job_total" in kinds(observe(CELLS[CELLS["naics"] != "10"])[1])


def test_annual_means_stand_in_for_a_quarter_but_another_quarter_does_not():
    assert "annual_for_quarter" in kinds(observe(CELLS.assign(quarter="A"))[1])
    with pytest.raises(InputError, match="only the quarters 3"):
        observe(CELLS, quarter="1")


def test_the_total_follows_all_ages_and_the_mix_a_damped_trend_only_if_asked():
    observed = grid(year=[2018, 2019, 2020], sector=["a", "b"], geoid="03001").assign(jobs=[52, 48, 51, 49, 100, 100])
    cohorts = grid(year=[2020, 2025], sex=SEXES, age=AGES, geoid="03001", population=10.0)
    # 360 people become 396.
    cohorts["population"] += (cohorts["year"] == 2025) * cohorts["age"].map({0: 3, 40: 5, 85: 10}).fillna(0)
    totals = cohorts.groupby(["geoid", "year"], as_index=False)["population"].sum()
    held = project_employment(observed, totals, cohorts, None, Ledger())
    assert pick(held, sector="a")["jobs"].tolist() == pytest.approx([100, 110])
    found = project_employment(observed, totals, cohorts, [2010, 2020], Ledger())
    share = 0.5 - 0.01 * (0.9 + 0.81 + 0.729 + 0.6561 + 0.59049)
    assert pick(found, sector="a")["jobs"].tolist() == pytest.approx([100, 220 * share])
    assert pick(found, year=2025)["jobs"].sum() == pytest.approx(220)


def test_one_earlier_year_stands_for_the_base_with_a_warning():
    ledger, totals = Ledger(), rows("geoid year population", ["03001", 2020, 100], ["03001", 2025, 150])
    found = project_employment(rows("geoid year sector jobs", ["03001", 2018, "a", 40]), totals, None, None, ledger)
    assert found["jobs"].tolist() == [40, 60]
    assert kinds(ledger) == {"jobs_of_other_year", "no_working_ages"}


A, B, C = "0300100001", "0300100002", "0300100003"
COUNTY = grid(year=[2020, 2030], sector=["mills", "shops"], geoid="03001").assign(jobs=[400, 600, 300, 900])
TOTALS = rows("geoid jobs", [A, 50], [B, 150], [C, 300]).assign(year=2015, sector="total")
ZONES = rows("geoid zone", [A, "N"], [B, "N"], [C, "S"])
HISTORY = grid(sector=["mills", "shops"], zone=["N", "S"], year=[2010, 2020]).assign(
    jobs=[190, 160, 250, 240, 230, 240, 340, 360]
)


def share_out(folder, **inputs):
    settings = "base_year = 2020\nend_year = 2030\n[employment]"
    return build(write_project(folder, settings, inputs, {"county_employment": COUNTY}))


def test_old_totals_are_the_shares_for_every_sector(tmp_path):
    town = pick(share_out(tmp_path, town_jobs=TOTALS)["town_employment"], geoid=A)
    assert town["jobs"].tolist() == pytest.approx([40, 60, 30, 90])


def test_zones_go_by_absolute_change_and_towns_by_base_share(tmp_path):
    tables = share_out(tmp_path, town_jobs=TOTALS, town_zones=ZONES, zone_jobs=HISTORY)
    assert pick(tables["zone_employment"], zone="N", year=2030)["jobs"].tolist() == pytest.approx([160 - 75, 240 + 100])
    assert cell(tables["town_employment"], "jobs", geoid=A, year=2030, sector="shops") == pytest.approx(340 / 4)
    without_towns = share_out(tmp_path, town_zones=ZONES, zone_jobs=HISTORY)
    pd.testing.assert_frame_equal(without_towns["zone_employment"], tables["zone_employment"])


def test_zones_without_a_history_go_by_base_share(tmp_path):
    zones = share_out(tmp_path, town_jobs=TOTALS, town_zones=ZONES)["zone_employment"]
    assert pick(zones, zone="N", year=2030)["jobs"].tolist() == pytest.approx([120, 360])


def test_a_towns_withheld_sector_is_its_total_less_the_others(tmp_path):
    jobs = rows(
        "geoid sector jobs",
        [A, "mills", None],
        [A, "shops", 100],
        [B, "mills", 100],
        [B, "shops", 500],
        [A, "Total", 400],
    ).assign(year=2020)
    assert (
        cell(share_out(tmp_path, town_jobs=jobs)["town_employment"], "jobs", geoid=A, year=2020, sector="mills") == 300
    )
    with pytest.raises(InputError, match=f"geoid {A}, sector mills, are withheld"):
        share_out(tmp_path, town_jobs=jobs[:4])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"town_jobs": TOTALS.assign(sector="shop")}, 'Did you mean "shops"'),
        ({"town_jobs": TOTALS[:2], "town_zones": ZONES}, f"town {C} is in town_zones but not in town_jobs"),
        ({"town_zones": ZONES, "zone_jobs": HISTORY.replace("S", "South")}, "zone South is not in town_zones"),
        ({"town_zones": ZONES, "zone_jobs": HISTORY.drop([2, 6])}, "lacks zone S in 2010"),
        ({"town_zones": ZONES, "zone_jobs": HISTORY.drop(2)}, "lacks mills for zone S"),
    ],
)
def test_mismatched_inputs_are_named(tmp_path, inputs, message):
    with pytest.raises(InputError, match=message):
        share_out(tmp_path, **inputs)


def test_totals_serve_only_what_the_listed_sectors_leave(tmp_path):
    totals = HISTORY.groupby(["zone", "year"], as_index=False)["jobs"].sum().assign(sector="total")
    history = pd.concat([HISTORY[HISTORY["sector"] == "shops"], totals])
    zones = share_out(tmp_path, town_jobs=TOTALS, town_zones=ZONES, zone_jobs=history)["zone_employment"]
    assert cell(zones, "jobs", zone="N", year=2030, sector="mills") == pytest.approx(160 - 75)


def test_a_county_with_only_its_total():
    assert observe(CELLS[:1].assign(jobs=0))[0]["jobs"].tolist() == [0] * 5
    for jobs, words in ((1000, "1,000"), (None, "withheld")):
        with pytest.raises(InputError, match=f"add to 0 jobs in 2020, but its total is {words}"):
            observe(CELLS[:1].assign(jobs=jobs))


def test_a_history_that_misses_the_qcew_years_warns():
    observed, ledger = grid(year=[2019, 2020], geoid="03001", sector="a", jobs=5.0), Ledger()
    project_employment(observed, grid(year=[2020, 2025], geoid="03001", population=9.0), None, [1997, 2010], ledger)
    assert "no_mix_trend" in kinds(ledger)
