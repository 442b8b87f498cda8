import pytest

from tests.reading import assert_lists, assert_picking_changes_the_charts, grid, numbers, open_report, shown
from tests.support import pick, release_tables


@pytest.fixture(scope="module")
def tables(demo_run):
    return release_tables(demo_run.out)


@pytest.fixture
def page(browser, demo_run):
    with open_report(browser, demo_run.out / "current") as opened:
        yield opened


def test_its_tables_are_the_releases(page, tables):
    for title, name, value in (
        ("Population by state", "state_totals", "population"),
        ("Population by county", "county_totals", "population"),
        ("Population by town", "town_totals", "population"),
        ("Population by city", "place_totals", "population"),
        ("Households by town", "town_households", "households"),
        ("Jobs by county", "county_employment", "jobs"),
        ("Jobs by town", "town_employment", "jobs"),
    ):
        assert_lists(page, title, tables[name], value)
    first, *_, last = pick(tables["county_totals"], geoid="03001")["population"]
    assert numbers(grid(page, "Population by county")["Percent"])[0] == round(100 * (last / first - 1), 1)
    tazs = pick(tables["taz_households"], year=2044).groupby("taz")["households"].sum()
    assert numbers(grid(page, "Households by TAZ")["2044"]) == tazs.round().tolist()


def test_picking_a_county_redraws_every_chart_with_its_figures(page, tables):
    assert page.locator("[data-chart]:visible").count() == 13
    assert_picking_changes_the_charts(page, tables["county_totals"], "03003")
    cohorts = pick(tables["county_cohorts"], geoid="03003", year=2044)
    steps = pick(tables["county_components"], geoid="03003", year=2044)
    pyramid = shown(page, "[data-chart=pyramid] table")
    assert numbers(pyramid["Male, 2044"]) == pick(cohorts, sex="male")["population"].round().tolist()
    assert numbers(shown(page, "[data-chart=ages] table")["2044"])[-1] == round(
        cohorts.query("age >= 65")["population"].sum()
    )
    assert numbers(shown(page, "[data-chart=components] table")["2039-44"])[:2] == [
        round(steps["births"].sum()),
        -round(steps["deaths"].sum()),
    ]
    high = pick(tables["county_scenarios"], geoid="03003", year=2064)["population"].max()
    assert numbers(shown(page, "[data-chart=scenarios] table")["2064"])[0] == round(high)


def test_a_reader_can_find_a_town_and_pick_a_county_on_the_map(page):
    towns = page.locator(".grid", has_text="Population by town")
    towns.get_by_label("Find a town").fill("corv")
    assert towns.locator("tbody tr:visible td:first-child").all_inner_texts() == ["Corvey town (made up)"]
    assert [figure.locator("path:not(.backdrop)").count() for figure in page.locator(".map").all()] == [
        5,
        13,
        3,
        32,
        32,
    ]
    page.click("path[data-area='07001']")
    assert page.inner_text("#area-name") == "Dogwood County (made up)"


def test_a_city_on_the_map_and_a_town_in_a_table_lead_to_their_charts(page, tables):
    page.click("path[data-area='0700100']")
    city = pick(tables["place_totals"], geoid="0700100")
    assert numbers(shown(page, "[data-chart=population] table")["2044"]) == (
        city[["population", "low", "high"]].iloc[-1].round().tolist()
    )
    assert page.locator("[data-chart]:visible").count() == 1
    page.locator("td[data-area='0300100020']").first.click()
    for chart, table in (("households", "town_households"), ("jobs", "town_employment")):
        total = pick(tables[table], geoid="0300100020", year=2044)[chart].sum()
        assert numbers(shown(page, f"[data-chart={chart}] table")["2044"])[-1] == round(total)


def test_on_a_phone_no_figure_is_cut_off(browser, demo_run):
    with open_report(browser, demo_run.out / "current", width=375) as page:
        too_wide = "[...document.querySelectorAll('html, .scroll')].filter(e => e.scrollWidth > e.clientWidth + 1)"
        assert page.evaluate(f"{too_wide}.map(e => e.textContent.slice(0, 60))") == []
