"""The made-up country, and a simulation of its people year by year."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[Any]  # [sex, single year of age], men first
AGE = np.arange(101)
YEARS = range(2020, 2025)
# No real state has these codes.
STATES = {"03": "Northmark (made up)", "07": "Southmark (made up)"}
# Alder County's towns.
ZONES = {f"03001000{n}0": "Harbour (made up)" if n < 3 else "Uplands (made up)" for n in range(1, 6)}

DEATH_RATE = np.array([[1.35], [1.0]]) * (0.00022 + 0.000028 * np.exp(0.094 * AGE) + 0.005 * (AGE == 0))
BIRTH_RATE = 0.112 * np.exp(-(((AGE - 29) / 8.6) ** 2)) * ((AGE >= 15) & (AGE < 50))
MOVE_RATE = 0.022 + 0.085 * np.exp(-(((AGE - 24) / 8.0) ** 2)) + 0.02 * np.exp(-AGE / 6)
STUDENT_AGES = np.exp(-(((AGE - 20.5) / 2.6) ** 2)) * (AGE >= 18)
STUDENT_AGES /= 2 * STUDENT_AGES.sum()


@dataclass
class County:
    geoid: str
    name: str
    size: int
    pull: float  # arrivals per departure
    towns: dict[str, tuple[float, float]]  # name: share in 2020, and its yearly drift
    students: int = 0  # who came from elsewhere
    people: dict[int, Counts] = field(default_factory=dict)
    births: dict[int, Counts] = field(default_factory=dict)  # by the mother's age
    deaths: dict[int, Counts] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.name} County (made up)"

    def town_people(self, year: int) -> dict[tuple[str, str], int]:
        """Population by (geoid, name), adding to the county exactly."""
        shares = np.array([share * (1 + drift) ** (year - YEARS[0]) for share, drift in self.towns.values()])
        edges = np.rint(np.cumsum(shares) / shares.sum() * self.people[year].sum()).astype(int)
        towns = [(f"{self.geoid}{10 * n:05d}", f"{name} town (made up)") for n, name in enumerate(self.towns, 1)]
        return dict(zip(towns, np.diff(edges, prepend=0).tolist(), strict=True))


def age_structure() -> Counts:
    alive = np.cumprod(1 - DEATH_RATE, axis=1) * (1 + 0.18 * np.exp(-(((AGE - 58) / 11) ** 2)))
    return alive / alive.sum()


def next_year(people: Counts, births: Any, deaths: Counts) -> Counts:
    left = np.maximum(people - deaths, 0)
    older = np.concatenate([np.array([[0.512], [0.488]]) * births, left[:, :-1]], axis=1)
    older[:, -1] += left[:, -1]
    return older


def simulate(random: np.random.RandomState) -> list[County]:
    counties = [
        County("03001", "Alder", 240_000, 1.14, {
            "Alderport": (0.46, -0.002), "Brindle": (0.2, 0.008), "Corvey": (0.16, 0.012),
            "Dunmarrow": (0.12, 0.001), "Eastwick Mills": (0.06, -0.009),
        }),
        County("03003", "Birch", 52_000, 1.02, {"Quadley": (0.7, 0.002), "Fernhollow": (0.3, -0.003)}, students=8_000),
        County("03005", "Cedar", 900, 0.95, {"Gannet": (0.9, 0.01), "Lone Pine Gore": (0.1, -0.07)}),
        County("07001", "Dogwood", 125_000, 1.08, {"Harrowby": (0.55, 0.0), "Inglefen": (0.45, 0.006)}),
        County("07003", "Elm", 22_000, 0.88, {"Juniper Falls": (0.6, -0.004), "Kestrel": (0.4, 0.002)}),
    ]  # fmt: skip
    for county in counties:
        residents = random.poisson(county.size * age_structure())
        for year in YEARS:
            county.people[year] = residents + np.rint(county.students * STUDENT_AGES).astype(int)
            county.births[year] = random.poisson(residents[1] * BIRTH_RATE)
            county.deaths[year] = random.binomial(residents, DEATH_RATE)
            moved = residents * (1 + (county.pull - 1) * MOVE_RATE)
            aged = next_year(moved, county.births[year].sum(), county.deaths[year])
            residents = np.floor(aged + random.random_sample(aged.shape)).astype(int)
    return counties
