"""`calibrated` from 2024, against the Census Bureau's middle series."""

import numpy as np
import pytest

from assets.build.plan import make_plan
from benchmarks import nation
from benchmarks.counties import yearly_components
from countycast.project.model import load_project
from tests.support import pick, read


@pytest.fixture(scope="module")
def project(shared):
    return load_project(shared / "projects" / "us-2024.toml")


@pytest.fixture(scope="module")
def tables(project):
    built, plan = {}, make_plan(project)
    for name in ("county_totals", "county_components"):
        plan.build_in_memory(name, built)
    return built


@pytest.mark.parametrize(("ages", "percent"), [("all", 1.5), ("0-4", 5), ("20-24", 5), ("65+", 5), ("85+", 10)])
def test_2049_is_near_the_middle_series_grown_from_the_estimate(tables, ages, percent):
    gaps = nation.ages(tables["county_cohorts"], tables["national_projection"])["percent_gap"]
    assert abs(gaps[ages]) <= percent


def test_the_first_steps_births_and_deaths(tables):
    first = yearly_components(tables["county_components"]).loc[2029]
    assert 3.45e6 <= first["births"] <= 3.8e6
    assert 2.9e6 <= first["deaths"] <= 3.45e6


def test_every_steps_migration(tables):
    components = tables["county_components"]
    everyone, oldest = (yearly_components(rows)["net_migrants"] for rows in (components, pick(components, age=85)))
    assert len(everyone) == len(oldest) == 5
    assert everyone.between(0.6e6, 1.3e6).all()
    assert (oldest.abs() < 60_000).all()


def test_a_college_county_has_about_its_observed_births(tables):
    madison = yearly_components(pick(tables["county_components"], geoid="16065"))
    assert madison.loc[2029, "births"] == pytest.approx(1108, rel=0.2)


def test_texas_alone_is_texas_in_the_nation(project, tables):
    # `population` is read again, since its reader is told the project's states.
    alone = {name: tables[name] for name in project.inputs if name in tables and name != "population"}
    make_plan(project.model_copy(update={"states": ["48"]})).build_in_memory("county_totals", alone)
    own, national = (run["county_totals"].set_index(["geoid", "year"])["population"] for run in (alone, tables))
    assert len(own) == 254 * 6
    assert own.tolist() == pytest.approx(national[own.index].tolist(), rel=0.01)


def test_older_components_lengthen_the_history_and_leave_the_last_year_alone(project, shared):
    census = shared / "data" / "census"
    sources = {
        "population": read("population", census / "cc-est2024-syasex-23.csv"),
        "components": read("components", *(census / f"co-est{year}-alldata.csv.gz" for year in (2019, 2024))),
    }
    inputs = {role: project.inputs[role] for role in sources}
    plan = make_plan(project.model_copy(update={"states": ["23"], "inputs": inputs, "scenarios": None}))
    plan.build_in_memory("county_trends", sources)
    people = sources["population"].groupby(["year", "geoid"])["population"].sum()
    trends = sources["county_trends"].set_index("geoid")
    assert (trends["history"] > 10).all()
    assert trends["last_year"].to_dict() == pytest.approx(np.log(people[2024] / people[2023]).to_dict())
