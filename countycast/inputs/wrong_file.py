"""Saying what a file looks like, when it is not of the role that it was given for."""

from collections.abc import Mapping, Sequence

from countycast.core.declaration import Table
from countycast.core.release_tables import BOUNDARIES
from countycast.files.archives import reporting_damage
from countycast.files.layout import THOUSANDS, Layout, headers
from countycast.files.opener import Sheet, open_sheets
from countycast.files.paths import InputFile
from countycast.inputs.plain import required_columns
from countycast.project.stages import INPUTS

_Layouts = Mapping[str, Sequence[Layout]]  # by role


def what_the_file_is(file: InputFile, table: Table, agency_layouts: _Layouts) -> str:
    for sheet in open_sheets(file.path, file.label):
        with reporting_damage(sheet.name):
            return what_it_is(sheet, table, agency_layouts)
    return "it is empty"


def what_it_is(sheet: Sheet, table: Table, agency_layouts: _Layouts) -> str:
    candidates = [header for _, _, header in headers(sheet)]
    if table is not BOUNDARIES and sheet.name.lower().endswith((".cpg]", ".dbf]", ".shp]", ".shp")):
        return "it looks like a shapefile, which belongs to the role boundaries"
    if not candidates:
        return "it is empty, or not text"
    if candidates[0][0].startswith(("<!doctype", "<html")):
        return "it is a web page, as the Census API sends when its key is missing"
    if candidates[0][0].startswith("%pdf"):
        return "it is a PDF"
    if table is not BOUNDARIES and "featurecollection" in str(candidates[:3]):
        return "it looks like outlines, which belong to the role boundaries"
    if any(header[0] == "label_(grouping)" for header in candidates):
        return (
            "it is the table view of data.census.gov, which has no codes for its places. "
            "Take the ZIP download of the same table instead"
        )
    fits = [
        (layout if layout.name else layouts[0], role)  # a file's segments go by the name of the whole
        for role, layouts in agency_layouts.items()
        for layout in layouts
        if any(map(layout.recognises, candidates))
    ]
    if fits:
        # The Census workbooks of counties and of towns have one header, so both are named.
        alike = {each.name: role for each, role in reversed(fits) if each.recognises is fits[0][0].recognises}
        return "it looks like " + ", or ".join(f"{name}, which belongs to the role {alike[name]}" for name in alike)
    required = required_columns(table)
    nearest = max(candidates, key=lambda header: len(set(header) & set(required)))
    if scaled := next(filter(THOUSANDS.search, nearest), None):
        return f'its column "{scaled}" looks like counts in thousands, and full counts are needed'
    lacks = f"its header lacks {', '.join(name for name in required if name not in nearest)}"
    lacks = "it has no outlines" if table is BOUNDARIES else lacks
    fitting = [other for other in INPUTS.values() if set(required_columns(other)) <= set(nearest)]
    best = max(fitting, key=lambda other: len(set(other.names) & set(nearest)), default=None)
    return f"{lacks}, and it looks like a table of {best.name}" if best else lacks
