"""What released versions offered must stay, and what they stored must open.

promised.json and stored/ may gain entries, but never lose or change one. Each zip in stored/ is a release of the
made-up demo, with a line of text for its report.
"""

import json
import shutil
import tomllib

import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.counties.settings import Counties
from countycast.project.model import Project, load_project
from countycast.project.stages import GIVABLE, INPUTS, KINDS, PUBLISHED
from pipeline.cli import _parser, main
from tests.support import DEMO, ROOT


def offered():
    schema = Project.model_json_schema()
    demo = load_project(DEMO / "project.toml")
    maine = demo.model_copy(update={"counties": Counties(method="maine-2021")})
    sections = {"": schema, **schema["$defs"]}
    return {
        "project keys": [
            f"{name.lower()}.{key}".lstrip(".") for name, part in sections.items() for key in part.get("properties", ())
        ],
        "commands": [
            f"{name} {flag}"
            for name, command in _parser()._subparsers._group_actions[0].choices.items()
            for action in command._actions
            for flag in action.option_strings or [action.dest]
        ],
        "givable": list(GIVABLE),
        "assets": [*make_plan(demo).steps, *make_plan(maine).steps],
        "kinds": [kind.name.lower() for kind in KINDS],
        **{f"role {name}": table.names for name, table in INPUTS.items()},
        **{f"table {name}": [f"{c.name} {c.arrow_type}" for c in table.columns] for name, table in PUBLISHED.items()},
    }


def test_nothing_promised_is_withdrawn():
    promised, now = json.loads((ROOT / "tests" / "promised.json").read_text()), offered()
    assert [(what, name) for what, names in promised.items() for name in names if name not in now.get(what, ())] == []


@pytest.mark.parametrize("file", sorted((ROOT / "tests" / "stored").glob("*.toml")), ids=lambda file: file.name)
def test_a_stored_project_keeps_every_setting(file):
    project = load_project(file)
    assert "taz_employment" in make_plan(project).steps
    written = pd.json_normalize(tomllib.loads(file.read_text())).iloc[0]
    read = pd.json_normalize(project.model_dump(mode="json", exclude_none=True)).iloc[0]
    files = written.index.str.match(r"(inputs|given)\.")
    assert written[~files].to_dict() == read[written.index[~files]].to_dict()
    assert [entry.vintage for entry in project.inputs["population"]] == [None, 2024]
    assert [entry.scenario for entry in project.inputs["scenarios"]] == ["mid", "high"]


@pytest.mark.parametrize("file", sorted((ROOT / "tests" / "stored").glob("*.zip")), ids=lambda file: file.name)
def test_a_stored_release_opens_whole(file, tmp_path, demo_run):
    shutil.unpack_archive(file, release := tmp_path / "release")
    assert main(["verify", str(release)]) == 0
    assert main(["diff", str(release), str(demo_run.out)]) == 0
    assert main(["export", str(release), "--to", str(tmp_path / "zones.csv"), "--year", "2044"]) == 0
    households = pd.read_parquet(release / "taz_households.parquet").query("year == 2044")["households"]
    assert pd.read_csv(tmp_path / "zones.csv")["TOTHH"].sum() == pytest.approx(households.sum(), abs=3)
    stored, now = (json.loads((folder / "manifest.json").read_text()) for folder in (release, demo_run.out / "current"))
    assert set(stored) - {"suites"} <= set(now)  # the demo has no suite of its own
