"""The report and exports of a project with many years, single ages and races. All figures are made up."""

import io
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.declaration import AGES, SEXES
from countycast.core.years import round_years
from countycast.races.tables import RACES
from countycast.report import workbook
from countycast.report.counts import whole_counts, whole_groups
from countycast.report.groups import races, school_ages
from countycast.report.levels import Level, measures, place_names
from countycast.report.page import render_report
from pipeline.cli import main
from tests import reading
from tests.reading import numbers, open_report, sheets, shown
from tests.support import grid, pick, run_project, write_project

COUNTIES, YEARS = ["03001", "03003", "07001"], list(range(2024, 2051))
ROUND = ["2024", "2025", "2030", "2035", "2040", "2045", "2050"]


def made_up(years=YEARS, seed=0, scale=100.0):
    dice, cells = np.random.default_rng(seed), {"geoid": COUNTIES, "year": years}
    ages = grid(**cells, sex=SEXES, age=range(86))
    ages["population"] = scale * dice.random(len(ages))
    cohorts = ages.assign(age=ages["age"] // 5 * 5).groupby([*cells, "sex", "age"], as_index=False).sum()
    shares = dice.dirichlet(np.ones(len(RACES)), len(COUNTIES) * len(years))
    people = shares[:, :, None] * cohorts["population"].to_numpy().reshape(len(shares), 1, -1)
    steps = grid(geoid=COUNTIES, year=range(2029, 2055, 5))
    flows = {"start": 50.0, "births": steps["year"] - 2000.0, "deaths": 4.0, "in_migrants": 3.0, "out_migrants": 2.0}
    return {
        "county_totals": cohorts.groupby(list(cells), as_index=False)["population"].sum().assign(name="Made up"),
        "county_cohorts": cohorts,
        "county_ages": ages,
        "county_races": grid(**cells, race=RACES, sex=SEXES, age=AGES).assign(population=people.ravel()),
        "county_components": steps.assign(**flows, other=0.0, population=60.0),
        "county_migration": steps.assign(economic=1.0),
        "checks": pd.DataFrame({"success": [True]}),
        "adjustments": pd.DataFrame(columns=["warning", "detail"]),
    }


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        (YEARS, list(map(int, ROUND))),
        (range(2024, 2061), [2024, 2030, 2040, 2050, 2060]),
        (range(2024, 2065, 5), [2024, 2034, 2044, 2054, 2064]),
        ([2024, 2027, 2050], [2024, 2027, 2050]),
        ([2024, 2030, 2040, 2044, 2049, 2054, 2059, 2064], [2024, 2030, 2040, 2064]),
    ],
)
def test_a_table_shows_round_years_where_there_are_any(years, expected):
    assert round_years(list(years)) == expected


def test_tables_show_round_years_and_charts_show_all(browser, tmp_path):
    tables = made_up()
    page = render_report(tables, SimpleNamespace(name="Made up"), YEARS, [], [])
    (tmp_path / "report.html").write_text(page, "utf-8")
    with open_report(browser, tmp_path) as page:
        page.select_option("#area", "03003")
        assert list(reading.grid(page, "Population by county"))[1:-2] == ROUND
        for chart in ("population", "school", "adults", "races"):
            assert list(shown(page, f"[data-chart={chart}] table"))[1:] == ROUND
            drawn = page.locator(f"[data-chart={chart}] canvas")
            assert drawn.evaluate("canvas => Chart.getChart(canvas).data.datasets[0].data.length") == len(YEARS)
        ages = pick(tables["county_ages"], geoid="03003", year=2030)
        for chart, spans in (
            ("school", [(5, 10), (11, 13), (14, 17), (5, 17)]),
            ("adults", [(0, 4), (5, 17), (18, 85)]),
        ):
            expected = [round(ages["population"][ages["age"].between(*span)].sum()) for span in spans]
            assert numbers(shown(page, f"[data-chart={chart}] table")["2030"]) == expected
        by_race = pick(tables["county_races"], geoid="03003", year=2030).groupby("race")["population"].sum()
        listed = shown(page, "[data-chart=races] table").set_index("")["2030"]
        assert numbers(listed[["Hispanic", "White"]]) == by_race[["hispanic", "white"]].round().tolist()
        steps = shown(page, "[data-chart=components] table")
        assert (steps.columns[1], steps.columns[-1], steps.iloc[0, -1]) == ("2024-29", "2049-54", "54")
        assert "runs on to 2054" in page.inner_text("[data-chart=components] figcaption")


@settings(max_examples=6)
@given(st.integers(0, 1000), st.sampled_from([0, 0.01, 1, 1e4]))
def test_whole_school_ages_and_races_add_to_the_county(seed, scale):
    tables = made_up([2030], seed, scale)
    found = measures(tables)
    counted = whole_counts(found)[0]["population"]
    school, race = whole_groups(tables, found["population"], counted).values()
    for whole, exact in ((school, school_ages(tables)), (race, races(tables))):
        assert whole["Total"].tolist() == counted[Level("county")].tolist()
        assert (whole[exact.columns] - exact).abs().max(axis=None) < 1
    assert school[["5 to 10", "11 to 13", "14 to 17"]].sum(axis=1).tolist() == school["5 to 17"].tolist()


def test_the_workbook_holds_every_year_and_a_long_table_goes_on_in_another_sheet(monkeypatch):
    monkeypatch.setattr(workbook, "_EXCEL_ROWS", 100)
    tables = made_up()
    found = measures(tables)
    counts = whole_counts(found)[0]
    groups = whole_groups(tables, found["population"], counts["population"])
    book = sheets(io.BytesIO(workbook.workbook(counts, groups, tables, place_names(tables, found), "Made up", {})))
    assert [len(book[f"Age and sex by county{end}"]) for end in ("", " 2")] == [100, 62]
    for place in ("state", "county"):
        people = book[f"Population by {place}"].dropna(subset="Code").set_index("Code")
        assert "% 2025 to 2030" in people
        for title in ("School ages", "Race"):
            assert book[f"{title} by {place}"].set_index(["Code", "Year"])["Total"].to_dict() == (
                people[YEARS].stack().to_dict()
            )


def test_the_summary_export_and_diff_of_an_annual_release(tmp_path, capsys):
    totals = grid(geoid=COUNTIES, year=YEARS)
    totals["population"] = 1000.0 + (totals["year"] - 2024) ** 2
    for out, years in (("few", "[2030]"), ("all", '"annual"')):
        written = f"base_year = 2024\nend_year = 2050\nyears = {years}"
        assert run_project(write_project(tmp_path, written, given={"county_totals": totals}), tmp_path / out) == 0
    assert ROUND in [line.split() for line in capsys.readouterr().out.splitlines()]

    export = ["export", str(tmp_path / "all"), "--to", str(tmp_path / "out.csv"), "--level", "county", "--year"]
    assert main([*export, "2033"]) == 0
    assert pd.read_csv(tmp_path / "out.csv")["TOTPOP"].tolist() == [1081] * 3
    assert main([*export, "2051"]) == 2
    assert "the years 2024 to 2050" in capsys.readouterr().err

    assert main(["diff", str(tmp_path / "few"), str(tmp_path / "all")]) == 0
    said = capsys.readouterr().out
    assert "[2024, 2030, 2050] -> [2024 to 2050]" in said
    assert "county_totals: population moved in 0 of 3 places" in said
