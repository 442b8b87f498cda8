"""Every town and city of 49 states and DC, and `damped-share` against what came later."""

import pandas as pd
import pytest

from benchmarks import fit_towns
from countycast.towns.constants import TOWNS_FITTED
from tests.support import build, pick, write_project


def test_us_towns(run, shared):
    tables = run("us-towns.toml")
    towns, counties = tables["town_totals"], tables["county_totals"].query("geoid.str.slice(0, 2) != '13'")
    sums = towns.groupby([towns["geoid"].str[:5], "year"])["population"].sum()
    assert sums.tolist() == pytest.approx(counties["population"].tolist())
    files = sorted((shared / "data" / "towns" / "sub-est2024").iterdir())
    stated = pd.concat(pd.read_csv(file, dtype=str, encoding="latin-1") for file in files).query("SUMLEV == '162'")
    stated = stated["POPESTIMATE2024"].astype(float).set_axis(stated["STATE"] + stated["PLACE"])
    places = tables["place_totals"].pivot(index="geoid", columns="year", values="population")
    assert places[2024].to_dict() == pytest.approx(stated.to_dict())
    assert places.loc["4870808", 2049] >= 0.9 * places.loc["4870808", 2024]  # Sugar Land
    wide = towns.pivot(index="geoid", columns="year", values="population")
    growth = (wide[2049] / wide[2024])[wide[2024] >= 1000]
    assert growth.min() > 0.1
    assert (growth < 0.5).sum() <= 10
    assert (growth > 3).sum() <= 25


@pytest.mark.parametrize(
    ("file", "history", "most", "coverage"),
    [
        ("places_2010_2019_2024", [2010, 2014], 6.2, 88),
        ("places_1990_2000_2010_2024", [2000, 2010], 6.8, 89),  # the interval is a little too wide here
        ("places_1990_2000_2010_2024", [1990, 2000], 11.6, 88),
    ],
)
def test_errors_given_the_true_county_totals(shared, tmp_path, file, history, most, coverage):
    places, launch = pd.read_parquet(shared / "data" / "plain" / f"{file}.parquet"), history[1]
    ends = places[places["year"].isin([launch, 2024])]
    given = {"county_totals": ends.groupby([ends["geoid"].str[:5], "year"])["population"].sum().reset_index()}
    top = f'base_year = {launch}\nend_year = 2024\n[towns]\nmethod = "damped-share"\nhistory = {history}'
    found = build(write_project(tmp_path, top, {"town_population": places[places["year"] <= launch]}, given))
    actual = pick(places, year=2024).query("population > 0 and not geoid.str.endswith('99990')")
    both = found["town_totals"].merge(actual, on=["geoid", "year"], suffixes=("", "_actual"))
    assert 100 * (both["population"] / both["population_actual"] - 1).abs().median() <= most
    assert 72 <= 100 * both["population_actual"].between(both["low"], both["high"]).mean() <= coverage


def test_the_shipped_constants_are_what_the_script_fits(shared):
    assert (
        fit_towns.fit(pd.read_parquet(shared / "data" / "plain" / "places_1990_2000_2010_2024.parquet")) == TOWNS_FITTED
    )
