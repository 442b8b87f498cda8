import re

import pytest

from tests.support import ROOT, cell, flat_inputs, pick, project_counties


def test_every_figure_in_the_docs_is_the_products(tmp_path):
    inputs = flat_inputs()
    inputs["deaths"].loc[inputs["deaths"]["age"] == 25, "deaths"] = 20
    inputs["births"]["births"] = inputs["births"]["age"].map({20: 80, 25: 120}).fillna(0)
    inputs["national_projection"].loc[inputs["national_projection"]["year"] > 2020, "population"] = 1.1e6
    tables = project_counties(tmp_path, inputs)
    rates, step = pick(tables["county_rates"], sex="female"), pick(tables["county_components"], sex="female", year=2025)
    found = {
        "Death rate": cell(rates, "death_rate", age=20),
        "Survival": cell(rates, "survival", age=20),
        "Out-migration rate": cell(rates, "out_migration", age=20),
        "In-migration rate": cell(rates, "in_migration", age=20),
        "Deaths": cell(step, "deaths", age=25),
        "Out-migrants": cell(step, "out_migrants", age=25),
        "In-migrants": cell(step, "in_migrants", age=25),
        "Women aged 25-29 in 2025": cell(step, "population", age=25),
        **{f"Fertility at {age}-{age + 4}": cell(rates, "fertility", age=age) for age in (15, 20, 25)},
        "Girls born": cell(step, "births", age=0),
        "Girls aged 0-4 in 2025": cell(step, "population", age=0),
    }
    page = (ROOT / "docs" / "worked-example.md").read_text()
    printed = {name: float(value) for name, value in re.findall(r"^\| (.+?) \|.+\| ([\d.]+) \|$", page, re.M)}
    assert found == pytest.approx(printed, rel=1e-5)
