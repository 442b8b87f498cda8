"""`damped-share`, places and local limits. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.errors import InputError
from countycast.project.model import load_project
from countycast.towns.constants import TOWNS_FITTED
from countycast.towns.damped_share import damped_sizes, yearly_change
from tests.support import build, cell, grid, pick, rows, write_project

ASH, ELM, OAK, CITY = "0300100010", "0300100020", "0300100030", "0300500"
YEARS = [2020, 2025, 2030, 2035]
SUB_EST = """SUMLEV,STATE,COUNTY,PLACE,COUSUB,NAME,POPESTIMATE2016,POPESTIMATE2020
162,03,000,00500,00000,Twin city,8000,9000
061,03,001,00000,00010,Ash town,16000,20000
071,03,001,00500,00010,Twin city (pt.),5000,6000
071,03,001,99990,00010,Balance of Ash town,11000,14000
061,03,001,00000,00020,Elm town,54000,50000
061,03,001,00000,00030,Oak town,30000,30000
157,03,001,00500,00000,Twin city (pt.),5000,6000
157,03,003,00500,00000,Twin city (pt.),3000,3000
157,03,003,99990,00000,Balance of Birch County,7000,7000
"""
COUNTIES = pd.concat([grid(geoid="03001", year=YEARS, population=1e5), grid(geoid="03003", year=YEARS, population=1e4)])


@pytest.fixture
def run(tmp_path):
    def project(method="damped-share", *limits, given=None):
        inputs = {"town_population": pd.DataFrame()} | (
            {"town_limits": rows("geoid year low high", *limits)} if limits else {}
        )
        top = f'base_year = 2020\nend_year = 2035\n[towns]\nmethod = "{method}"'
        file = write_project(tmp_path, top, inputs, given or {"county_totals": COUNTIES})
        (tmp_path / "town_population.csv").write_text(SUB_EST)
        return build(file)

    return project


def path(tables, geoid):
    return pick(tables["place_totals" if len(geoid) == 7 else "town_totals"], geoid=geoid)["population"].tolist()


def test_the_shares_by_hand(run):
    worth = sum(0.96**year for year in range(1, 11)) / 4
    ash, elm = (TOWNS_FITTED.carried * size / (size + TOWNS_FITTED.half_weight) * worth for size in (20_000, 50_000))
    shares = np.array([0.2 * (1 + ash * (1 - 16 / 20)), 0.5 * (50 / 54) ** elm, 0.3])
    assert pick(run()["town_totals"], year=2030)["population"][:3].tolist() == pytest.approx(
        1e5 * shares / shares.sum()
    )


def test_one_odd_year_sets_no_trend():
    assert yearly_change(np.array([[0.15, 0.2, 0.2, 0.2, 0.2]]), range(2020, 2025)).tolist() == [0]


@settings(max_examples=30)
@given(st.integers(0, 2**31))
def test_no_town_is_emptied_or_runs_away(seed):
    random = np.random.default_rng(seed)
    base = random.lognormal(7, 2, 20)
    sizes = damped_sizes(base, random.normal(0, 0.1, 20), 4, np.array([50.0]), TOWNS_FITTED)[:, 0]
    assert ((sizes > 0) & (sizes < 6 * base)).all()


@pytest.mark.parametrize("method", ["damped-share", "share-trend", "growth-share"])
def test_a_city_is_whole_across_towns_and_counties(run, method):
    tables = run(method)
    assert cell(tables["place_totals"], "name", year=2020) == "Twin city"
    in_ash = np.array(path(tables, CITY)) - path(tables, "0300300500")
    assert in_ash[0] == pytest.approx(6000)
    assert ((in_ash > 6000 - 1e-6) & (in_ash <= 0.3 * np.array(path(tables, ASH)) + 1e-6)).all()


def test_cities_follow_given_towns_and_one_partly_outside_is_left_out(run):
    towns = grid(geoid=[ASH, ELM, OAK, "0300300500", "0300399990"], year=[2020, 2035], population=10_000.0)
    assert path(run(given={"town_totals": towns}), CITY)[0] == pytest.approx(13_000)
    tables = run(given={"town_totals": towns[:6]})
    assert tables["place_totals"].empty
    assert cell(tables["adjustments"], "geoid", kind="place_left_out") == CITY


@pytest.mark.parametrize("method", ["damped-share", "share-trend", "growth-share"])
def test_the_rest_of_the_county_takes_up_a_build_out(run, method):
    free, held = run(method), run(method, (ASH, 2030, None, 21_000))
    assert path(held, ASH) == pytest.approx([20_000, 21_000, 21_000, 21_000])
    assert path(held, ELM)[3] / path(held, OAK)[3] == pytest.approx(path(free, ELM)[3] / path(free, OAK)[3])
    assert pick(held["town_totals"], year=2035)["population"].sum() == pytest.approx(110_000)
    limited, rest = (pick(held["adjustments"], kind=kind, cell="2035").iloc[0] for kind in ("limited", "took_up_limit"))
    assert (limited["geoid"], limited["before"], limited["after"]) == (
        ASH,
        pytest.approx(path(free, ASH)[3]),
        pytest.approx(21_000),
    )
    assert rest["after"] == pytest.approx(79_000)


def test_a_city_meets_its_agreed_figure_and_goes_on_from_it(run):
    free, held = run(), run("damped-share", (CITY, 2030, 12_000, 12_000))
    assert path(held, CITY)[2:] == pytest.approx([12_000, 12_000 * path(free, CITY)[3] / path(free, CITY)[2]])
    assert path(free, CITY)[1] < path(held, CITY)[1] < 12_000
    assert cell(held["place_totals"], "high", year=2030) == pytest.approx(12_000)


def test_a_limit_that_does_not_bind_changes_nothing(run):
    assert path(run("damped-share", (ASH, 2030, 100, 90_000)), ASH) == pytest.approx(path(run(), ASH))


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ([("0300199999", 2030, None, 5)], "0300199999, 2030, is not a projected town"),
        ([(ASH, 2030, 9, 5)], "low above its high"),
        ([(ASH, 2030, None, None)], "neither"),
        ([(ASH, 2030, 200_000, None)], f"limits of {ASH} cannot all be met"),
    ],
)
def test_faulty_limits_are_named(run, limits, message):
    with pytest.raises(InputError, match=message):
        run("damped-share", *limits)


def test_an_interval_includes_the_countys_doubt_unless_its_total_is_given(demo, tmp_path):
    inputs, given = {"town_population": demo["town_population"]}, {"county_totals": demo["county_totals"].iloc[:, :4]}
    certain = build(
        write_project(tmp_path, 'base_year = 2024\nend_year = 2044\n[towns]\nmethod = "damped-share"', inputs, given)
    )
    own, both, county = (
        np.log(cell(table, "high", geoid=geoid, year=2044) / cell(table, "population", geoid=geoid, year=2044))
        for table, geoid in (
            (certain["town_totals"], ASH),
            (demo["town_totals"], ASH),
            (demo["county_totals"], "03001"),
        )
    )
    assert own > 0
    assert both == pytest.approx(np.hypot(own, county))


def test_a_project_without_a_method_is_told_of_the_new_one(file):
    top = 'name = "x"\nbase_year = 2020\nend_year = 2030\n[towns]\n'
    assert "damped-share" in load_project(file(top, "p.toml")).advice[0]
    assert not load_project(file(top + 'method = "share-trend"', "p.toml")).advice
