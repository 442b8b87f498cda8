import pandas as pd
import pytest

from tests.support import build, pick, read, write_project


@pytest.mark.parametrize(
    ("files", "history", "total"),
    [
        (["sub-est2016_25", "sub-est2019_25"], [2015, 2019], 6_892_503),
        (["sub-est2019_27", "sub-est2024/sub-est2024_27"], [2015, 2024], None),
    ],
)
def test_old_vintages_can_stay(shared, tmp_path, files, history, total):
    paths, base = [shared / "data" / "towns" / f"{name}.csv.gz" for name in files], history[1]
    latest = pick(read("town_population", paths[-1]), year=base)
    counties = latest.groupby(latest["geoid"].str[:5])["population"].sum().reset_index()
    given = {"county_totals": pd.concat([counties.assign(year=base), counties.assign(year=base + 5)])}
    project = write_project(
        tmp_path,
        f"base_year = {base}\nend_year = {base + 5}\n[towns]\nhistory = {history}",
        {"town_population": latest},
        given,
    )
    towns = pick(build(project, town_population=read("town_population", *paths))["town_totals"], year=base)
    assert towns["geoid"].tolist() == latest["geoid"].tolist()
    assert towns["population"].tolist() == pytest.approx(latest["population"].tolist())
    assert total in (None, latest["population"].sum())


@pytest.mark.parametrize("file", ["places_1990_2000_2010_2024", "places_2010_2019_2024"])
def test_no_real_place_is_taken_for_a_total(shared, file):
    path = shared / "data" / "plain" / f"{file}.parquet"
    assert len(read("town_population", path)) == len(pd.read_parquet(path))
