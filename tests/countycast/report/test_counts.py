"""Whole numbers that add up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.report.counts import whole_counts
from countycast.report.levels import Level, measures, sum_to
from tests.support import grid, rows

TOWNS = ["0300100001", "0300100002", "0300300001", "0700100001"]
COUNT = st.sampled_from([0, 0.1, 0.25, 0.5, 1, 1 / 3]) | st.floats(0, 3) | st.floats(0, 1e6)


def rounded(partly=False, **tables):
    found = measures(tables)
    counts, notes = whole_counts(found, partly)
    for name, measure in counts.items():
        for level, figures in measure.items():
            assert (np.abs(figures - found[name][level]) < 1).all()
            for whole in filter(measure.__contains__, level.wholes()) if not notes else ():
                if not partly or (level.place, whole.place) != ("part", "town"):
                    assert sum_to(figures, whole).to_dict().items() <= measure[whole].to_dict().items()
    return counts, notes


@settings(max_examples=25)
@given(st.lists(COUNT, min_size=36, max_size=36))
def test_jobs_add_by_place_and_by_sector(jobs):
    parts = grid(geoid=TOWNS, taz=list("123"), sector=list("abc"), year=2030).assign(jobs=jobs)
    zones = rows("geoid zone", [TOWNS[0], "N"], [TOWNS[1], "N"])
    counts, notes = rounded(taz_employment=parts.assign(taz=parts["geoid"] + parts["taz"]), town_zones=zones)
    assert (len(counts["jobs"]), notes) == (13, [])


@settings(max_examples=25)
@given(st.lists(COUNT, min_size=12, max_size=12), st.floats(0, 1))
def test_cohorts_and_towns_add_to_the_same_counties(people, share):
    cohorts = grid(geoid=["03001", "03003", "07001"], sex=["female", "male"], age=[0, 5], year=2030).assign(
        population=people
    )
    counties = cohorts.groupby(["geoid", "year"], as_index=False)["population"].sum()
    towns = grid(geoid=TOWNS, year=2030).assign(
        population=counties["population"].to_numpy()[[0, 0, 1, 2]] * [share, 1 - share, 1, 1]
    )
    assert rounded(county_cohorts=cohorts, county_totals=counties, town_totals=towns)[1] == []


def test_a_sector_that_is_small_everywhere_keeps_its_total():
    parts = grid(geoid=[f"03001{n:05d}" for n in range(50)], sector=["large", "small"], year=2030)
    counts, _ = rounded(taz_employment=parts.assign(taz=parts["geoid"], jobs=[100.7, 0.2] * 50))
    assert counts["jobs"][Level("county", ("sector",))].tolist() == [5035, 10]


def test_a_taz_that_spans_towns_stays_within_one():
    parts = grid(geoid=TOWNS[:2], taz=["1", "2"], year=2030).assign(households=0.5)
    assert rounded(taz_households=parts)[0]["households"][Level("taz")].tolist() == [1, 1]


def test_rounding_leaves_no_household_without_a_person():
    parts = grid(geoid=TOWNS[0], taz=["1", "2", "3"], year=2030).assign(households=[0.45, 0.3, 10.25])
    counts, _ = rounded(taz_households=parts, town_totals=grid(geoid=TOWNS[:1], year=2030, population=11.6))
    assert (counts["population"][Level("taz")] >= counts["households"][Level("taz")]).all()


@pytest.mark.parametrize("county", [201, 199])
def test_given_figures_that_miss_their_total_are_not_altered(county):
    towns, total = (
        grid(geoid=TOWNS[:2], year=2030, population=100.0),
        grid(geoid=["03001"], year=2030, population=county),
    )
    counts, (note,) = rounded(town_totals=towns, county_totals=total)
    assert counts["population"][Level("town")].tolist() == [100, 100]
    assert "by up to 1." in note


@settings(max_examples=8)
@given(st.lists(COUNT, min_size=24, max_size=24), st.booleans())
def test_residents_add_to_their_tazs_and_fit_in_towns_that_the_tazs_cover_only_in_part(people, partly):
    parts = grid(geoid=TOWNS, taz=list("123"), year=2030)
    parts = parts.assign(
        taz=parts["geoid"] + parts["taz"], household_population=people[:12], group_quarters=people[12:]
    )
    parts["households"] = parts["household_population"] / 2
    towns = parts.drop(columns="taz").groupby(["geoid", "year"], as_index=False).sum()
    towns["population"] = towns["household_population"] + towns["group_quarters"]
    parts = parts.iloc[4:] if partly else parts
    counts, notes = rounded(
        taz_population=parts,
        taz_households=parts,
        town_households=towns[["geoid", "year", "household_population", "households"]],
        town_totals=towns[["geoid", "year", "population"]],
        partly=partly,
    )
    assert notes == []
    for level in map(Level, ("taz", "town", "county")):
        assert counts["population"][level].equals(
            counts["household_population"][level] + counts["group_quarters"][level]
        )
    inside = sum_to(counts["population"][Level("part")], Level("town"))
    assert (inside <= counts["population"][Level("town")][inside.index]).all()


def test_a_dormitory_stays_in_its_taz():
    parts = rows("taz households household_population group_quarters", ["1", 0, 0, 900.4], ["2", 400, 1000.4, 0])
    parts, town = parts.assign(geoid=TOWNS[0], year=2030), grid(geoid=TOWNS[:1], year=2030, population=1900.8)
    counts, _ = rounded(taz_population=parts, taz_households=parts, town_totals=town)
    assert counts["population"][Level("taz")].tolist() in ([900, 1001], [901, 1000])
    assert counts["group_quarters"][Level("taz")].tolist() == [counts["population"][Level("taz")].iloc[0], 0]
