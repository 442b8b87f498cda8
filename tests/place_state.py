"""The stand-in's made-up state as one whose towns are parts of places, with its blocks, jobs and outlines."""

import gzip
import io

import pandas as pd
import shapefile

from tests.support import DEMO, zipped

BALANCES = {"001": "00050", "003": "00020", "005": "00020"}  # the demo's town that lies outside all places
LODES = "me_wac_S000_JT00_2021.csv.gz"
_STATE, _CODE, _BLOCK, _COUNTY, _COUSUB, _PLACE, _LATITUDE, _LONGITUDE = 12, 8, 9, 14, 17, 29, 92, 93


def _demo(name, **options):
    return pd.read_csv(DEMO / f"made-up-{name}", dtype=str, keep_default_na=False, **options)


def _in_maine(codes):
    return "23" + codes.str[2:]


def _estimates():
    rows = _demo("sub-est2024.csv").query("STATE == '03'").assign(STATE="23")
    towns = rows[rows["SUMLEV"] == "061"]
    balance = towns["COUSUB"] == towns["COUNTY"].map(BALANCES)
    place = (towns["COUNTY"].str[1:] + towns["COUSUB"].str[2:]).mask(balance, "99990")
    names = towns["NAME"].mask(balance, "Balance of county (made up)")
    parts = towns.assign(SUMLEV="157", PLACE=place, COUSUB="00000", NAME=names)
    return pd.concat([rows[rows["SUMLEV"] == "050"], parts]).to_csv(index=False).encode()


def blocks():
    """The geographic header. Its subdivisions are statistical ones, and each balance has a census-designated place."""
    geo = _demo("xngeo2020.pl", sep="|", header=None)
    is_block, town, county = geo[2] == "750", geo[_COUSUB], geo[_COUNTY]
    place = (county.str[1:] + town.str[2:]).mask(town == county.map(BALANCES), "77777").mask(town == "00000", "99999")
    geo[_PLACE], geo[_COUSUB] = place.where(is_block, ""), town.mask(is_block & (town != "00000"), "91000")
    geo[_STATE], geo[_BLOCK], geo[_CODE] = "23", _in_maine(geo[_BLOCK]), geo[_CODE].str.replace("US03", "US23")
    return geo


def _outlines(geo, codes):
    """A box around each code's blocks."""
    parts = {name: io.BytesIO() for name in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("GEOID", "C")
        for code, points in geo[[_LONGITUDE, _LATITUDE]].astype(float).groupby(codes):
            (west, south), (east, north) = points.min() - 0.01, points.max() + 0.01
            writer.poly([[[west, south], [west, north], [east, north], [east, south], [west, south]]])
            writer.record(code)
    return zipped(**{f"made-up.{name}": part.getvalue() for name, part in parts.items()})


def files():
    """By name, or for QCEW by path. LODES lags by three years, QCEW and the outlines by one."""
    geo = blocks()
    segments = {f"me0000{n}2020.pl": (DEMO / f"made-up-xn0000{n}2020.pl").read_bytes() for n in (1, 2, 3)}
    header = geo.to_csv(sep="|", header=False, index=False)
    jobs = _demo("xn_wac_S000_JT00_2022.csv")
    geo = geo[geo[2] == "750"]
    served = {
        "sub-est2024_23.csv": _estimates(),
        "me2020.pl.zip": zipped(**{"megeo2020.pl": header}, **segments),
        LODES: gzip.compress(jobs.assign(w_geocode=_in_maine(jobs["w_geocode"])).to_csv(index=False).encode()),
        "cb_2023_us_county_500k.zip": _outlines(geo, geo[_BLOCK].str[:5]),
        "cb_2023_23_place_500k.zip": _outlines(geo, ("23" + geo[_PLACE]).where(geo[_PLACE] < "77777")),
        "cb_2023_23_cousub_500k.zip": _outlines(geo, geo[_BLOCK].str[:5] + geo[_COUSUB]),
        "cb_2020_23_bg_500k.zip": _outlines(geo, geo[_BLOCK].str[:12]),
    }
    qcew = _demo("qcew-singlefile.csv").query("year == '2023' and area_fips.str.startswith('03')")
    for area, rows in qcew.assign(area_fips=_in_maine(qcew["area_fips"])).groupby("area_fips"):
        served[f"/cew/data/api/2023/3/area/{area}.csv"] = rows.to_csv(index=False).encode()
    return served
