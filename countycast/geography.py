"""State codes and county changes."""

from collections.abc import Iterable

NATION = "00"
UNNAMED_COUNTY = "999"  # WONDER's pooled small counties, and QCEW's "county unknown"

_STATES = """AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 LA22 ME23 MD24
MA25 MI26 MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49
VT50 VA51 WA53 WV54 WI55 WY56 PR72"""
STATE_FIPS = {word[:2]: word[2:] for word in _STATES.split()}
STATE_POSTAL = {fips: postal for postal, fips in STATE_FIPS.items()}

COUNTY_RENAMES = {"12025": "12086", "46113": "46102", "02270": "02158"}
COUNTY_RECODES = COUNTY_RENAMES | {"51515": "51019", "51560": "51005"}  # cities that joined their counties

# Retired codes and the new ones that cover the same ground. Neither side can be recoded to the other.
REPLACEMENTS = (
    (frozenset(f"09{n:03d}" for n in range(1, 16, 2)), frozenset(f"09{n}" for n in range(110, 191, 10))),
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


def replaced(geoids: Iterable[str], by: Iterable[str]) -> set[str]:
    """Those of `geoids` that are retired and have a successor in `by`."""
    present = set(by)
    return set(geoids) & {code for old, new in REPLACEMENTS if new & present for code in old}


def successors(geoids: Iterable[str]) -> set[str]:
    """The codes that took over ground from any of `geoids`."""
    present = set(geoids)
    return {code for old, new in REPLACEMENTS if old & present for code in new}
