"""The demo's land areas, in the Gazetteer's layout, and scenarios for its five counties together."""

from raw.make_demo.country import YEARS, County
from raw.make_demo.files import Files, records

_SQUARE_MILES = {"03001": 410.5, "03003": 760.2, "03005": 1320.9, "07001": 655.0, "07003": 980.4}
_SQUARE_METRES_PER_MILE = 2_589_988


def _series(start: float, yearly_growth: dict[str, float]) -> str:
    """Growth fades by 2% a year, as it does in an ageing country."""
    rows = []
    for name, rate in yearly_growth.items():
        people = start
        for n, year in enumerate(range(YEARS[-1], YEARS[-1] + 41)):
            rows.append({"scenario": f"{name} (made up)", "year": year, "population": round(people)})
            people *= 1 + rate * 0.98**n
    return records(rows)


def scenario_files(counties: list[County]) -> Files:
    gazetteer = [
        {
            "USPS": "XX",
            "GEOID": county.geoid,
            "NAME": county.label,
            "ALAND": round(_SQUARE_MILES[county.geoid] * _SQUARE_METRES_PER_MILE),
            "ALAND_SQMI": _SQUARE_MILES[county.geoid],
        }
        for county in counties
    ]
    people = float(sum(county.people[YEARS[-1]].sum() for county in counties))
    return {
        "2024_Gaz_counties.txt": records(gazetteer, "\t"),
        "scenarios.csv": _series(people, {"Middle": 0.001, "High": 0.004}),
        "original-scenarios.csv": _series(0.97 * people, {"Middle": 0.0005, "Low": -0.002}),
    }
