"""Totals among their members, and places under two codes. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.errors import InputError
from countycast.core.geography import COUNTY_RECODES
from countycast.core.ledger import Ledger
from tests.support import cell, grid, kinds, pick, read, rows

TOWNS = [f"03001{n:05}" for n in range(10, 70, 10)]


def figures(value, seed=0, **axes):
    frame = grid(**axes)
    return frame.assign(**{value: np.random.default_rng(seed).integers(500, 9000, len(frame))})


def total(parts, value, **label):
    return parts.assign(**label).groupby([name for name in parts if name != value], as_index=False)[value].sum()


@pytest.fixture
def read_frame(file):
    return lambda role, frame, **options: read(role, file(frame.to_csv(index=False)), **options)


@pytest.mark.parametrize(
    ("role", "value", "axes", "label"),
    [
        ("county_totals", "population", {"geoid": ["03001", "03003", "03005"]}, {"geoid": "03000"}),
        ("county_totals", "population", {"geoid": ["03001", "03003", "03005"]}, {"geoid": "03999"}),
        ("county_totals", "population", {"geoid": ["03001", "07003", "14005"]}, {"geoid": "99999"}),
        ("town_population", "population", {"geoid": TOWNS}, {"geoid": "0300199999"}),
        ("town_totals", "population", {"geoid": TOWNS[:1]}, {"geoid": "0300100000"}),
        ("zone_totals", "population", {"zone": ["North", "East", "South"]}, {"zone": "Region"}),
        ("town_households", "households", {"geoid": TOWNS}, {"geoid": "0300100000"}),
        ("taz_households", "households", {"taz": ["1", "2", "3"], "geoid": TOWNS[:1]}, {"taz": "999"}),
        ("county_employment", "jobs", {"geoid": ["03001"], "sector": ["a", "b", "c"]}, {"sector": "Gesamt"}),
        ("zone_jobs", "jobs", {"zone": ["North"], "sector": ["a", "b"]}, {"sector": "All industries"}),
    ],
)
def test_a_total_is_left_out_however_it_is_spelled(read_frame, role, value, axes, label):
    parts, ledger = figures(value, **axes, year=[2020, 2030]), Ledger()
    found = read_frame(role, pd.concat([total(parts, value, **label), parts]), ledger=ledger)
    assert found[value].sum() == parts[value].sum()
    assert kinds(ledger) == {"total_left_out"}


def test_subtotals_and_their_grand_total_all_go(read_frame):
    towns = figures("population", geoid=TOWNS, year=[2010, 2020])
    east, west = towns[:6], towns[6:]
    sums = [total(part, "population", geoid=f"030019999{n}") for n, part in enumerate((east, west, towns))]
    found = read_frame("town_population", pd.concat([east, sums[0], west, *sums[1:]]))
    assert found["geoid"].unique().tolist() == TOWNS


def test_a_subtotal_of_scattered_sectors_goes(read_frame):
    jobs = figures("jobs", geoid=["03001", "03003"], year=[2020, 2030], sector=list("abcde"))
    goods = total(jobs[jobs["sector"].isin(["a", "d"])], "jobs", sector="goods")
    assert set(read_frame("county_employment", pd.concat([jobs, goods]))["sector"]) == set("abcde")


def test_a_total_beside_withheld_sectors_still_bounds_them(read_frame):
    jobs = rows("sector jobs", ("Total jobs", 900), ("retail", 200), ("mills", None)).assign(geoid=TOWNS[0], year=2020)
    assert cell(read_frame("town_jobs", jobs), "jobs", sector="total") == 900


def test_small_zones_may_add_up_by_chance_and_a_remainder_may_be_coded_zero(read_frame):
    taz = rows("taz households", (1, 100), (2, 60), (3, 40)).assign(geoid=TOWNS[0])
    assert len(read_frame("taz", taz)) == 3
    assert len(read_frame("taz", taz.assign(taz=["Subtotal", 2, 3]))) == 2
    towns = rows("geoid population", ("0300100000", 9000), (TOWNS[0], 700), (TOWNS[1], 800)).assign(year=2020)
    assert len(read_frame("town_population", towns)) == 3


@settings(max_examples=20)
@given(st.integers(0, 1000))
def test_real_places_are_never_taken_for_totals(tmp_path_factory, seed):
    random = np.random.default_rng(seed)
    towns = grid(geoid=[f"03{n // 5:03}{n + 1:05}" for n in range(5, 1000)], year=range(2020, 2025))
    size = random.lognormal(5, 1.5, len(towns) // 5).repeat(5) * random.normal(1, 0.01, len(towns))
    towns.assign(population=size.round()).to_csv(path := tmp_path_factory.mktemp("towns") / "towns.csv", index=False)
    assert len(read("town_population", path)) == len(towns)


@pytest.mark.parametrize(("old", "new", "expected"), [(900, 900, 900), (900, 0, 900), (0, 950, 950)])
def test_a_renamed_county_is_one_place(read_frame, old, new, expected):
    both = rows("geoid population", ("46113", old), ("46102", new)).assign(year=2020)
    assert read_frame("county_totals", both, recodes=COUNTY_RECODES)["population"].tolist() == [expected]


def test_two_figures_for_a_renamed_county_are_refused_unless_they_split_pooled_years(read_frame):
    both = rows("geoid deaths", ("46113", 60), ("46102", 70)).assign(year=2019, sex="male", age=70)
    with pytest.raises(InputError, match="46113 was renamed 46102"):
        read_frame("deaths", both, recodes=COUNTY_RECODES)
    assert read_frame("deaths", both.assign(years=10), recodes=COUNTY_RECODES)["deaths"].tolist() == [130]


def test_merging_twins_is_a_warning(read_frame):
    ledger, twins = Ledger(), grid(geoid=TOWNS[:2], year=[2019, 2020], population=700)
    read_frame("town_population", twins, recodes={TOWNS[0]: TOWNS[1]}, ledger=ledger)
    assert "merged_twins" in kinds(ledger)


def test_an_empty_cell_in_a_later_file_erases_nothing(file):
    deaths, births = (
        "geoid,year,sex,age,deaths\n03001,2020,male,70,",
        "geoid,year,population,births,deaths,net_migration\n03001,2020,",
    )
    assert read("deaths", file(deaths + "75\n", "a.csv"), file(deaths + "\n", "b.csv"))["deaths"].tolist() == [75]
    found = read("components", file(births + "900,9,8,1\n", "a.csv"), file(births + "950,,,\n", "b.csv"))
    assert found[["population", "births"]].to_numpy().tolist() == [[950, 9]]


def test_same_named_towns_of_two_counties_stay_apart(file):
    files = [
        file(f"town,county,year,population\nAsh,{county},2020,700\n", f"{county}.csv") for county in ("Elm", "Oak")
    ]
    assert len(read("town_population", *files)) == 2


def test_one_taz_across_a_county_line_is_kept_whole_and_named(read_frame):
    taz = rows("taz geoid", (1, TOWNS[0]), (2, TOWNS[0]), (2, "0300300010"), (3, "0300300010")).assign(households=7)
    assert read_frame("taz", taz, ledger=(ledger := Ledger()))["taz"].nunique() == 3
    assert kinds(ledger) == {"taz_in_two_counties"}


def test_connecticuts_towns_keep_their_history_and_their_other_tables(file, read_frame):
    old = file("geoid,year,population\n0900300010,2019,590\n0900300020,2019,390\n", "old.csv")
    towns = read("town_population", old, file("geoid,year,population\n0911000010,2024,600\n0914000020,2024,400\n"))
    assert pick(towns, geoid="0914000020")["population"].tolist() == [390, 400]
    taz = read_frame("taz", rows("taz geoid", (1, "0900300020")), towns=towns)
    assert taz["geoid"].tolist() == ["0914000020"]
