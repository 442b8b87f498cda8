import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.series import Series
from countycast.rates.tables import COUNTY_HISTORY
from tests.support import build, cell, flat_inputs, grid, pick, read, rows, write_project


def population(growth=(0.01, -0.01), years=range(2011, 2021), size=1000.0):
    """Counties whose cohorts all grow at their county's rate, and thin out with age."""
    codes = {f"03{2 * n + 1:03d}": rate for n, rate in enumerate(growth)}
    frame = grid(geoid=list(codes), year=years, sex=SEXES, age=AGES)
    trend = np.exp(frame["geoid"].map(codes) * (frame["year"] - 2020))
    return frame.assign(population=size * trend * (1 - (frame["age"] / 95) ** 4))


def run(folder, people, settings="", end=2030, given=None, **inputs):
    top = f"base_year = 2020\nend_year = {end}\n[counties]\n{settings}"
    return build(write_project(folder, top, {"population": people, **inputs}, given))


def flows(tables):
    c = tables["county_components"]
    sums = c.assign(net=c["in_migrants"] - c["out_migrants"]).groupby(["geoid", "year"])
    return sums[["births", "deaths", "net", "in_migrants", "population"]].sum()


def test_the_total_by_hand(tmp_path):
    tables = run(tmp_path, population())
    facts, w = tables["county_trends"].iloc[0], FITTED.weights
    size = math.log(facts["population"] / 25_000)
    short_run = 0.01 * (w["last_year"] + w["last_three_years"] + size * w["size_by_three_years"])
    lasting = 0.01 * (w["long_run"] + w["long_run_gain"]) + w["natural_increase"] * facts["natural_increase"]
    lasting += size * w["size"] + w["constant"]
    plain = 0.5 * (1 - 9 / 20)  # nine years of growth are known
    short_run, lasting = (1 - plain) * short_run, (1 - plain) * lasting + plain * FITTED.plain_weight * 0.01
    first, second = (sum(FITTED.damping**year for year in range(start, start + 5)) for start in (1, 6))
    totals = pick(tables["county_totals"], geoid="03001")["population"].tolist()
    assert totals[1] == pytest.approx(totals[0] * math.exp((lasting + short_run) * first), rel=1e-10)
    assert totals[2] == pytest.approx(totals[1] * math.exp((lasting + short_run / 2) * second), rel=2e-3)  # and it ages


def test_the_interval_widens_with_time_and_says_where_it_is_untested(tmp_path):
    totals = pick(run(tmp_path, population(), end=2050)["county_totals"], geoid="03001")
    assert (totals["high"] / totals["low"]).iloc[0] == 1
    assert ((totals["high"] / totals["low"]).diff().dropna() > 0).all()
    assert totals["interval_extrapolated"].tolist() == [False] * 6 + [True]


def test_years_after_the_base_change_nothing(tmp_path):
    later = population(growth=(0.3, 0.3), years=range(2021, 2026))
    cut, whole = (run(tmp_path, people) for people in (population(), pd.concat([population(), later])))
    pd.testing.assert_frame_equal(cut["county_components"], whole["county_components"])


def test_five_years_are_enough_and_four_are_not(tmp_path):
    assert "short_history" not in set(run(tmp_path, population(years=range(2016, 2021)))["adjustments"]["kind"])
    with pytest.raises(InputError, match="needs the five years to base_year 2020"):
        run(tmp_path, population(years=range(2017, 2021)))


@pytest.mark.parametrize(("first", "one_file"), [(2017, False), (2020, False), (2020, True)])
def test_a_jump_between_series_is_not_growth(file, first, one_file):
    people = population(growth=(0.01,), years=range(2011, 2025))
    people["population"] *= np.where(people["year"] >= first, 1.03, 1)
    parts = [people] if one_file else [people[people["year"] < first], people[people["year"] >= first]]
    found = read("population", *(file(part.to_csv(index=False), f"{n}.csv") for n, part in enumerate(parts)))
    ledger = Ledger()
    assert np.nanmax(Series(COUNTY_HISTORY.conform(found), 2024, ledger).growth) == pytest.approx(0.01)
    assert cell(ledger.frame(), "cell", kind="series_break") == str(first)


def test_a_file_for_each_year_is_one_series(file):
    years = population().groupby("year")
    found = read("population", *(file(part.to_csv(index=False), f"{year}.csv") for year, part in years))
    assert not np.isnan(Series(COUNTY_HISTORY.conform(found), 2020, Ledger()).growth).any()


def test_students_and_inmates_stay_in_place_for_fifty_years(tmp_path):
    people = population(growth=(0, 0, 0))
    people.loc[people.eval("geoid == '03001' and age == 20"), "population"] += 4000
    people.loc[people.eval("geoid == '03003' and sex == 'male' and age == 35"), "population"] += 2000
    last = pick(run(tmp_path, people, end=2070)["county_cohorts"], year=2070).set_index(["geoid", "sex", "age"])
    college, men, women = (
        last.loc[key, "population"] for key in (("03001", "male"), ("03003", "male"), ("03003", "female"))
    )
    assert college[20] == pytest.approx(5000, rel=0.1)
    assert college.drop(20).max() < 1300
    assert (men - women)[35] == pytest.approx(2000, rel=0.1)
    assert (men - women).drop(35).abs().max() < 300


def test_vital_statistics_and_acs_flows_explain_the_change(tmp_path):
    others = {name: rows for name, rows in flat_inputs(("03001", "03003")).items() if name[0] in "bdm"}
    alone, with_all = (flows(run(tmp_path, population(), **inputs)) for inputs in ({}, others))
    assert with_all["population"][::2].tolist() == pytest.approx(alone["population"][::2].tolist())
    assert with_all.loc[("03001", 2025), "deaths"] == pytest.approx(
        5 * (34 * 10 + 2 * 0.08 * 359), rel=0.1
    )  # 85+ is floored
    assert with_all.loc[("03001", 2025), "births"] == pytest.approx(5 * 6 * 60, rel=0.1)
    assert (with_all["in_migrants"] > alone["in_migrants"] + 2000).all()


def test_standard_schedules_are_scaled_to_components(tmp_path):
    components = grid(geoid="03001", year=range(2016, 2020), population=31e3, births=200, deaths=600, net_migration=0)
    first = flows(run(tmp_path, population(growth=(0,)), components=components)).iloc[0]
    assert (first["births"], first["deaths"]) == pytest.approx((1000, 3000), rel=0.1)


def test_what_ifs_move_their_own_component(tmp_path):
    def assume(text):
        return flows(run(tmp_path, population(), f"[counties.assumptions]\n{text}")).xs(2025, level="year")

    usual, fertile, healthy = assume(""), assume("fertility = 1.2"), assume("mortality_improvement = 0.02")
    assert (fertile["births"] / usual["births"]).tolist() == pytest.approx([1.2, 1.2])
    assert (fertile["population"] - usual["population"]).tolist() == pytest.approx(
        (0.2 * usual["births"]).tolist(), rel=0.05
    )
    assert (healthy["deaths"] / usual["deaths"]).tolist() == pytest.approx([(0.98 / 0.993) ** 2.5] * 2, abs=0.01)
    assert assume("net_migration = -100")["net"].sum() == pytest.approx(-500)
    one = assume("county_net_migration.03003 = 40")
    assert one["net"].tolist() == pytest.approx([usual["net"].iloc[0], 200])
    assert assume("net_migration = 0\ncounty_net_migration.03003 = 40")["net"].tolist() == pytest.approx([-200, 200])


@pytest.mark.parametrize(
    ("text", "message"),
    [("county_net_migration.03009 = 1", "03009, which is not projected"), ("net_migration = -1e6", "too few people")],
)
def test_an_impossible_what_if_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, population(), f"[counties.assumptions]\n{text}")


def test_counties_are_controlled_to_their_state_or_nation(tmp_path):
    state = rows("geoid year population", ("03", 2020, 60_000), ("03", 2030, 70_000))
    tables = run(tmp_path, population(), 'control = "state_projection"', state_projection=state)
    base, *later = tables["state_totals"]["population"]
    assert later == pytest.approx([base * 65 / 60, base * 70 / 60])
    tables = run(tmp_path, population(), 'control = "state_projection"\nrebase = false', state_projection=state)
    assert tables["state_totals"]["population"].tolist()[1:] == pytest.approx([65_000, 70_000])
    nation = grid(year=[2020, 2025, 2030], sex=SEXES, age=AGES, population=1700.0)
    tables = run(tmp_path, population(), 'control = "national_projection"', national_projection=nation)
    assert tables["state_totals"]["population"].tolist() == pytest.approx([base] * 3)
    tables = run(tmp_path, population(), 'control = "national_projection"\nrebase = false', national_projection=nation)
    assert tables["state_totals"]["population"].tolist()[1:] == pytest.approx([61_200, 61_200])
    with pytest.raises(InputError, match="Give totals for the same counties"):
        run(
            tmp_path, population(), 'control = "national_projection"', national_projection=nation.assign(population=1e6)
        )


def test_given_totals_are_met_by_migration(tmp_path):
    people = population(growth=(0,))
    totals = grid(geoid="03001", year=[2020, 2025, 2030]).assign(
        population=[pick(people, year=2020)["population"].sum(), 35_000, 20_000]
    )
    tables = run(tmp_path, people, given={"county_totals": totals})
    assert flows(tables)["population"].tolist() == pytest.approx([35_000, 20_000])
    assert tables["county_components"]["other"].abs().max() == 0


def test_fertility_follows_the_national_projection_after_the_first_step(tmp_path):
    nation = grid(year=[2020, 2025, 2030], sex=SEXES, age=AGES, population=1e6)
    nation.loc[nation.eval("year == 2030 and age == 0"), "population"] = 9e5
    steady, falling = (
        flows(run(tmp_path, population(), national_projection=series))["births"]
        for series in (nation.assign(population=1e6), nation)
    )
    assert (falling / steady)["03001"].tolist() == pytest.approx([1, 0.9], abs=0.015)


@settings(max_examples=10)
@given(st.integers(0, 2**31), st.sampled_from([0.05, 1, 30, 1e5]), st.integers(1, 3))
def test_any_history_gives_fifty_balanced_bounded_years(tmp_path_factory, seed, size, count):
    random = np.random.default_rng(seed)
    people = population(growth=random.uniform(-0.2, 0.2, count), years=range(2015, 2021), size=size)
    people["population"] = random.poisson(people["population"] * random.lognormal(0, 1, len(people)))
    tables = run(tmp_path_factory.mktemp("random"), people, end=2070)
    c = tables["county_components"]
    assert (c.drop(columns=["geoid", "sex", "other"]) >= 0).all(axis=None)
    balance = c.eval("start + births - deaths + in_migrants - out_migrants + other")
    assert balance.tolist() == pytest.approx(c["population"].tolist(), abs=1e-6)
    totals = tables["county_totals"].pivot(index="geoid", columns="year", values="population")
    assert totals[2070].between(totals[2020] / 6, totals[2020] * 6).all()
