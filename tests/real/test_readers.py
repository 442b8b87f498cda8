"""Each real file reads to the totals that its publisher gives."""

import pandas as pd
import pytest

from countycast.core.errors import InputError
from tests.support import cell, pick, read


@pytest.fixture
def real(shared):
    def read_matching(role, *patterns):
        files = [path for pattern in patterns for path in sorted((shared / "data").glob(pattern))]
        assert files
        return read(role, *files)

    return read_matching


@pytest.mark.parametrize(
    ("role", "pattern", "column", "state", "year", "total"),
    [
        ("population", "census/cc-est2024-agesex-all*", "population", "", 2024, 340_110_988),
        ("population", "census/cc-est2024-syasex-23*", "population", "23", 2024, 1_405_012),
        ("population", "census/cc-est2019-agesex-33*", "population", "33", 2019, 1_359_711),
        ("population", "census/cc-est2019-alldata-36*", "population", "36", 2019, 19_453_561),
        ("town_population", "census/sub-est2018_23*", "population", "23", 2018, 1_338_404),
        ("migration", "acs/USA_COUNTIES*B07001*", "movers", "23", 2014, 75_301),
        ("migration", "acs/USA_COUNTIES*B07401*", "movers", "23", 2014, 70_827),
        ("deaths", "vital/deaths_state_age5_sex_year*", "deaths", "23", 2018, 14_693),
        ("births", "vital/births_state_age_year*", "births", "23", 2018, 12_307),
    ],
)
def test_totals(real, role, pattern, column, state, year, total):
    table = pick(real(role, pattern), year=year)
    assert table.loc[table["geoid"].str.startswith(state), column].sum() == total


@pytest.mark.parametrize(("year", "maine"), [(2018, 1_338_404), (2024, 1_405_012)])
def test_components(real, year, maine):
    table = pick(real("components", f"census/co-est{year}*"), year=year)
    assert cell(table, "population", geoid="23") == maine
    assert table.loc[table["geoid"].str.match(r"23\d"), "population"].sum() == maine


@pytest.mark.parametrize("name", ["NP2014_D1", "np2017_d1", "np2023_d1_hi", "np2023_d1_mid", "np2023_d1_low"])
def test_national_projections_add_to_their_own_totals(real, shared, name):
    raw = pd.read_csv(shared / "data" / "census" / f"{name}.csv.gz").rename(columns=str.lower)
    totals = raw.query("origin == 0 and race == 0 and sex == 0")["total_pop"]
    assert (
        real("national_projection", f"census/{name}*").groupby("year")["population"].sum().tolist() == totals.tolist()
    )


@pytest.mark.parametrize("tables", [("B07001", "B07003"), ("B07401", "B07403")])
def test_movers_by_age_and_by_sex_agree(real, tables):
    by_age, by_sex = (real("migration", f"acs/acs-acs1*{table}*").groupby("geoid")["movers"].sum() for table in tables)
    assert by_age.equals(by_sex)
    assert by_age["23"] > 0


def test_tracts_show_their_layout(real):
    assert set(real("migration", "acs/ACSDT5Y2024*")["geoid"].str.len()) == {11}


def test_every_wonder_export_adds_to_its_shown_rows(shared):
    for path in sorted((shared / "data" / "vital").iterdir()):
        role = path.name.split("_")[0]
        raw = pd.read_csv(path, sep="\t" if ".txt" in path.name else ",", dtype=str, encoding="latin-1")
        counted = ~raw.isin(["Total", "NS"]).any(axis=1)
        assert read(role, path)[role].sum() == pd.to_numeric(raw[role.title()][counted], errors="coerce").sum(), (
            path.name
        )


def test_ipeds(real):
    maine = real("college", "ipeds/*").query("geoid.str.startswith('23')")
    assert maine["enrolled"].sum() == pytest.approx(72_771)
    assert 50_000 < maine["population"].sum() < 65_000
    assert not {"23013", "23015", "23017", "23021", "23023"} & set(maine["geoid"])


def test_the_workbook_of_names_joins_to_codes(real):
    assert pick(real("town_population", "census/sub-mcd*"), year=2019)["name"].nunique() == 530
    assert len(pick(real("town_population", "census/sub-est*", "census/sub-mcd*"), year=2019)) == 530


def test_gazetteers(real):
    assert len(real("land_area", "census/2024_Gaz*")) == 3222
    assert len(real("land_area", "census/Gaz*")) == 3221


@pytest.mark.parametrize(
    ("role", "pattern", "year", "total"),
    [
        ("population", "cc-est2009-*", 2009, 18_537_969),
        ("population", "co-est00int-alldata*", 2010, 18_843_326),
        ("population", "CC-EST2020-*", 2020, 39_368_078),
        ("population", "cc-est2023-*", 2023, 19_571_216),
        ("components", "co-est2009*", 2009, 307_006_550),
        ("components", "co-est2019*", 2019, 328_239_523),
        ("components", "co-est00int-tot*", 2010, 309_349_689),
    ],
)
def test_older_and_intercensal_series(real, role, pattern, year, total):
    table = pick(real(role, f"census/{pattern}"), year=year)
    assert table.loc[table["geoid"].str.len() == 5, "population"].sum() == total


def test_the_county_workbook_takes_its_codes_from_co_est(real):
    table = pick(real("components", "census/co-est2019*", "census/co-est2024*", "census/co-est2020int*"), year=2019)
    # Valdez-Cordova is only in vintage 2019; the workbook has its two successors.
    counties = table[(table["geoid"].str.len() == 5) & (table["geoid"] != "02261")]
    assert counties["population"].sum() == 330_226_227
    with pytest.raises(InputError, match="names its counties but has no codes"):
        real("components", "census/co-est2020int*")


def test_towns_add_to_every_county_and_state(shared):
    paths = sorted((shared / "data" / "towns").rglob("sub-est*.gz"))
    assert len(paths) == 54
    for path in paths:
        raw = pd.read_csv(path, encoding="latin-1", dtype={"STATE": str, "COUNTY": str})
        last = raw.columns[-1]
        towns = pick(read("town_population", path), year=int(last[-4:]))
        counties = raw[raw["SUMLEV"] == 50]
        published = dict(
            zip(counties["STATE"].str.zfill(2) + counties["COUNTY"].str.zfill(3), counties[last], strict=True)
        )
        assert towns.groupby(towns["geoid"].str[:5])["population"].sum().to_dict() == published, path.name
        assert towns["population"].sum() == raw.loc[raw["SUMLEV"] == 40, last].item(), path.name
