"""State codes and county changes."""

NATION = "00"
UNNAMED_COUNTY = "999"  # WONDER's pooled small counties, and QCEW's "county unknown"

_STATES = """AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 LA22 ME23 MD24
MA25 MI26 MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49
VT50 VA51 WA53 WV54 WI55 WY56 PR72"""
STATE_FIPS = {word[:2]: word[2:] for word in _STATES.split()}
STATE_POSTAL = {fips: postal for postal, fips in STATE_FIPS.items()}

COUNTY_RENAMES = {"12025": "12086", "46113": "46102", "02270": "02158"}
COUNTY_RECODES = COUNTY_RENAMES | {"51515": "51019", "51560": "51005"}  # cities that joined their counties

# Splits and redrawn lines cannot be recoded, so these counties' series may start or stop.
_CONNECTICUT = [f"09{n:03d}" for n in (*range(1, 16, 2), *range(110, 191, 10))]
_ALASKA = [f"02{n:03d}" for n in (63, 66, 68, 105, 195, 198, 201, 230, 231, 232, 261, 275, 280, 282)]
_BROOMFIELD_AND_PARENTS = ["08001", "08013", "08014", "08059", "08123"]
_YELLOWSTONE_AND_HEIRS = ["30031", "30067", "30113"]
REDRAWN_COUNTIES = frozenset(_CONNECTICUT + _ALASKA + _BROOMFIELD_AND_PARENTS + _YELLOWSTONE_AND_HEIRS)
