"""Publishing other years than the steps. All figures are made up."""

import numpy as np
import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.counties.between_steps import between_steps
from countycast.project.model import load_project
from countycast.project.stages import PUBLISHED
from expectations.checking.runner import run_suite
from tests.support import build, copy_demo, grid, pick, write_project


def demo_with(folder, years, end=2044):
    project = copy_demo(folder)
    text = project.read_text().replace("end_year = 2044", f"end_year = {end}\nyears = {years}")
    project.write_text(text.replace("end_year = 2064", "extend_from = 2044\nend_year = 2061"))
    return project


@pytest.mark.parametrize(
    ("years", "expected"), [('"annual"', range(2024, 2048)), ("[2030, 2039]", [2024, 2030, 2039, 2047])]
)
def test_every_stage_has_the_years_and_keeps_its_steps_and_its_suites(demo, tmp_path, years, expected):
    tables = build(project := demo_with(tmp_path, years, end=2047))
    plan = make_plan(load_project(project))
    for name in ("county_cohorts", "state_totals", "place_totals", "town_households", "taz_employment"):
        assert tables[name]["year"].unique().tolist() == list(expected)
    assert tables["county_components"]["year"].unique().tolist() == [2029, 2034, 2039, 2044, 2049]
    assert tables["county_scenarios"]["year"].max() == 2061
    for name in set(PUBLISHED) & set(demo):
        if "year" in demo[name]:
            shared = set(demo[name]["year"]) & set(tables[name]["year"])
            with_years, without = (
                found[name][found[name]["year"].isin(shared)].reset_index(drop=True) for found in (tables, demo)
            )
            pd.testing.assert_frame_equal(with_years, without, rtol=1e-7, obj=name)
    for name, checks in plan.checks.items():
        for check in (check for check in checks if name in PUBLISHED):
            rows = run_suite(check.suite, name, {table: tables[table] for table in check.tables}, lambda: plan.scope)
            assert [
                row
                for row in rows
                if not row["success"] and (row["severity"] == "error" or "evaluated" in row["observed"])
            ] == []


def test_a_steady_shape_stays_put_with_its_students():
    people = np.broadcast_to(np.r_[np.full(4, 900.0), 5000, np.linspace(900, 100, 13)], (1, 3, 2, 18))
    assert between_steps(people, [2020, 2025, 2030], list(range(2020, 2031))) == pytest.approx(people[:, [0] * 11])


def test_a_boom_moves_up_smoothly_with_its_cohort():
    people = np.full((1, 8, 2, 18), 1000.0)
    for step in range(8):
        people[:, step, :, 4 + step] += 1000
    found = between_steps(people, list(range(2020, 2056, 5)), list(range(2020, 2056)))[0, :, 0]
    mean_age = (found - 1000) @ np.arange(0, 90, 5) / 1000
    assert mean_age == pytest.approx(np.arange(20, 56), abs=0.6)
    # A peak leaves a group slowly at first. A line between the steps would lose 200 a year.
    assert found[15, 7] - found[16, 7] < 170 < 230 < found[17, 7] - found[18, 7]


def test_totals_have_no_kink_at_a_step():
    people = np.array([1000.0, 1500, 1700, 1750])[None, :, None, None] * np.ones((1, 4, 2, 18))
    growth = np.diff(between_steps(people, [2020, 2025, 2030, 2035], list(range(2020, 2036)))[0, :, 0, 0])
    assert np.abs(np.diff(growth)).max() < 25  # straight lines would drop from 100 to 40


def test_given_tables_are_interpolated_on_the_record_and_met_by_the_engine(tmp_path):
    people = grid(geoid="03001", year=range(2016, 2021), sex=["female", "male"], age=range(0, 90, 5), population=1000.0)
    totals = grid(geoid="03001", year=[2020, 2032]).assign(population=[36_000, 37_200])
    file = write_project(
        tmp_path,
        "base_year = 2020\nyears = [2027, 2032]\n[counties]",
        {"population": people},
        {"county_totals": totals},
    )
    tables = build(file)
    sums = tables["county_cohorts"].groupby("year")["population"].sum()
    assert sums.to_dict() == pytest.approx({2020: 36_000, 2025: 36_500, 2027: 36_700, 2030: 37_000, 2032: 37_200})
    assert pick(tables["adjustments"], kind="year_interpolated")["cell"].tolist() == ["2025", "2027", "2030"]


@pytest.mark.parametrize(("years", "message"), [("[2051]", "years has 2051"), ('"yearly"', 'give "annual"')])
def test_faulty_years_are_named(file, years, message):
    with pytest.raises(InputError, match=message):
        load_project(file(f'name = "x"\nbase_year = 2020\nend_year = 2050\nyears = {years}', "p.toml"))
