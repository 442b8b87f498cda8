"""report.html: one file that needs no network. The same tables give the same bytes."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

import jinja2

from countycast.project.model import Project
from countycast.report import notes
from countycast.report.areas import Areas, chart_data
from countycast.report.chapters import chapters, headlines
from countycast.report.groups import RACE_NOTE
from countycast.report.levels import Tables, measures, place_names
from countycast.report.localities import local_data, twins
from countycast.report.warnings import notices

REPORT = "report.html"
# What it shows beside the published tables.
OBSERVED = ("county_history", "town_population", "place_population", "town_zones")
_TEMPLATES = Path(__file__).parent / "templates"


def render_report(
    tables: Tables, project: Project, years: list[int], inputs: Sequence[Mapping[str, str]], method: Sequence[str]
) -> str:
    # Cohorts are drawn from arrays, which is far quicker for a whole nation.
    found = measures({name: table for name, table in tables.items() if name != "county_cohorts"})
    names = place_names(tables, found)
    areas = Areas(found, names)
    data = chart_data(tables, found, areas, years) if found else {}
    town_of = twins(tables)
    if found:
        data["local"] = local_data(tables, found, names, years[0], town_of)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES), autoescape=True, undefined=jinja2.StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    checks, totals = tables["checks"], tables.get("county_totals", {})
    extrapolated = totals["year"][totals["interval_extrapolated"]].tolist() if "low" in totals else []
    return environment.get_template(REPORT).render(
        project=project,
        years=years,
        data=data,
        areas=areas,
        town_of=town_of,
        has_cities=bool(len(tables.get("place_totals", ()))),
        area_names=dict(zip(areas.codes, areas.names, strict=True)),
        headlines=list(headlines(found, data["ratios"]["rows"][0][1][0] if "ratios" in data else [])),
        chapters=chapters(tables, found, names),
        race_note=RACE_NOTE,
        last_step=tables["county_components"]["year"].max() if "county_components" in tables else years[-1],
        has_intervals="low" in totals,
        extrapolated_from=min(extrapolated, default=None),
        sources=notes.sources(project, inputs),
        method=method,
        checks_passed=int(checks["success"].sum()),
        warnings=notices(tables),
        adjustments=list(notes.adjustments(tables["adjustments"])),
        style=(_TEMPLATES / "report.css").read_text("utf-8"),
        script=(_TEMPLATES / "report.js").read_text("utf-8"),
        chart_library=(files("chartkick") / "django/static/chartkick/Chart.bundle.js").read_text("utf-8"),
    )
