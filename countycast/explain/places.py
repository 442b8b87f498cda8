"""The places of a release, and finding one by its code or name."""

import re
from collections import defaultdict
from difflib import get_close_matches
from typing import NamedTuple

from countycast.core.errors import InputError
from countycast.core.geography import STATE_NAMES, STATE_POSTAL
from countycast.explain.record import Record
from countycast.inputs.town_names import bare_name, plain_name

# For each level: the column of its code, and the tables that list it.
LEVELS = {
    "state": ("geoid", ("state_totals",)),
    "county": ("geoid", ("county_totals", "county_households", "county_employment", "county_scenarios")),
    "zone": ("zone", ("zone_totals", "zone_employment")),
    "town": ("geoid", ("town_totals", "town_households", "town_employment", "town_job_totals")),
    "city": ("geoid", ("place_totals",)),
    "TAZ": ("taz", ("taz_population", "taz_households", "taz_employment")),
}
_LISTED = 40


def _bare(name: str) -> str:
    """Without its kind, or a remark such as "(balance)"."""
    return bare_name(re.sub(r" \(.*\)$", "", name))


class Place(NamedTuple):
    level: str
    code: str

    def __str__(self) -> str:
        return f"{self.level} {self.code}"


class Directory:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._names: dict[Place, str] = {}
        for level, (column, tables) in LEVELS.items():
            for rows in (record.table(name) for name in tables):
                if rows is not None:
                    rows = rows.drop_duplicates(column)
                    for code, name in zip(rows[column], rows.get("name", rows[column]), strict=True):
                        self._names.setdefault(Place(level, code), name)

    def name(self, place: Place) -> str:
        if place.level == "state":
            return STATE_NAMES.get(place.code, str(place))
        name = self._names.get(place, place.code)
        return str(place) if name == place.code else name

    def towns(self, place: Place) -> list[Place]:
        """The towns that a zone, city or TAZ has ground in."""
        column, tables = {"zone": ("zone", ("town_zones",)), "city": ("place", ("town_parts",))}.get(
            place.level, LEVELS["TAZ"]
        )
        found = (self._record.rows(name, **{column: place.code}).get("geoid", ()) for name in tables)
        return [Place("town", code) for code in sorted({code for codes in found for code in codes})]

    def around(self, place: Place) -> list[Place]:
        """The towns, counties and states that it lies in, smallest first."""
        towns = [] if place.level in ("state", "county", "town") else self.towns(place)
        codes = [town.code for town in towns] or [place.code] * (LEVELS[place.level][0] == "geoid")
        counties = [Place("county", code[:5]) for code in codes if len(code) == 10]
        states = [Place("state", code[:2]) for code in codes if len(code) > 2]
        return list(dict.fromkeys([*towns * (place.level == "TAZ"), *counties, *states]))

    def address(self, place: Place) -> str:
        return ", ".join(self.name(one) for one in (place, *self.around(place)))

    def find(self, asked: str) -> Place:
        text = plain_name(asked)
        found = [place for place in self._names if text in (plain_name(place.code), plain_name(str(place)))]
        if not any(place.level != "zone" for place in found):  # a zone is often named after a town
            found = list(dict.fromkeys([*found, *self._named(asked)]))
        found = [place for place in found if not self._is_twin(place, found)]
        if len(found) == 1:
            return found[0]
        if found:
            choices = [f"  {place!s:<18} {self.address(place)}" for place in found[:_LISTED]]
            rest = [f"  and {len(found) - _LISTED:,} more"] * (len(found) > _LISTED)
            remedy = f'Give a code, as in "{found[0]}", or add the county or state after a comma.'
            raise InputError("\n".join([f'"{asked}" fits {len(found):,} places. {remedy}', *choices, *rest]))
        raise InputError(f'this release has no place "{asked}". {self._suggestion(asked)}')

    def _named(self, asked: str) -> list[Place]:
        """A name may itself hold a comma, so the longest that fits is taken, and the rest narrows it."""
        parts = asked.split(",")
        for form in (plain_name, _bare):
            index = defaultdict(list)
            for place in self._names:
                known = place.code if place.level == "zone" else self.name(place)
                index[form(known)].append(place)
                index[form(known.partition(" (")[0])].append(place)
                if place.level == "state":
                    index[STATE_POSTAL.get(place.code, "").lower()].append(place)
                elif form is plain_name:  # "Washington" is a county as well as a state
                    index[_bare(known)].append(place)
            for cut in range(len(parts), 0, -1):
                name = ",".join(parts[:cut])
                named = dict.fromkeys(index.get(plain_name(name)) or index.get(form(name), [])) if name.strip() else {}
                if found := [place for place in named if all(self._lies_in(place, area) for area in parts[cut:])]:
                    return found
        return []

    def _lies_in(self, place: Place, area: str) -> bool:
        return any(
            _bare(area) in (one.code, _bare(self.name(one)), STATE_POSTAL.get(one.code, "?").lower())
            for one in self.around(place)
        )

    def _is_twin(self, place: Place, found: list[Place]) -> bool:
        """Whether this is a city that is the whole of one of the towns found, and nothing more."""
        towns = self.towns(place) if place.level == "city" else []
        if len(towns) != 1 or towns[0] not in found:
            return False
        return set(self._record.rows("town_parts", geoid=towns[0].code)["place"]) == {place.code}

    def _suggestion(self, asked: str) -> str:
        known = {_bare(self.name(place)): place for place in reversed(self._names)}
        near = get_close_matches(_bare(asked.split(",")[0]), known, n=3, cutoff=0.7)
        if not near:
            return "Give the name or code of a state, county, town, city, zone or TAZ that it projects."
        return "Did you mean " + " or ".join(f"{self.address(known[name])} ({known[name]})" for name in near) + "?"
