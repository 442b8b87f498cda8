import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countycast.core.errors import InputError
from countycast.core.geography import STATE_POSTAL
from countycast.core.ledger import Ledger
from countycast.inputs.roles import read_table
from countycast.project.model import load_project
from countycast.scenarios.national_totals import national_scenarios, require_same_places
from countycast.scenarios.rpa import PAPER_GROUPS, Rules, dampening_groups, extend
from countycast.scenarios.tables import SCENARIOS
from tests.support import DEMO, build, cell, grid, kinds, pick, read, rows, write_project


def counties(first, last, years=(2025, 2030)):
    codes = [f"03{n:03d}" for n in range(len(first))]
    return grid(year=years, geoid=codes).assign(population=np.array([*first, *last], float))


def run(first, last, later, miles=None, ledger=None, years=(2025, 2030), **rules):
    totals = counties(first, last, years)
    nation = pd.Series([sum(first), sum(last), *later], [*years, *range(2035, 2035 + 5 * len(later), 5)], float)
    land = None if miles is None else totals[["geoid"]][: len(miles)].assign(square_miles=np.array(miles, float))
    return extend(totals, nation, land, Rules(2030, PAPER_GROUPS, miles is not None, **rules), ledger or Ledger())


def test_one_step_by_hand():
    # G = 100, -50, 0. The first county is densest and fastest, so D G = 85 and A = (62 - 35) / 135.
    found = run([900, 550, 200], [1000, 500, 200], [1762], miles=[1, 100, 100])
    assert found.factors.iloc[0].tolist() == pytest.approx([2035, 0.2, 1, 0, 0, 0, 0, 0])
    assert found.population[2035].tolist() == pytest.approx([1102, 460, 200])


def test_a_county_that_would_pass_zero_is_held_and_a_is_solved_again():
    ledger = Ledger()
    found = run([100, 110], [200, 10], [280], ledger=ledger)
    assert found.population[2035].tolist() == pytest.approx([280, 0])
    assert found.factors["additivity"].item() == pytest.approx(-0.2)
    assert cell(ledger.frame(), "geoid", kind="floored") == "03001"


def test_when_nothing_grew_the_change_goes_by_population():
    ledger = Ledger()
    found = run([0.1, 0.3], [0.1, 0.3], [0.8], ledger=ledger)
    assert found.population[2035].tolist() == pytest.approx([0.2, 0.6])
    assert (found.factors["additivity"].item(), kinds(ledger)) == (0, {"weights_fallback"})


def test_a_nation_that_turns_to_shrink_reverses_trends_with_a_warning():
    ledger = Ledger()
    found = run([100, 100], [110, 120], [200], ledger=ledger)
    assert found.population[2035].tolist() == pytest.approx([100, 100])
    assert (found.factors["additivity"].item(), kinds(ledger)) == (pytest.approx(-2), {"trend_reversed"})


def test_without_additivity_each_county_repeats_its_change_scaled_to_five_years():
    found = run([100, 50], [140, 20], [999, 999], years=(2020, 2030), additive=False)
    assert found.population[[2035, 2040]].to_numpy().tolist() == [[160, 180], [5, 0]]


def test_groups_follow_the_papers_percentiles():
    rank = np.arange(1.0, 101)
    rising, falling = (dampening_groups(rank, growth, PAPER_GROUPS) for growth in (rank, -rank))
    bands = {name: rank[(rising if name.endswith("i") else falling)[name]][[0, -1]].tolist() for name in PAPER_GROUPS}
    assert bands == {"hi": [95, 100], "mi": [90, 94], "li": [85, 89], "hd": [91, 100], "md": [81, 89], "ld": [71, 79]}


def test_a_county_without_land_area_takes_its_states_density():
    ledger = Ledger()
    run([100, 300], [100, 300], [400], miles=[80], ledger=ledger)
    assert cell(ledger.frame(), "after", kind="state_density", geoid="03001") == 60


sizes = st.one_of(st.just(0), st.integers(1, 10**7))


@given(
    st.lists(st.tuples(sizes, sizes, st.integers(1, 5000)), min_size=1, max_size=25),
    st.lists(st.floats(0.3, 1.5), min_size=1, max_size=4),
    st.booleans(),
)
def test_counties_add_up_stay_nonnegative_and_keep_their_direction(places, ratios, still):
    first, last, miles = np.array([(1, 1, 1), *places]).T
    later = last.sum() * np.cumprod(ratios)
    found = run(last if still else first, last, later, miles)
    people = found.population.to_numpy()
    assert people[:, 2:].sum(axis=0) == pytest.approx(later)
    assert (people >= 0).all()
    change = np.diff(people).round(4)
    mild = found.factors["additivity"].abs().to_numpy() < 1 - 1e-9
    assert (change[:, :-1] * change[:, 1:] >= 0)[:, mild].all()


def series(*records):
    return rows("scenario year population", *records)


def test_an_older_scenario_keeps_its_ratio_rebased_to_the_base_year():
    new = series(("A1", 2020, 300), ("A1", 2030, 400))
    old = series(("A1", 2020, 200), ("A1", 2030, 250), ("A2", 2020, 220), ("A2", 2030, 330))
    ledger = Ledger()
    nation = national_scenarios(new, old, None, None, [2020, 2025, 2030], ledger)
    assert nation[nation["scenario"] == "A2"]["population"].tolist() == pytest.approx([300, 350 / 0.9, 480])
    assert kinds(ledger) == {"nation_interpolated"}


@pytest.mark.parametrize(
    ("reference", "years", "message"),
    [(None, [2020], "several series"), ("hig", [2020], 'Did you mean "high"'), ("low", [2020, 2025], "lacks 2025")],
)
def test_a_series_that_cannot_serve_is_named(reference, years, message):
    with pytest.raises(InputError, match=message):
        national_scenarios(series(("low", 2020, 1), ("high", 2020, 2)), None, reference, None, years, Ledger())


@pytest.mark.parametrize(
    ("states", "each", "total", "message"),
    [
        (["23"], 1.4e6, 336e6, r"covers only some states \(ME\)"),
        (sorted(set(STATE_POSTAL) - {"56"}), 6.5e6, 336e6, "covers only some states"),
        (sorted(STATE_POSTAL), 6.5e6, 336e3, "not thousands"),
    ],
)
def test_national_totals_need_the_whole_nation(states, each, total, message):
    totals = grid(geoid=[f"{state}001" for state in states], year=2020, population=each)
    with pytest.raises(InputError, match=message):
        require_same_places(totals, series(("A1", 2020, total)).assign(source="reference"), Ledger())


def project(folder, settings):
    inputs = {
        "scenarios": series(("own", 2025, 1000), ("own", 2030, 1100), ("own", 2035, 1150)),
        "land_area": rows("geoid square_miles", ("03003", 1), ("03001", 1)),
    }
    top = f"base_year = 2025\nend_year = 2030\n[scenarios]\n{settings}"
    totals = counties([400, 600], [400, 700]).replace("03000", "03003")  # 03000 would be read as the state
    return write_project(folder, top, inputs, {"county_totals": totals})


def rebasing(folder, settings, low):
    given = grid(scenario=["high", "low"], year=[2025, 2030]).assign(population=[1050, 1260, low, low])
    top = f'base_year = 2025\nend_year = 2030\n[scenarios]\nreference = "high"\ndampening = false\n{settings}'
    totals = grid(year=[2025, 2030], geoid=["03001", "03003"]).assign(population=[400, 600, 400, 800])
    return build(write_project(folder, top, {"scenarios": given}, {"county_totals": totals}))


def test_rebased_series_are_growth_from_the_counties_own_base(tmp_path):
    tables = rebasing(tmp_path, "rebase = true", low=950)
    assert tables["national_scenarios"]["population"].tolist() == pytest.approx([1000, 1200, 1000, 1000])
    assert pick(tables["county_scenarios"], year=2025)["population"].tolist() == pytest.approx([400, 600] * 2)
    recorded = pick(tables["adjustments"], kind="rebased")[["cell", "before", "after"]]
    assert recorded.to_numpy().tolist() == [["high", 1050, 1000], ["low", 950, 1000]]


def test_given_counties_take_the_series_as_written(tmp_path):
    assert rebasing(tmp_path, "", low=950)["national_scenarios"]["population"].tolist() == [1050, 1260, 950, 950]


def test_rebasing_does_not_hide_a_series_of_other_people(tmp_path):
    with pytest.raises(InputError, match='"low" has 500 people in the base year'):
        rebasing(tmp_path, "rebase = true", low=500)


def test_projected_counties_start_every_scenario_from_their_estimates(demo):
    observed = pick(demo["county_totals"], year=2024)["population"].tolist()
    for _, scenario in pick(demo["county_scenarios"], year=2024).groupby("scenario"):
        assert scenario["population"].tolist() == pytest.approx(observed, rel=1e-12)


def test_one_groups_setting_changes_alone(tmp_path):
    tables = build(project(tmp_path, "end_year = 2035\nadditivity = false\ngroups.HI.factor = 0.25"))
    assert cell(tables["county_scenarios"], "population", geoid="03001", year=2035) == 725
    assert cell(tables["scenario_comparison"], "population", dampened=False, additive=False, year=2035) == 1200


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("end_year = 2037", "five-year steps"),
        ("extend_from = 2025", "must be a projected year"),
        ("groups.xx.factor = 1", 'unknown group "xx"'),
        ("groups.li.density = 99", "must fall in that order"),
        ("groups.hd.growth = 90", "must lie below"),
        ('original_reference = "x"', "needs original_scenarios"),
    ],
)
def test_settings_that_cannot_work_are_explained(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        build(project(tmp_path, settings))


def test_named_files_become_scenarios(tmp_path, file):
    file("year,population\n2024,5\n", "own.csv")
    census = DEMO / "made-up-np2023_d1_mid.csv"
    text = (
        f'name = "x"\nbase_year = 2024\nend_year = 2029\n[inputs.scenarios]\na = "own.csv"\nb = "{census.as_posix()}"'
    )
    files = load_project(file(text, "project.toml")).files("scenarios")
    found = read_table(SCENARIOS, files, Ledger())
    whole = read("national_projection", census).query("year == 2024")["population"].sum()
    assert found.query("year == 2024").to_numpy().tolist() == [["a", 2024, 5], ["b", 2024, whole]]
    assert set(read("scenarios", census)["scenario"]) == {"mid"}


def test_a_projection_that_lost_one_sex_is_not_read_as_half_the_nation(file):
    lines = (DEMO / "made-up-np2023_d1_mid.csv").read_text().splitlines()
    with pytest.raises(InputError, match="2055 lacks one row for each sex"):
        read("scenarios", file("\n".join(lines[:-1]) + "\n"))
