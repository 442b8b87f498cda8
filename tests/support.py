"""Helpers for the tests. All data written here is made up."""

import io
import shutil
import sys
import zipfile
from pathlib import Path

import pandas as pd
import shapefile

from assets.build.plan import make_plan
from countycast.core.declaration import AGES, SEXES
from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.project.model import load_project
from countycast.project.stages import GIVABLE, INPUTS
from countycast.rates.roles import ACS_BANDS
from pipeline.cli import main

ROOT = Path(__file__).parent.parent
DEMO = ROOT / "raw" / "demo"
TOOLS = Path(sys.executable).parent


def read(role, *paths, ledger=None, vintage=None, **options):
    files = [InputFile(Path(path), Path(path).name, vintage) for path in paths]
    return read_table((INPUTS | GIVABLE)[role], files, ledger or Ledger(), **options)


def kinds(ledger):
    return set(ledger.frame()["kind"])


def account(project_file, **sources):
    sentences = []
    build(project_file, sentences, **sources)
    return " ".join(sentences)


def build(project_file, sentences=None, **sources):
    """Every table of a project, by its real steps but without Dagster or the suites. `sources` replace files."""
    plan = make_plan(load_project(Path(project_file)))
    tables, adjustments = {}, []
    for name, step in plan.steps.items():
        ledger = Ledger(step.stage, name)
        frame = sources.get(name)
        if frame is None:
            frame = step.table.conform(plan.build(step, tables, ledger))
        tables[name] = frame
        adjustments.append(ledger.frame())
        if sentences is not None:
            sentences += ledger.account
    return tables | {"adjustments": pd.concat(adjustments, ignore_index=True)}


def write_project(folder, settings, inputs=None, given=None):
    """A project file with a plain CSV for each frame. `settings` starts with the top-level keys."""
    lines = ['name = "Made-up test"', settings]
    for section, frames in (("inputs", inputs), ("given", given)):
        lines.append(f"[{section}]")
        for name, frame in (frames or {}).items():
            frame.to_csv(folder / f"{name}.csv", index=False)
            lines.append(f'{name} = "{name}.csv"')
    (folder / "project.toml").write_text("\n".join(lines))
    return folder / "project.toml"


def run_project(project, out, *flags):
    return main(["run", str(project), "--out", str(out), *flags])


def run_given(folder, totals):
    """Publish given county totals into folder/out: the smallest whole run."""
    project = write_project(folder, "base_year = 2020\nend_year = 2025", given={"county_totals": totals})
    return run_project(project, folder / "out")


def release_bytes(out):
    return {path.name: path.read_bytes() for path in (out / "current").iterdir() if path.name != "manifest.json"}


def release_tables(out):
    return {path.stem: pd.read_parquet(path) for path in (out / "current").glob("*.parquet")}


def copy_demo(folder):
    return Path(shutil.copytree(DEMO, folder / "demo")) / "project.toml"


def grid(**axes):
    """Every combination of the lists, with the scalars as constant columns."""
    lists = {name: list(values) for name, values in axes.items() if isinstance(values, list | tuple | range)}
    frame = pd.MultiIndex.from_product(lists.values(), names=list(lists)).to_frame(index=False)
    return frame.assign(**{name: value for name, value in axes.items() if name not in lists})


TOTALS = grid(geoid=["03001", "03003"], year=[2020, 2025], population=5000.0)


def rows(columns, *records):
    return pd.DataFrame(records, columns=columns.split())


def flat_inputs(counties=("03001",)):
    """Counties of 1,000 in every cohort, with the same rates at every age."""
    years, cohorts = range(2016, 2021), {"sex": SEXES, "age": AGES}
    migration = grid(
        geoid=counties, direction=["in", "out"], age=ACS_BANDS, year=2020, years=5, sex=None, population=1000
    )
    return {
        "population": grid(geoid=counties, year=years, **cohorts, population=1000.0),
        "national_projection": grid(year=[2020, 2025, 2030], **cohorts, population=1e6),
        "deaths": grid(geoid=counties, year=years, **cohorts, deaths=10.0),
        "births": grid(geoid=counties, year=years, age=range(15, 45, 5), births=60.0),
        "migration": migration.assign(movers=migration["direction"].map({"in": 30.0, "out": 20.0})),
    }


def project_counties(folder, inputs, method="maine-2021", given=None):
    settings = f'base_year = 2020\nend_year = 2030\n[counties]\nmethod = "{method}"'
    return build(write_project(folder, settings, inputs, given))


def pick(frame, **key):
    """The rows with this key."""
    for name, value in key.items():
        frame = frame[frame[name] == value]
    return frame


def cell(frame, column, **key):
    return pick(frame, **key)[column].item()


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def shape_files():
    """A county of 16 square degrees, less a hole of one."""
    parts = {name: io.BytesIO() for name in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("GEOID", "C")
        writer.poly([[[0, 40], [0, 44], [4, 44], [4, 40], [0, 40]], [[1, 41], [2, 41], [2, 42], [1, 42], [1, 41]]])
        writer.record("03001")
    return {f"tl.{name}": part.getvalue() for name, part in parts.items()}
