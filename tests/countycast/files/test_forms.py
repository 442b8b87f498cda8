"""Every form of every role's files gives the clean file's table. `pytest -s` prints how many were tried."""

import json

import pandas as pd
import pytest

from countycast.project.model import load_project
from countycast.project.stages import GIVABLE, INPUTS
from tests.forms import AGE_FORMS, ENCODED, FORMS, PLAIN_FORMS, Sample, plain_sample
from tests.support import DEMO, read

FILES = {role: [file.path for file in files] for role, files in load_project(DEMO / "project.toml").all_files().items()}
AGENCY_ROLES = (
    "population", "components", "national_projection", "births", "deaths", "migration", "college", "town_population",
    "households", "qcew", "land_area", "single_ages", "race_population", "census_blocks", "block_jobs",
)  # fmt: skip
BY_AGE_GROUP = ("population", "national_projection", "college", "county_cohorts")


def accented(text):
    return text.replace("Alder", "Do\xf1a Ana")


def assert_all_read_alike(role, folder, texts, forms, sample=Sample):
    def table(form):
        for name, text in texts.items():
            content = (
                (ENCODED.get(form, str)(text) if name.endswith("json") else forms[form](sample(text))) if form else text
            )
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(role, *(folder / name for name in texts)).drop(columns="series", errors="ignore")

    clean = table(None)
    for form in forms:
        pd.testing.assert_frame_equal(table(form), clean, obj=form, rtol=1e-12)
    print(f"\n{role}: {len(forms)} forms of {len(texts)} files")


@pytest.mark.parametrize("role", AGENCY_ROLES)
def test_agency_files(role, tmp_path):
    texts = {path.name: accented(path.read_text()) for path in FILES[role]}
    assert_all_read_alike(role, tmp_path, texts, FORMS)


@pytest.mark.parametrize("role", [role for role in INPUTS | GIVABLE if role != "boundaries"])
def test_plain_tables(role, demo, tmp_path):
    frame = plain_sample(role, demo, 72)
    if role == "county_rates":
        frame = frame.assign(in_migration=0.1, out_migration=0.1, college=0.0).reindex(columns=GIVABLE[role].names)
    forms = FORMS | PLAIN_FORMS | (AGE_FORMS if role in BY_AGE_GROUP else {})
    assert_all_read_alike(role, tmp_path, {"table.csv": accented(frame.to_csv(index=False))}, forms)


def test_boundaries(tmp_path):
    text = json.dumps(json.loads(accented(FILES["boundaries"][0].read_text())), indent=1, ensure_ascii=False)
    assert_all_read_alike("boundaries", tmp_path, {"outlines.geojson": text}, ENCODED)


@pytest.mark.parametrize("form", ENCODED)
def test_the_project_file(file, form):
    text = (DEMO / "project.toml").read_text().replace("Demo", "Do\xf1a Ana")
    assert (
        load_project(file(ENCODED[form](text), "p.toml")).model_dump()
        == load_project(file(text, "q.toml")).model_dump()
    )
