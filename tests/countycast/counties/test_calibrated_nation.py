"""`calibrated` under a national projection, and under what-ifs. All figures are made up."""

import numpy as np
import pandas as pd
import pytest

from countycast.core.ledger import Ledger
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.pandemic import without_pandemic
from countycast.rates.calibrated.trend import trend_totals
from countycast.rates.life_table import life_table_survival, newborn_survival
from tests.countycast.counties.test_calibrated import flows, population, run
from tests.support import build, cell, grid, pick, write_project


def two_states():
    people = population(growth=(0.02, 0.0, -0.01, 0.005), years=range(2000, 2021))
    return people.replace({"geoid": {"03005": "07001", "03007": "07003"}})


def nation_of(people, level=0.99, growth=0.004):
    base = pick(people, year=2020).groupby(["sex", "age"], as_index=False)["population"].sum()
    return pd.concat(
        base.assign(year=2020 + n, population=level * base["population"] * np.exp(growth * n)) for n in range(31)
    )


def components(**more):
    return grid(
        geoid=["03001", "03003"],
        year=range(2016, 2020),
        population=31e3,
        births=330,
        deaths=300,
        net_migration=0,
        **more,
    )


def test_counties_grow_as_the_nation_does_from_their_own_base(tmp_path):
    tables = run(tmp_path, people := two_states(), end=2040, national_projection=nation_of(people))
    sums = tables["county_totals"].groupby("year")["population"].sum()
    assert (sums / sums[2020]).tolist() == pytest.approx(np.exp(0.004 * np.arange(0, 21, 5)))
    assert tables["county_migration"].eval("retiree + economic").sum() == pytest.approx(0, abs=1e-6)


def test_a_state_run_alone_has_its_figures_of_the_national_run(tmp_path):
    inputs = {"population": (people := two_states()), "national_projection": nation_of(people)}
    whole, alone = (
        pick(
            build(write_project(tmp_path, f"base_year = 2020\nend_year = 2030\n{states}\n[counties]", inputs))[
                "county_totals"
            ],
            year=2030,
        )
        for states in ("", 'states = ["03"]')
    )
    assert alone["population"].tolist() == pytest.approx(whole["population"].tolist()[:2], rel=0.005)


def test_without_a_nation_it_says_so(tmp_path):
    assert "no_nation" in set(run(tmp_path, population())["adjustments"]["kind"])


def test_a_county_with_a_bulge_nearing_old_age_grows_less(tmp_path):
    people = population(growth=(0, 0))
    people["population"] *= np.where(people.eval("geoid == '03003' and 55 <= age <= 65"), 3, 1)
    tables = run(tmp_path, people, end=2045)
    totals, trend = (
        tables["county_totals"].pivot(index="geoid", columns="year", values="population"),
        tables["county_trends"],
    )
    beyond_trend = totals[2045].to_numpy() / trend_totals(trend, [2020, 2045], FITTED)[1]
    assert beyond_trend[1] < beyond_trend[0] - 0.005


def test_a_year_that_is_left_out_sets_no_trend(tmp_path):
    people = population(growth=(0.01,), years=range(2008, 2020))
    slump = pick(people, year=2019).assign(year=2020, population=lambda rows: 0.96 * rows["population"])
    people = pd.concat([people, slump]).assign(year=lambda rows: rows["year"] - 2)
    inputs, top = {"population": people}, "base_year = 2018\nend_year = 2028\n[counties]\n"
    kept, left_out = (
        build(write_project(tmp_path, top + more, inputs))["county_trends"] for more in ("", "leave_out = [2018]")
    )
    assert (kept["last_year"].item(), left_out["last_year"].item()) == pytest.approx((np.log(0.96), 0.01))


def test_components_lengthen_the_history(tmp_path):
    totals = grid(geoid="03001", year=range(2000, 2017), births=None, deaths=None, net_migration=None)
    totals["population"] = 31e3 * np.exp(0.02 * (totals["year"] - 2016))
    facts = run(tmp_path, population((0,), range(2016, 2021)), components=totals)["county_trends"].iloc[0]
    assert (facts["history"], facts["long_run"]) == pytest.approx((20, 0.02 * 16 / 20))


def test_a_life_table_holds_a_stationary_population():
    rates = np.array(FITTED.death_rate)[None]
    survival, alive = life_table_survival(rates)[0, 0], [5 * newborn_survival(rates)[0, 0]]
    for chance in survival[:-1]:
        alive.append(alive[-1] * chance)
    alive[-1] /= 1 - survival[-1]
    assert sum(alive) == pytest.approx(81.0, abs=0.5)  # NCHS: women's life expectancy in 2007-2010 was 80.6 to 81.0
    assert (alive * rates[0, 0]).sum() == pytest.approx(1, abs=0.01)  # everyone born dies once


def test_the_pandemic_does_not_set_death_rates(tmp_path):
    usual = components()
    pandemic = pd.concat([usual, pick(usual, year=2019).assign(year=2020, deaths=300 * (1 + 835.4 / 715.2) / 2)])
    before, during = (run(tmp_path, population((0, 0)), components=rows)["county_rates"] for rows in (usual, pandemic))
    assert during["death_rate"].tolist() == pytest.approx(before["death_rate"].tolist())


def test_students_bear_children_too(tmp_path):
    people = population(growth=(0, 0))
    people.loc[people.eval("geoid == '03001' and age == 20"), "population"] += 6000
    assert flows(run(tmp_path, people, components=components()))["births"][::2].tolist() == pytest.approx(
        [1650] * 2, rel=0.04
    )


def assume(folder, text, settings="", **inputs):
    return run(folder, population(), f"{settings}\n[counties.assumptions]\n{text}", **inputs)


def test_no_half_and_full_migration_at_every_age(tmp_path):
    none, half, full = (
        pick(assume(tmp_path, f'migration = "{word}"')["county_components"], year=2025)
        .query("age > 0")
        .eval("in_migrants - out_migrants")
        for word in ("none", "half", "full")
    )
    assert none.abs().max() < 1e-9 < full.abs().max()
    assert half.tolist() == pytest.approx((full / 2).tolist())


def test_an_assumption_may_follow_a_path(tmp_path):
    net = flows(assume(tmp_path, "net_migration = { 2020 = 0, 2025 = 100 }"))["net"].groupby("year").sum()
    assert net.tolist() == pytest.approx([20 + 40 + 60 + 80 + 100, 500])


def test_immigration_goes_where_it_has_gone_and_leaves_domestic_moves_alone(tmp_path):
    past = components().assign(international_migration=lambda rows: np.where(rows["geoid"] == "03001", 30, 10))
    plain, more = (
        pick(assume(tmp_path, text, components=past)["county_migration"], year=2025)
        for text in ("", "immigration = 200")
    )
    assert plain["international"].tolist() == pytest.approx([150, 50])
    assert more["international"].tolist() == pytest.approx([750, 250])
    assert more.eval("retiree + economic").tolist() == pytest.approx(plain.eval("retiree + economic").tolist())


def test_rate_assumptions_work_beside_a_control(tmp_path):
    state = grid(geoid="03", year=[2025, 2030], population=64_000)
    plain, fertile = (
        flows(assume(tmp_path, text, 'control = "state_projection"', state_projection=state)).groupby("year").sum()
        for text in ("", "fertility = 1.2")
    )
    assert fertile["population"].tolist() == pytest.approx([64_000] * 2)
    assert fertile["births"][2025] / plain["births"][2025] == pytest.approx(1.2, abs=0.02)


def test_a_boom_has_a_wider_interval_and_a_state_a_narrower_one(tmp_path):
    tables = run(tmp_path, population(growth=(0.03, 0)))
    counties, state = (pick(tables[name], year=2030) for name in ("county_totals", "state_totals"))
    boom, still = np.log(counties["high"] / counties["population"])
    assert boom > 1.5 * still
    assert counties["low"].sum() < cell(state, "low") < cell(state, "high") < counties["high"].sum()


def test_pandemic_deaths_are_recorded_only_where_the_rates_use_them():
    rows = pd.DataFrame({"geoid": ["03001", "03001", "03003"], "year": [2018, 2020, 2021], "deaths": 100.0})
    without_pandemic(rows, "deaths", range(2014, 2019), ledger := Ledger())
    assert ledger.frame()["cell"].tolist() == ["deaths to 2021"]
