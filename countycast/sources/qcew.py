"""BLS QCEW files: by area, by industry, single-file and API, quarterly or annual."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from countycast.core.declaration import YEAR
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.employment.tables import ALL_INDUSTRIES, QCEW, SUPERSECTORS
from countycast.files.cells import clean
from countycast.files.layout import Layout, Part, Source, has
from countycast.files.opener import Row

_KEY = ["area_fips", "own_code", "industry_code", "agglvl_code", "year", "qtr", "disclosure_code"]
_MONTHS, _ANNUAL = ["month1_emplvl", "month2_emplvl", "month3_emplvl"], "annual_avg_emplvl"
_ESTABLISHMENTS = ["qtrly_estabs", "qtrly_estabs_count", "annual_avg_estabs", "annual_avg_estabs_count"]
# For states (5x) and counties (7x): total, ownership, domain, supersector and NAICS sector.
_LEVELS = frozenset(f"{area}{detail}" for area in "57" for detail in range(5))
_SUBTOTALS = {
    "supersector_jobs": SUPERSECTORS,
    "domain_jobs": {code: group[:3] for code, group in SUPERSECTORS.items()},
}
_INDUSTRIES = (
    ALL_INDUSTRIES,
    *SUPERSECTORS,
    *sorted({code for codes in _SUBTOTALS.values() for code in codes.values()}),
)


def _is_wanted(area: str, source: Source) -> bool:
    return not source.states or area.split(".")[0].zfill(5)[:2] in source.states


def _wanted_rows(source: Source) -> Iterator[Row]:
    """Filtered as they stream past, since a year's single file unpacks to gigabytes."""
    level, area = source.header.index("agglvl_code"), source.header.index("area_fips")
    for line, cells in source.rows():
        # Short rows go on, to be reported.
        if len(cells) <= max(level, area) or (
            cells[level].strip()[:2] in _LEVELS and _is_wanted(clean(cells[area]), source)
        ):
            yield line, cells


def _read(source: Source) -> pd.DataFrame:
    counts = [_ANNUAL] if _ANNUAL in source.header else _MONTHS
    if absent := [name for name in _KEY + counts if name not in source.header]:
        raise InputError(f"{source.name}: the column {absent[0]} is missing. Use the file as BLS publishes it.")
    cells = source.load(_KEY + counts + _ESTABLISHMENTS, _wanted_rows(source), or_all=True)
    cells = cells.where(cells.each("area_fips", lambda area: _is_wanted(area, source), bool))
    cells = cells.where(cells.each("agglvl_code", lambda level: level[:2] in _LEVELS, bool))
    _, _, quarter, ownership, naics = QCEW.keys
    cells.key = {
        "geoid": cells.code("area_fips", 5).str.replace(r"000$", "", regex=True),
        "year": cells.parse(YEAR).astype("int64"),
        "quarter": cells.parse(replace(quarter, name="qtr")),
        "ownership": cells.parse(replace(ownership, name="own_code")).astype("int64"),
        "naics": cells.parse(replace(naics, name="industry_code", allowed=_INDUSTRIES)),
    }
    shown = cells.where(cells.text("disclosure_code").str.upper() != "N")
    establishments = next((cells.count(name) for name in _ESTABLISHMENTS if name in cells), float("nan"))
    jobs = sum(shown.count(name) for name in counts) / len(counts)
    return pd.DataFrame(cells.key).assign(jobs=jobs, establishments=establishments)


QCEW_LAYOUT = Layout("BLS QCEW", has("area_fips", "industry_code"), _read)


def attach_subtotals(parts: list[Part], ledger: Ledger) -> list[Part]:
    """Move supersector and domain rows beside their sectors, so that no job is in two sector rows.

    By-industry downloads keep them in files of their own.
    """
    frames = [part.frame for part in parts if part.layout is QCEW_LAYOUT]
    if not frames:
        return parts
    published = pd.concat(frames).drop_duplicates(QCEW.key, keep="last").set_index(QCEW.key)["jobs"]
    linked = []
    for part in parts:
        frame = part.frame
        if part.layout is QCEW_LAYOUT:
            frame = frame[frame["naics"].isin(QCEW.keys[-1].allowed)]
            for column, groups in _SUBTOTALS.items() if len(frame) else ():
                group = pd.MultiIndex.from_frame(frame[QCEW.key].assign(naics=frame["naics"].map(groups).fillna("")))
                frame[column] = published.reindex(group).to_numpy()
        linked.append(part._replace(frame=frame))
    return [part for part in linked if len(part.frame)] or linked[:1]
