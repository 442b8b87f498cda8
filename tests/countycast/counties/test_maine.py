import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.project.stages import INPUTS
from countycast.rates.college import without_students
from countycast.rates.history import select_counties
from countycast.rates.migration_rates import population_at_risk
from tests.support import DEMO, build, cell, flat_inputs, grid, kinds, pick, project_counties, rows, write_project

FLOWS = ["start", "births", "deaths", "in_migrants", "out_migrants", "population"]
TWO = ("03001", "03003")


def test_maine_2016_takes_one_years_flow_and_the_population_of_two_years_before(tmp_path):
    inputs = flat_inputs()
    inputs["population"].loc[inputs["population"]["year"] == 2018, "population"] = 900
    rates = pick(project_counties(tmp_path, inputs, "maine-2016")["county_rates"], sex="male", age=40)
    assert rates["out_migration"].item() == pytest.approx(20 / (900 - 30 + 20))
    assert rates["in_migration"].item() == pytest.approx(30 / (1e6 - 890))


def test_bands_map_to_cohorts_and_movers_split_by_sex(tmp_path):
    inputs = flat_inputs()
    ages = inputs["migration"].assign(movers=lambda m: m["age"].map({5: 10, 18: 60, 75: 40}).fillna(20))
    sexes = grid(direction=["in", "out"], sex=["female", "male"], geoid="03", year=2020, years=5, population=9000)
    inputs["migration"] = pd.concat([ages, sexes.assign(movers=sexes["sex"].map({"female": 60, "male": 40}))]).astype(
        {"age": "Int64"}
    )
    tables = project_counties(tmp_path, inputs, "maine-2016")
    women = pick(tables["county_rates"], sex="female").set_index("age")["out_migration"]
    assert women[[10, 15, 75, 80, 85]].tolist() == pytest.approx(1.2 * np.array([0.01, 0.03, 0.04, 0.04, 0.04]))
    assert "sex_share_borrowed" in set(tables["adjustments"]["kind"])


def test_withheld_movers_take_the_states_rate(tmp_path):
    inputs = flat_inputs(TWO)
    inputs["migration"].loc[inputs["migration"]["geoid"] == "03003", "movers"] = np.nan
    rates = pick(project_counties(tmp_path, inputs)["county_rates"], geoid="03003")
    assert set(rates["out_migration_source"]) == {"state"}
    assert rates["out_migration"].tolist() == pytest.approx([100 / 950] * 36)


@pytest.mark.parametrize(
    ("flows", "expected", "recorded"),
    [
        ((30, 20), (30, 20, 90), set()),
        ((150, 40), (150, 40, 100), {"at_risk_replaced"}),
        ((150, 130), (120, 100, 100), {"at_risk_replaced", "flows_trimmed"}),
    ],
)
def test_the_guard_on_the_population_at_risk(flows, expected, recorded):
    ledger = Ledger()
    found = population_at_risk(*(np.full((1, 2, 18), float(n)) for n in (100, *flows)), ["03001"], ledger)
    assert tuple(values[0, 0, 0] for values in found) == expected
    assert kinds(ledger) == recorded


# Under maine-2021 nobody moves, so the 2,000 who start college each step are of the county, and stay on after it.
# Of 1,000 at 15-19, 2,000 / 3,000 enrol; the 2,000 graduates are a rate on the rest of the nation.
_GRADUATES = 2000 / 999_000


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("maine-2016", [3000, 1000, 1000]),
        (
            "maine-2021",
            [2400 + 1000 / 3, 1000 / 3 + _GRADUATES * (1.2e6 - 1000 / 3), 1000 + _GRADUATES * (1.2e6 - 1000)],
        ),
    ],
)
def test_students_stay_in_place_and_do_not_age(tmp_path, method, expected):
    inputs = flat_inputs()
    inputs["deaths"]["deaths"] = inputs["migration"]["movers"] = 0
    inputs["population"].loc[inputs["population"]["age"] == 20, "population"] = 3000
    inputs["national_projection"].loc[inputs["national_projection"]["year"] > 2020, "population"] = 1.2e6
    inputs["college"] = rows("geoid sex age population", ["03001", "male", 20, 2000], ["03001", "male", 60, 5000])
    tables = project_counties(tmp_path, inputs, method)
    men = pick(tables["county_cohorts"], sex="male", year=2030).set_index("age")["population"]
    assert men[[20, 25, 30]].tolist() == pytest.approx(expected)
    assert cell(tables["adjustments"], "after", kind="college_capped", table="college_population") == 1000


def test_the_flow_that_held_students_imply_comes_off_the_flows(tmp_path):
    inputs = flat_inputs(TWO)
    inputs["college"] = rows("geoid sex age population", ["03001", "male", 15, 200], ["03001", "male", 20, 240])
    tables = project_counties(tmp_path, inputs)
    men = pick(tables["county_rates"], geoid="03001", sex="male").set_index("age")
    # Of 150 who arrive and 100 who leave, 200 join the college from 10-14, 40 from 15-19, and 240 leave it from 20-24.
    for age, others, arrive, leave in [
        (10, 1000, 0, 150),
        (15, 800, 110, 100),
        (20, 760, 290, 0),
        (25, 1000, 150, 100),
    ]:
        at_risk = others - arrive + leave
        assert men.loc[age, "in_migration"] == pytest.approx(arrive / (1e6 - at_risk))
        assert men.loc[age, "out_migration"] == pytest.approx(leave / at_risk)
    assert pick(tables["adjustments"], kind="student_moves_capped")["cell"].tolist() == ["in male 10", "out male 20"]


@given(st.integers(0, 2**32 - 1))
@settings(max_examples=30)
def test_taking_students_off_keeps_each_cohorts_net_flow(seed):
    inflow, outflow, arrivals, leavers = np.random.default_rng(seed).choice([0, 1, 40, 900.0], (4, 3, 2, 18))
    left_in, left_out = without_students(inflow, outflow, arrivals, leavers, ["a", "b", "c"], Ledger())
    assert min(left_in.min(), left_out.min()) >= 0
    assert left_in - left_out + arrivals - leavers == pytest.approx(inflow - outflow)


def scaled(folder, inputs, method="maine-2021", given=None):
    top = f'base_year = 2020\nend_year = 2025\n[counties]\nmethod = "{method}"\nscale_migration = true'
    return build(write_project(folder, top, inputs, given))


def with_components(net, years=range(2014, 2021)):
    components = grid(geoid=TWO, year=years, population=36_000, births=360, deaths=360)
    return flat_inputs(TWO) | {"components": components.assign(net_migration=components["geoid"].map(net))}


@pytest.mark.parametrize("method", ["maine-2016", "maine-2021"])
def test_scaled_migration_gives_the_first_step_the_net_migration_of_the_last_five_years(tmp_path, method):
    inputs = with_components({"03001": 500, "03003": -120})
    inputs["components"].loc[inputs["components"]["year"] < 2016, "net_migration"] = 9000
    inputs["national_projection"].loc[inputs["national_projection"]["year"] > 2020, "population"] = 1.2e6
    inputs["college"] = rows("geoid sex age population", ["03001", "male", 20, 400])
    tables = scaled(tmp_path, inputs, method)
    step = tables["county_components"].groupby("geoid").sum(numeric_only=True)
    assert (step["in_migrants"] - step["out_migrants"] + step["other"]).tolist() == pytest.approx([2500, -600])
    assert pick(tables["adjustments"], kind="migration_scaled")["after"].tolist() == pytest.approx([500, -120])


def test_a_county_without_net_migration_keeps_the_acs_flows_with_a_warning(tmp_path):
    tables = scaled(tmp_path, with_components({"03001": 500}, years=[2019, 2020]))
    assert cell(tables["county_rates"], "out_migration", geoid="03003", sex="male", age=40) == pytest.approx(100 / 950)
    notes = pick(tables["adjustments"], table="migration_rates")
    assert cell(notes, "geoid", kind="place_left_out") == "03003"
    assert cell(notes, "after", kind="partial_window", cell="net_migration") == 2


def test_net_migration_that_the_movers_cannot_reach_is_a_warning(tmp_path):
    inputs = with_components({"03001": 500, "03003": 0})
    inputs["migration"]["movers"] = 0
    assert cell(scaled(tmp_path, inputs)["adjustments"], "geoid", kind="scaled_far") == "03001"


def test_scaling_that_cannot_be_done_is_refused(tmp_path):
    with pytest.raises(InputError, match="scale_migration needs components"):
        scaled(tmp_path, flat_inputs())
    with pytest.raises(InputError, match="components has no net migration"):
        scaled(tmp_path, with_components({}))
    rates = project_counties(tmp_path, flat_inputs(TWO))["county_rates"]
    with pytest.raises(InputError, match="given county_rates fix migration"):
        scaled(tmp_path, with_components({"03001": 5}), given={"county_rates": rates})


def test_given_totals_control_the_cohorts(tmp_path):
    totals = rows("geoid year population", ["03001", 2020, 36_000], ["03001", 2025, 40_000], ["03001", 2030, 30_000])
    tables = project_counties(tmp_path, flat_inputs(), given={"county_totals": totals})
    assert tables["county_cohorts"].groupby("year")["population"].sum().tolist() == pytest.approx(
        [36_000, 40_000, 30_000]
    )
    assert pick(tables["adjustments"], kind="scaled_to_parent")["cell"].tolist() == ["2025", "2030"]


def test_published_rates_can_be_given_back(tmp_path):
    inputs = flat_inputs()
    first = project_counties(tmp_path, inputs)
    needed = {role: inputs[role] for role in ("population", "national_projection")}
    again = project_counties(tmp_path, needed, given={"county_rates": first["county_rates"]})
    pd.testing.assert_frame_equal(again["county_cohorts"], first["county_cohorts"])


def test_a_national_projection_must_reach_every_year(tmp_path):
    inputs = flat_inputs()
    inputs["national_projection"] = inputs["national_projection"].query("year < 2030")
    with pytest.raises(InputError, match="no people for 2030"):
        project_counties(tmp_path, inputs)


@pytest.mark.parametrize("year", [2016, 2018, 2020])
def test_a_county_missing_in_one_year_is_named(year):
    population = flat_inputs(TWO)["population"].query("not (geoid == '03003' and year == @year)")
    with pytest.raises(InputError, match=f"county 03003 in {year}"):
        select_counties(population, 2020, None, Ledger())


def test_a_lone_county_missing_a_year_or_a_cohort_is_named():
    population = flat_inputs()["population"]
    with pytest.raises(InputError, match="county 03001 in 2018"):
        select_counties(population.query("year != 2018"), 2020, None, Ledger())
    with pytest.raises(InputError, match="county 03001 lacks female 5 in 2016"):
        select_counties(population.drop(1), 2020, None, Ledger())
    with pytest.raises(InputError, match="no counties of state 07"):
        select_counties(population, 2020, ["03", "07"], Ledger())


def test_redrawn_counties_may_stop_and_start():
    population = flat_inputs(("09001", "09110"))["population"].query("(geoid == '09110') == (year == 2020)")
    ledger = Ledger()
    assert set(select_counties(population, 2020, None, ledger)["geoid"]) == {"09110"}
    assert cell(ledger.frame(), "geoid", kind="county_replaced") == "09001"


@given(
    seed=st.integers(0, 2**32 - 1),
    method=st.sampled_from(["maine-2016", "maine-2021"]),
    size=st.sampled_from([1, 30, 5000]),
)
@settings(max_examples=8)
def test_people_are_conserved_and_nothing_is_negative(tmp_path, seed, method, size):
    random, inputs = np.random.default_rng(seed), flat_inputs(TWO)
    inputs["population"]["population"] = random.integers(size // 10, size + 1, len(inputs["population"]))
    for role in ("births", "deaths"):
        inputs[role][role] = random.choice([0, size / 50, np.nan], len(inputs[role]), p=[0.3, 0.6, 0.1])
        nation = flat_inputs(["00"])[role]
        inputs[role] = pd.concat([inputs[role], nation.assign(**{role: 10_000.0})])
    inputs["migration"]["movers"] = random.choice([0, 10, 300, 1000], len(inputs["migration"]))
    inputs["college"] = grid(geoid=TWO, sex=["male"], age=[15, 20], population=size / 2, entrants_out_of_state=size / 9)
    tables = project_counties(tmp_path, inputs, method)

    assert (tables["county_components"][FLOWS] >= 0).all().all()
    steps = tables["county_components"].groupby(["geoid", "year"]).sum(numeric_only=True)
    change = steps["births"] - steps["deaths"] + steps["in_migrants"] - steps["out_migrants"] + steps["other"]
    observed = tables["county_totals"].groupby("geoid")["population"].diff().dropna()
    assert observed.tolist() == pytest.approx(change.tolist(), abs=1e-6)


def test_a_closed_population_keeps_everyone(tmp_path):
    inputs = flat_inputs()
    inputs["births"]["births"] = inputs["deaths"]["deaths"] = inputs["migration"]["movers"] = 0
    cohorts = pick(project_counties(tmp_path, inputs)["county_cohorts"], year=2030, sex="male")
    assert cohorts["population"].tolist() == [0, 0, *[1000] * 15, 3000]


@given(seed=st.integers(0, 2**32 - 1))
@settings(max_examples=2)
def test_row_order_does_not_matter(demo, tmp_path, seed):
    roles = set(INPUTS) & set(demo) - {"boundaries"}
    shuffled = {role: demo[role].sample(frac=1, random_state=seed) for role in roles}
    text = (DEMO / "project.toml").read_text()
    sections = text[text.index("[counties]") :]
    again = build(
        write_project(tmp_path, f"base_year = 2024\nend_year = 2044\n{sections}", shuffled),
        place_population=demo["place_population"].sample(frac=1, random_state=seed),
    )
    for name in set(demo) - {"adjustments", "boundaries", "place_population"}:
        pd.testing.assert_frame_equal(again[name], demo[name], rtol=1e-12, obj=name)


def test_editing_a_rate_that_the_engine_does_not_read_is_refused(tmp_path):
    inputs = flat_inputs()
    rates = project_counties(tmp_path, inputs)["county_rates"]
    with pytest.raises(InputError, match="survival does not follow from death_rate"):
        project_counties(tmp_path, inputs, given={"county_rates": rates.assign(death_rate=0.02)})
    edited = project_counties(
        tmp_path, inputs, given={"county_rates": rates.drop(columns="death_rate").assign(survival=0.5)}
    )
    assert set(edited["county_rates"]["survival_source"]) == {"given"}
    assert cell(edited["county_components"], "deaths", year=2025, sex="male", age=40) == 500


def test_state_rows_of_population_show_that_a_state_is_partial(tmp_path):
    inputs = flat_inputs()
    inputs["population"] = pd.concat([inputs["population"], inputs["population"].assign(geoid="03", population=2000)])
    inputs["deaths"] = pd.concat(
        [inputs["deaths"].assign(geoid="03", deaths=20), inputs["deaths"].assign(geoid="03002")]
    )
    tables = project_counties(tmp_path, inputs)
    assert tables["county_rates"]["death_rate"].tolist() == pytest.approx([0.01] * 36)
    assert cell(tables["adjustments"], "geoid", kind="other_county") == "03002"
