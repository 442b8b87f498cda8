import pytest

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project

TOP = 'name = "x"\nbase_year = 2020\nend_year = 2030\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOP + "end_yaer = 1", 'unknown key "end_yaer". Did you mean "end_year"'),
        (TOP + "[towns]\nhistroy = [1, 2]", 'towns: unknown key "histroy". Did you mean "history"'),
        (TOP + '[inputs]\npopulaton = "a.csv"', 'Did you mean "population"'),
        (TOP + '[inputs]\ncounty_totals = "a.csv"', r"belongs under \[given\]"),
        (TOP + '[given]\nstate_totals = "a.csv"', "always derived"),
        (TOP + '[counties]\n[inputs]\npopulation = "absent*.csv"', r'population: no file matches "absent\*.csv"'),
        (TOP + f'[counties]\n[inputs]\npopulation = "{"x" * 300}"', "no file matches"),
        (TOP + "[inputs]\npopulation = 3", "inputs.population"),
        (TOP + 'states = ["Maine"]', '"Maine" is not a state'),
        (TOP + '[counties]\nmethod = "maine"', "'maine-2016' or 'maine-2021'"),
        (TOP + "[counties]", "Add population ="),
        (TOP + '[counties]\ncontrol = "state_projection"', "control needs state_projection"),
        (TOP + '[counties]\nmethod = "maine-2016"\nassumptions.fertility = 1.1', "has no control or assumptions"),
        (TOP + "[counties.assumptions]\nmortality_improvement = 1", "less than or equal to 0.05"),
        (TOP + "[households]\nsize = 2", 'unknown key "size". Remove it'),
        (TOP + "[taz]\ndecline_zones = 0", "taz.decline_zones: 0 will not do"),
        (TOP + "[employment]\nquarter = 5", "employment.quarter"),
        (TOP + '[employment.sectors]\na = ["31"]', '"31" is not a NAICS sector'),
        (TOP + '[employment.sectors]\na = ["71"]\nb = [71]', "listed twice"),
        (TOP + '[inputs]\ntaz = "p.toml"\n[taz]', r"needs town_households. Add a \[households\] section"),
        (TOP + "[scenarios]", "needs scenarios. Add"),
        (TOP + "[towns]\nhistory = [2020, 2010]", "first and last year"),
        (TOP + '[recode]\n03001 = "0300300010"', "both must be counties"),
        (TOP + '[recode]\n03001 = "03003"\n03003 = "03001"', "circle"),
        (TOP.replace("2030", "2032") + '[counties]\nmethod = "maine-2016"', "Set end_year to 2030 or 2035"),
        (TOP.replace("2030", "2020"), "after base_year"),
        ('name = "x"\nbase_year = 2020', "end_year is missing"),
        ("name = x", "not valid TOML.*line 1"),
        (TOP, "nothing to build"),
        (TOP + '[counties]\nmethod = "maine-2016"', r'Add \w+ = "<file>" under \[inputs\]'),
    ],
)
def test_a_faulty_project_says_where_and_what_to_do(file, text, message):
    with pytest.raises(InputError, match=message) as caught:
        make_plan(load_project(file(text, "p.toml"))).project.all_files()
    assert "p.toml" in str(caught.value)


def test_states_take_postal_or_fips_codes(file):
    assert load_project(file(TOP + 'states = ["me", 6, "33"]', "p.toml")).states == ["06", "23", "33"]


def test_paths_are_relative_to_the_project_and_keep_their_order(file):
    for name in ("b1.csv", "b2.csv", "a[1].csv"):
        file("", name)
    project = load_project(
        file(TOP + '[inputs]\npopulation = ["b*.csv", { path = "a[1].csv", vintage = 2019 }]', "p.toml")
    )
    assert [(f.label, f.vintage) for f in project.files("population")] == [
        ("b1.csv", None),
        ("b2.csv", None),
        ("a[1].csv", 2019),
    ]


def test_recodes_chain_onto_the_built_in_ones_and_can_switch_them_off(file):
    recodes = load_project(file(TOP + '[recode]\n46102 = "46999"\n51515 = "51515"', "p.toml")).recodes
    assert recodes["46113"] == "46999"
    assert "51515" not in recodes
