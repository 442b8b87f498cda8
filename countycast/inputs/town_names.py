"""Giving codes to towns that a table lists only by name. A name is looked up within its county."""

import re
import unicodedata
from collections.abc import Mapping

import pandas as pd

from countycast.core.errors import InputError, some
from countycast.core.geography import STATE_NAMES, STATE_POSTAL, successor
from countycast.core.ledger import Kind, Ledger
from countycast.files.layout import Part
from countycast.towns.tables import NAMED

_KINDS = re.compile(
    r"^(town|city|village|township) of | (town|city|township|twp|village|borough|plantation|plt|ut|cdp|county|parish)$"
)


def plain_name(name: str) -> str:
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.sub(r"\bsaint\b", "st", " ".join(re.sub(r"[.'\u2019]", "", letters.casefold()).replace("-", " ").split()))


def bare_name(name: str) -> str:
    return _KINDS.sub("", plain_name(name))


class _Directory:
    def __init__(self, known: pd.DataFrame, recodes: Mapping[str, str]) -> None:
        known = (
            known.reindex(columns=["geoid", "name", "county_name"]).dropna(subset=["geoid", "name"]).drop_duplicates()
        )
        self.names: dict[str, str] = {}
        self._counties: dict[str, set[str]] = {}
        self._towns: dict[str, set[str]] = {}
        for old, name, county in known.itertuples(index=False):
            geoid = successor(old, recodes)
            self.names[geoid] = name
            for form in (f"={plain_name(name)}", bare_name(name)):
                self._towns.setdefault(form, set()).add(geoid)
            for form in (f"={plain_name(county)}", bare_name(county)) if isinstance(county, str) else ():
                self._counties.setdefault(form, set()).add(geoid[:5])

    def find(self, place: tuple[str, ...], exactly: bool) -> set[str]:
        """Unless `exactly`, a town may lack its kind or have changed it, as from town to city."""
        town, county, state = place
        found = self._towns.get(f"={plain_name(town)}" if exactly else bare_name(town), set())
        if digits := re.fullmatch(r"(\d{1,5})(\.0+)?", county):
            found = {geoid for geoid in found if geoid[:5].endswith(digits[1].zfill(3))}
        elif county:
            within = self._counties.get(f"={plain_name(county)}") or self._counties.get(bare_name(county), set())
            found = {geoid for geoid in found if geoid[:5] in within}
        return {geoid for geoid in found if _is_in(geoid[:2], state)}


def _is_in(fips: str, state: str) -> bool:
    if not state or fips not in STATE_NAMES:
        return True
    return state.zfill(2).casefold() in (fips, STATE_POSTAL[fips].casefold(), STATE_NAMES[fips].casefold())


def code_towns(
    parts: list[Part], known: pd.DataFrame | None, recodes: Mapping[str, str], ledger: Ledger, may_drop: bool
) -> list[Part]:
    """`known` are towns with codes and names. With `may_drop`, a name that none has is left out, on the record."""
    named = [n for n, part in enumerate(parts) if NAMED[0] in part.frame]
    if not named:
        return parts
    if known is None or "name" not in known or known["name"].isna().all():
        if may_drop:  # `read` can still show the table
            return parts
        raise InputError(
            f"{parts[named[0]].name}: its towns have names but no codes. Add a geoid column, or give the project a "
            "town_population with both."
        )
    directory = _Directory(known, recodes)
    return [_coded(part, directory, ledger, may_drop) if n in named else part for n, part in enumerate(parts)]


def _coded(part: Part, directory: _Directory, ledger: Ledger, may_drop: bool) -> Part:
    places = list(zip(*(part.frame[name].fillna("") for name in NAMED), strict=True))
    exact = {place: directory.find(place, exactly=True) for place in dict.fromkeys(places)}
    taken = {geoid for found in exact.values() for geoid in found}
    matches = {place: found or directory.find(place, exactly=False) - taken for place, found in exact.items()}
    label = {place: ", ".join(filter(None, place)) for place in matches}
    if ambiguous := [
        f"{label[place]} is {' or '.join(f'{geoid} ({directory.names[geoid]})' for geoid in sorted(found))}"
        for place, found in matches.items()
        if len(found) > 1
    ]:
        listed = some(ambiguous, 50, "\n  ")
        raise InputError(
            f"{part.name}: these names are ambiguous. Give the county and full name, or a geoid.\n  {listed}"
        )
    lost = [label[place] for place, found in matches.items() if not found]
    if lost and (not may_drop or len(lost) == len(matches)):
        raise InputError(
            f"{part.name}: town_population has no town named {some(lost, 10, '; ')}. Correct the name, or give a geoid."
        )
    ledger.record(Kind.UNMATCHED_NAME, cell=lost)
    geoids = pd.Series([min(matches[place], default=None) for place in places], part.frame.index, "str")
    frame = part.frame.assign(geoid=geoids, name=geoids.map(directory.names)).drop(columns=NAMED)
    return part._replace(frame=frame[geoids.notna().to_numpy()])
