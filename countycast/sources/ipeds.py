"""IPEDS tables, joined on UNITID into a college population for each county."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from countycast.core.declaration import OLDEST, OPEN_AGE, STEP, Column
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.files.layout import Layout, Part, Source, has

_ALL, _UNDERGRADUATE, _GRADUATE = 1, 2, 5  # LSTUDY
_DISTANCE_LEVELS = {1: _ALL, 2: _UNDERGRADUATE, 12: _GRADUATE}  # EFDELEV
_AWARD_LEVELS = {3: _UNDERGRADUATE, 5: _UNDERGRADUATE, 7: _GRADUATE, 9: _GRADUATE}  # AWLEVELC
_ALL_AGES = 1
# A band wider than five years is split evenly.
_AGE_GROUPS = {3: [15], 4: [15], 5: [20], 6: [20], 8: [25], 9: [30], 10: [35], 11: [40, 45], 12: [50, 55, 60], 13: [65]}
_COMPLETER_AGES = {"csund18": [20], "cs18_24": [20], "cs25_39": [25, 30, 35], "csabv40": [40]}
_NOT_A_HOME = (57, 58, 89, 98, 99)  # EFCSTATE: unknown, and totals
_FOUR_YEAR = 1  # ICLEVEL
_COHORT = ["unitid", "level", "sex", "age"]


def _read(keys: Sequence[str], codes: Sequence[str], counts: Sequence[str], source: Source) -> pd.DataFrame:
    cells = source.load([*keys, *codes, *counts])
    cells.key = {name: cells.integer(name) for name in keys}
    frame = pd.DataFrame(cells.key)
    cells.require(~frame.duplicated(), keys[0], "is repeated. Keep one of its rows.")
    for name in codes:
        frame[name] = cells.parse(Column(name, "integer", "", nullable=True)) if name in cells else np.nan
    for name in counts:
        # IPEDS withholds no counts: it leaves a cell empty where the question doesn't apply.
        frame[name] = cells.count(name, ("", ".", "na")).fillna(0)
    if "countycd" in frame:
        located = (frame["countycd"] // 1000).isin([int(state) for state in source.states or ()])
        frame["wanted"] = located | (source.states is None)
    return frame


def _layout(name: str, keys: list[str], counts: list[str], codes: Sequence[str] = ()) -> Layout:
    return Layout(f"IPEDS {name}", has(*keys, *counts, *codes[:1]), partial(_read, keys, codes, counts))


DIRECTORY = _layout("HD", ["unitid"], [], ["countycd", "iclevel"])
ENROLMENT = _layout("EF B", ["unitid", "lstudy", "efbage"], ["efage07", "efage08"])
RESIDENCE = _layout("EF C", ["unitid", "efcstate"], ["efres01"])
DISTANCE = _layout("EF A DIST", ["unitid", "efdelev"], ["efdetot", "efdeexc"])
COMPLETERS = _layout("C C", ["unitid", "awlevelc"], ["cstotlt", *_COMPLETER_AGES])
LAYOUTS = (DIRECTORY, ENROLMENT, RESIDENCE, DISTANCE, COMPLETERS)


def join_tables(parts: list[Part], ledger: Ledger) -> list[Part]:
    """Replace the IPEDS parts with one of students by county, sex and age."""
    ours = [n for n, part in enumerate(parts) if part.layout in LAYOUTS]
    if not ours:
        return parts
    table = partial(_latest, parts, ledger)
    directory, enrolment = table(DIRECTORY), table(ENROLMENT)
    if directory is None or enrolment is None:
        absent = "HD, which gives each college's county" if directory is None else "EF B, enrolment by age and sex"
        raise InputError(f"{parts[ours[0]].name}: the college population also needs IPEDS {absent}. Add that file.")
    directory = directory.set_index("unitid")
    placed = directory[directory["countycd"] > 0]
    county = placed.loc[placed["wanted"], "countycd"].map("{:05.0f}".format)
    unplaced = enrolment[~enrolment["unitid"].isin(placed.index) & (enrolment["efbage"] == _ALL_AGES)]
    if lost := unplaced.loc[unplaced["lstudy"] == _ALL, ["efage07", "efage08"]].to_numpy().sum():
        ledger.record(Kind.NO_COUNTY, before=lost, after=0)

    distance = table(DISTANCE)
    in_person = partial(_in_person, distance)
    students = _students(enrolment, county, ledger)
    students["population"] = students["enrolled"] * in_person(students)
    if distance is not None:
        unlisted = distance[(distance["efdelev"] == 1) & ~distance["unitid"].isin(enrolment["unitid"])]
        missed = unlisted["efdetot"].groupby(unlisted["unitid"].map(county)).sum()
        ledger.record(Kind.NO_ENROLMENT, missed.index, before=missed, after=0)
    moves = _moves(students, placed, table(RESIDENCE), table(COMPLETERS), in_person)

    cohorts = pd.concat([students, *moves])
    cohorts["geoid"] = cohorts["unitid"].map(county)
    cohorts = cohorts.drop(columns=["unitid", "level"]).groupby(["geoid", "sex", "age"], as_index=False).sum()
    age = cohorts.pop("age")
    cohorts = cohorts.assign(age_from=age, age_to=(age + STEP - 1).mask(age == OPEN_AGE, OLDEST))
    joined = parts[ours[-1]]._replace(frame=cohorts)
    return [joined if n == ours[-1] else part for n, part in enumerate(parts) if n not in ours[:-1]]


def _latest(parts: list[Part], ledger: Ledger, layout: Layout) -> pd.DataFrame | None:
    """One table from all its files. A college's rows come from the last that has it, such as a revised `_rv`."""
    merged = None
    for part in (part for part in parts if part.layout is layout):
        if merged is not None and (replaced := merged["unitid"].isin(part.frame["unitid"])).any():
            ledger.record(Kind.SUPERSEDED, cell=f"{merged['unitid'][replaced].nunique()} colleges in {part.name}")
            merged = merged[~replaced]
        merged = pd.concat([merged, part.frame], ignore_index=True)
    return merged


def _spread(frame: pd.DataFrame, ages: pd.Series, column: str) -> pd.DataFrame:
    """A row for each five-year group of each band."""
    frame = frame.assign(age=ages, **{column: frame[column] / ages.str.len()})
    return frame.explode("age").astype({"age": "int64"})


def _shares(frame: pd.DataFrame, column: str, within: list[str], of: list[str]) -> pd.DataFrame:
    sums = frame[frame[column] > 0].groupby(within + of, as_index=False)[column].sum()
    return sums.assign(share=sums[column] / sums.groupby(within)[column].transform("sum")).drop(columns=column)


def _students(enrolment: pd.DataFrame, county: pd.Series, ledger: Ledger) -> pd.DataFrame:
    rows = enrolment.rename(columns={"lstudy": "level", "efage07": "male", "efage08": "female"})
    by_level = rows["level"].isin([_UNDERGRADUATE, _GRADUATE])
    rows = rows[by_level | ((rows["level"] == _ALL) & ~rows["unitid"].isin(rows["unitid"][by_level]))]
    rows = rows.melt(["unitid", "level", "efbage"], ["male", "female"], "sex", "enrolled")
    aged = rows[rows["efbage"].isin(_AGE_GROUPS)]
    aged = _spread(aged, aged["efbage"].map(_AGE_GROUPS), "enrolled")

    group = _COHORT[:-1]
    whole = rows[rows["efbage"] == _ALL_AGES].set_index(group)["enrolled"]
    unknown = whole.sub(aged.groupby(group)["enrolled"].sum().round(6), fill_value=0).reset_index()
    unknown = unknown[(unknown["enrolled"] > 0) & unknown["unitid"].isin(county.index)]
    totals = unknown["enrolled"].groupby(unknown["unitid"].map(county)).sum()
    ledger.record(Kind.AGE_IMPUTED, totals.index, after=totals)
    own = unknown.merge(_shares(aged, "enrolled", group, ["age"]), how="left")
    rest = own.loc[own["age"].isna(), [*group, "enrolled"]]
    everyone = _shares(aged.assign(one=1), "enrolled", ["one"], ["age"])
    imputed = pd.concat([own.dropna(), rest.merge(everyone, how="cross")])
    imputed["enrolled"] *= imputed["share"]
    students = pd.concat([aged, imputed]).astype({"age": "int64"})
    return students[students["unitid"].isin(county.index)].groupby(_COHORT, as_index=False)["enrolled"].sum()


def _in_person(distance: pd.DataFrame | None, rows: pd.DataFrame) -> pd.Series:
    """The share of each row's college and level that does not study wholly at a distance."""
    if distance is None:
        return pd.Series(1.0, rows.index)
    distance = distance[distance["efdelev"].isin(_DISTANCE_LEVELS)]
    share = (1 - distance["efdeexc"] / distance["efdetot"]).clip(lower=0)
    share.index = pd.MultiIndex.from_arrays([distance["unitid"], distance["efdelev"].map(_DISTANCE_LEVELS)])
    own, overall = (
        pd.Series(share.reindex(pd.MultiIndex.from_frame(rows[["unitid"]].assign(level=level))).to_numpy(), rows.index)
        for level in (rows["level"], _ALL)
    )
    return own.fillna(overall).fillna(1.0)


def _moves(
    students: pd.DataFrame,
    directory: pd.DataFrame,
    residence: pd.DataFrame | None,
    completers: pd.DataFrame | None,
    in_person: Callable[[pd.DataFrame], pd.Series],
) -> list[pd.DataFrame]:
    """Yearly entrants and completers who attend in person, by college, sex and age."""
    students = students.assign(level=students["level"].replace(_ALL, _UNDERGRADUATE))
    by_sex = _shares(students, "enrolled", ["unitid", "level"], ["sex"])
    moves, awards = [], None
    if completers is not None:
        awards = completers.assign(level=completers["awlevelc"].map(_AWARD_LEVELS)).dropna().astype({"level": "int64"})
        done = awards.melt(["unitid", "level"], list(_COMPLETER_AGES), "band", "completers")
        done = _spread(done, done["band"].map(_COMPLETER_AGES), "completers").merge(by_sex)
        moves.append(done[_COHORT].assign(completers=done["completers"] * done["share"] * in_person(done)))
    if residence is None:
        return moves

    homes = residence[~residence["efcstate"].isin(_NOT_A_HOME)]
    from_away = homes["efcstate"] != homes["unitid"].map(directory["countycd"] // 1000)
    first_years = homes["efres01"].groupby(homes["unitid"]).sum()
    away_share = homes["efres01"].where(from_away, 0).groupby(homes["unitid"]).sum() / first_years
    entrants = first_years.reset_index(name="entrants").assign(level=_UNDERGRADUATE, age=15).merge(by_sex)
    if awards is not None:
        # EF C counts no graduate entrants. In a steady state there are as many as complete.
        graduates = awards[awards["level"] == _GRADUATE].groupby(["unitid", "level"])["cstotlt"].sum()
        young = _shares(students[students["age"].isin([20, 25])], "enrolled", ["unitid", "level"], ["sex", "age"])
        entrants = pd.concat([entrants, graduates.reset_index(name="entrants").merge(young)], ignore_index=True)
    number = entrants["entrants"] * entrants["share"] * in_person(entrants)
    away = entrants["unitid"].map(away_share).fillna(0)
    # In-state students of two-year colleges mostly commute.
    four_year = entrants["unitid"].map(directory["iclevel"]) == _FOUR_YEAR
    columns = {"entrants_out_of_state": number * away, "entrants_in_state": number * (1 - away) * four_year}
    return [*moves, entrants[_COHORT].assign(**columns)]
