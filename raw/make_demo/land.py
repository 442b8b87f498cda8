"""The demo's households, TAZs and blocks."""

from typing import Any

import numpy as np

from raw.make_demo.country import YEARS, County
from raw.make_demo.files import Files, delimited, records
from raw.make_demo.jobs import SECTOR_JOBS

_SIZE = 2.4
# Alder's towns: the number of TAZs, and the room as a share of base households. Corvey is small for its growth.
LAND = [(16, 0.15), (6, 0.3), (4, 0.06), (4, 0.4), (2, 0.5)]


def town_households(county: County) -> dict[tuple[str, str], tuple[int, int, int]]:
    """People, those in households, and households at the census."""
    counts = {}
    for n, (town, people) in enumerate(county.town_people(YEARS[0]).items()):
        housed = round(people * 0.985) - (county.students // 2 if n == 0 else 0)
        counts[town] = people, housed, round(housed / (_SIZE + n / 20))
    return counts


def _profile(counties: list[County]) -> str:
    """DP-1 as data.census.gov gives it, cut to the lines that are read."""
    labels = ["SEX AND AGE!!Total population", "RELATIONSHIP!!Total population!!In households"]
    labels.append("HOUSEHOLDS BY TYPE!!Total households")
    rows: list[list[Any]] = [
        ["GEO_ID", "NAME", "DP1_0001C", "DP1_0114C", "DP1_0132C"],
        ["Geography", "Geographic Area Name", *(f"Count!!{label}" for label in labels)],
    ]
    for county in counties:
        for (geoid, name), counts in town_households(county).items():
            rows.append([f"0600000US{geoid}", f"{name}, {county.label}", *counts])
    return delimited(rows)


def land_files(counties: list[County], random: np.random.RandomState) -> Files:
    tazs: list[dict[str, Any]] = []
    blocks: list[dict[str, Any]] = []
    jobs = []
    towns = counties[0].town_people(YEARS[-1])
    for n, (((geoid, _), people), (count, room)) in enumerate(zip(towns.items(), LAND, strict=True), 1):
        names = [str(100 * n + number) for number in range(1, count + 1)]
        for number, name in enumerate(names):
            households, density = people / _SIZE / count, int(random.choice([1, 2, 4, 8]))
            acres = round(households * room * random.uniform(0.1, 1.9) / density, 1)
            weight = count - number if n == 2 else ""  # Brindle's planner favours its first TAZs
            tazs.append(
                {
                    "taz": name,
                    "geoid": geoid,
                    "developable_acres": acres,
                    "households_per_acre": density,
                    "weight": weight,
                }
            )
            # A TAZ's last block is split with its neighbour.
            for block, shares in enumerate([{name: 1.0}, {name: 1.0}, {name: 0.6, names[number - 1]: 0.4}]):
                row = {
                    "block": f"{geoid[:5]}{name}000100{block}",
                    "households": round(households / 3 * random.uniform(0.6, 1.4)),
                }
                blocks += [row | {"taz": taz, "share": share, "town": geoid} for taz, share in shares.items()]
        for sector, rate in SECTOR_JOBS.items():
            counts = random.multinomial(round(people / 1000 * rate), random.dirichlet(np.ones(count)))
            jobs += [{"taz": name, "sector": sector, "jobs": held} for name, held in zip(names, counts, strict=True)]
    # One TAZ reaches into the next town.
    spanning = tazs[-1] | {"geoid": tazs[-3]["geoid"]}
    blocks.append(
        {"block": "030019990001000", "households": 120, "taz": spanning["taz"], "share": 1.0, "town": spanning["geoid"]}
    )
    college_town = next(iter(counties[1].town_people(YEARS[0])))[0]
    return {
        "DECENNIALDP2020.DP1-Data.csv": _profile(counties),
        "household-size.csv": records([{"geoid": college_town, "year": 2044, "household_size": 2.25}]),
        "taz.csv": records([*tazs, spanning]),
        "blocks.csv": records(blocks),
        "taz-jobs.csv": records(jobs),
    }
