"""State codes and county changes."""

from collections.abc import Iterable, Mapping

NATION = "00"
UNNAMED_COUNTY = "999"  # WONDER's pooled small counties, and QCEW's "county unknown"

_STATES = """01 AL Alabama, 02 AK Alaska, 04 AZ Arizona, 05 AR Arkansas, 06 CA California, 08 CO Colorado,
09 CT Connecticut, 10 DE Delaware, 11 DC District of Columbia, 12 FL Florida, 13 GA Georgia, 15 HI Hawaii, 16 ID Idaho,
17 IL Illinois, 18 IN Indiana, 19 IA Iowa, 20 KS Kansas, 21 KY Kentucky, 22 LA Louisiana, 23 ME Maine, 24 MD Maryland,
25 MA Massachusetts, 26 MI Michigan, 27 MN Minnesota, 28 MS Mississippi, 29 MO Missouri, 30 MT Montana, 31 NE Nebraska,
32 NV Nevada, 33 NH New Hampshire, 34 NJ New Jersey, 35 NM New Mexico, 36 NY New York, 37 NC North Carolina,
38 ND North Dakota, 39 OH Ohio, 40 OK Oklahoma, 41 OR Oregon, 42 PA Pennsylvania, 44 RI Rhode Island,
45 SC South Carolina, 46 SD South Dakota, 47 TN Tennessee, 48 TX Texas, 49 UT Utah, 50 VT Vermont, 51 VA Virginia,
53 WA Washington, 54 WV West Virginia, 55 WI Wisconsin, 56 WY Wyoming, 72 PR Puerto Rico"""
_CODES = [state.split(maxsplit=2) for state in _STATES.split(",")]
STATE_FIPS = {postal: fips for fips, postal, _ in _CODES}
STATE_POSTAL = {fips: postal for fips, postal, _ in _CODES}
STATE_NAMES = {fips: name for fips, _, name in _CODES}

COUNTY_RENAMES = {"12025": "12086", "46113": "46102", "02270": "02158"}
COUNTY_RECODES = COUNTY_RENAMES | {
    "51515": "51019",
    "51560": "51005",
    "51780": "51083",
}  # cities that joined their counties

# Retired codes and the new ones that cover the same ground. Neither side can be recoded to the other.
CONNECTICUT = (frozenset(f"09{n:03d}" for n in range(1, 16, 2)), frozenset(f"09{n}" for n in range(110, 191, 10)))
REPLACEMENTS = (
    CONNECTICUT,
    (frozenset({"02261"}), frozenset({"02063", "02066"})),
    (frozenset({"02201", "02280"}), frozenset({"02195", "02198", "02275"})),
    (frozenset({"02232"}), frozenset({"02105", "02230"})),
    (frozenset({"02231"}), frozenset({"02232", "02282", "02105", "02230"})),
)

# Codes that were kept while people passed to or from a neighbour, and the first full year of the new lines.
_BROOMFIELD_PARENTS = ["08001", "08013", "08059", "08123"]
BOUNDARY_CHANGES = dict.fromkeys(_BROOMFIELD_PARENTS, 2002) | dict.fromkeys(["02105", "02195", "02198"], 2013)
BOUNDARY_CHANGES["02290"] = 1991  # Denali left Yukon-Koyukuk

# These counties' series may start or stop.
_YELLOWSTONE_AND_HEIRS = ["30031", "30067", "30113"]
REDRAWN_COUNTIES = frozenset(["02068", "08014", *_BROOMFIELD_PARENTS, *_YELLOWSTONE_AND_HEIRS]).union(
    *(old | new for old, new in REPLACEMENTS)
)


def successor(geoid: str, recodes: Mapping[str, str]) -> str:
    """A place's code today. A county's towns move with it."""
    geoid = recodes.get(geoid, geoid)
    geoid = recodes.get(geoid[:5], geoid[:5]) + geoid[5:]
    return recodes.get(geoid, geoid)


def connecticut_recodes(towns: Iterable[str]) -> dict[str, str]:
    """To these towns, from their codes under the other set of counties. A town keeps its last five digits."""
    return {
        county + town[5:]: town
        for town in towns
        for own, other in (CONNECTICUT, CONNECTICUT[::-1])
        if town[:5] in own and town[5:] not in ("00000", "99990")
        for county in other
    }


def is_renaming(old: str, new: str) -> bool:
    """Whether the two codes are known to be one place, and not two that merged."""
    moved_county = COUNTY_RENAMES.get(old[:5]) == new[:5] or (len(old) == 10 and old[:2] == "09")
    return moved_county and old[5:] == new[5:]


def replaced(geoids: Iterable[str], by: Iterable[str]) -> set[str]:
    """Those of `geoids` that are retired and have a successor in `by`."""
    present = set(by)
    return set(geoids) & {code for old, new in REPLACEMENTS if new & present for code in old}


def successors(geoids: Iterable[str]) -> set[str]:
    """The codes that took over ground from any of `geoids`."""
    present = set(geoids)
    return {code for old, new in REPLACEMENTS if old & present for code in new}
