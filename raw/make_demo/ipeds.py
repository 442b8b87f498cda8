"""The demo's colleges as IPEDS tables: a university, a community college and an online college."""

from typing import Any, NamedTuple

from raw.make_demo.files import Files, records

_YOUNG = {3: 0.01, 4: 0.36, 5: 0.37, 6: 0.2, 8: 0.04, 9: 0.02}  # by EFBAGE
_OLDER = {4: 0.14, 5: 0.12, 6: 0.2, 8: 0.22, 9: 0.14, 10: 0.08, 11: 0.07, 12: 0.02, 14: 0.01}
_GRADUATE = {6: 0.35, 8: 0.42, 9: 0.15, 10: 0.08}


class _College(NamedTuple):
    unitid: int
    name: str
    county: int
    level: int
    undergraduates: int
    ages: dict[int, float]
    graduates: int
    online: float
    from_away: float


_COLLEGES = [
    _College(900001, "Quadley University (made up)", 3003, 1, 7_600, _YOUNG, 900, 0.04, 0.35),
    _College(900002, "Alderport Community College (made up)", 3001, 2, 2_400, _OLDER, 0, 0.15, 0.03),
    _College(900003, "Harrowby Online College (made up)", 7001, 1, 30_000, _OLDER, 0, 0.99, 0.9),
]


def _enrolment(college: _College) -> list[dict[str, Any]]:
    levels = {2: {band: round(college.undergraduates * share) for band, share in college.ages.items()}}
    if college.graduates:
        levels[5] = {band: round(college.graduates * share) for band, share in _GRADUATE.items()}
    levels[1] = {band: sum(level.get(band, 0) for level in levels.values()) for band in range(3, 15)}
    rows = []
    for level, bands in sorted(levels.items()):
        men = {band: count * 9 // 20 for band, count in bands.items() if count}
        for band, male, total in [(1, sum(men.values()), sum(bands.values())), *((b, men[b], bands[b]) for b in men)]:
            row = {"UNITID": college.unitid, "EFBAGE": band, "LSTUDY": level, "XEFAGE07": "R", "EFAGE07": male}
            rows.append(row | {"XEFAGE08": "R", "EFAGE08": total - male, "XEFAGE09": "R", "EFAGE09": total})
    return rows


def ipeds_files() -> Files:
    directory, residence, distance, completers = [], [], [], []
    for college in _COLLEGES:
        unit, state = {"UNITID": college.unitid}, college.county // 1000
        directory.append(
            unit | {"INSTNM": college.name, "FIPS": state, "ICLEVEL": college.level, "COUNTYCD": college.county}
        )
        first_years = college.undergraduates // 4
        away = round(first_years * college.from_away)
        homes = {state: first_years - away, 10 - state: away - away // 8, 90: away // 8, 99: first_years}
        residence += [unit | {"EFCSTATE": home, "EFRES01": count} for home, count in homes.items()]
        levels = {1: college.undergraduates + college.graduates, 2: college.undergraduates, 12: college.graduates}
        distance += [
            unit | {"EFDELEV": level, "EFDETOT": count, "EFDEEXC": round(count * college.online)}
            for level, count in levels.items()
            if count
        ]
        for award, count, young in ((5, college.undergraduates // 5, 0.8), (7, college.graduates // 3, 0.25)):
            ages = {
                "CSUND18": 0,
                "CS18_24": round(count * young),
                "CS25_39": count - round(count * young),
                "CSABV40": 0,
            }
            completers += [unit | {"AWLEVELC": award, "CSTOTLT": count} | ages] * bool(count)
    return {
        "ipeds-hd2024.csv": records(directory),
        "ipeds-ef2023b.csv": records([row for college in _COLLEGES for row in _enrolment(college)]),
        "ipeds-ef2024c.csv": records(residence),
        "ipeds-ef2024a_dist.csv": records(distance),
        "ipeds-c2024_c.csv": records(completers),
    }
