"""Each TAZ's part in each town, with its base households and its room to grow."""

from collections.abc import Collection

import pandas as pd

from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.taz.tables import TAZ

_SHARE_ROUNDING = 0.011  # three shares of 0.33


def taz_parts(taz: pd.DataFrame, blocks: pd.DataFrame | None, ledger: Ledger) -> pd.DataFrame:
    parts = taz.reset_index(drop=True)
    mixed = _partly_blank(parts, "weight")
    if mixed.any():
        raise InputError(
            f"taz: TAZ {some(parts['taz'][mixed])} has no weight, but others in its town do. "
            "Give one to all of a town's TAZs (0 to take only overflow), or to none."
        )
    for column in ("developable_acres", "households_per_acre"):
        blank = parts[_partly_blank(parts, column)]
        ledger.record(Kind.PARTLY_BLANK, blank["geoid"], "taz " + blank["taz"] + f", {column}")
    if blocks is not None:
        parts["households"] = _from_blocks(parts, blocks, ledger)
    return parts.assign(share=_part_shares(parts), room=parts["developable_acres"] * parts["households_per_acre"])


def zoned_parts(
    census: pd.DataFrame, taz: pd.DataFrame | None, outlined: Collection[str], ledger: Ledger
) -> pd.DataFrame:
    """The parts that blocks make, with whatever `taz` adds. Its households win over the blocks'."""
    if taz is None:
        return taz_parts(census.reindex(columns=TAZ.names), None, ledger)
    if unknown := sorted(set(taz["taz"]) - {*census["taz"], *outlined}):
        raise InputError(
            f"taz: TAZ {some(unknown)} is not one of the zones, such as {census['taz'].iloc[0]}. Correct or remove it."
        )
    whole = taz["geoid"].isna()
    if len(both := taz["taz"][whole & taz["taz"].isin(taz["taz"][~whole])]):
        raise InputError(f"taz: TAZ {some(both)} has rows with a town and without. Keep one kind.")
    if len(empty := taz["taz"][whole & ~taz["taz"].isin(census["taz"])]):
        raise InputError(
            f"taz: no block lies in TAZ {some(empty)}, so its town is unknown. Give its geoid, or remove it."
        )
    parts = capacities_by_part(taz, census)
    split = parts[parts["taz"].isin(taz["taz"][whole])]
    record_split_tazs(split, split["developable_acres"], "developable_acres by land area", ledger)
    record_split_tazs(split, split["households"], "households", ledger)
    counted = parts[["taz", "geoid"]].merge(census, how="left")["households"]
    own = parts[(parts["households"] - counted).abs() > 1e-6]
    ledger.record(
        Kind.SUPERSEDED, own["geoid"], "taz " + own["taz"] + ", census_blocks", counted[own.index], own["households"]
    )
    return taz_parts(parts.assign(households=parts["households"].fillna(counted).fillna(0)), None, ledger)


def capacities_by_part(taz: pd.DataFrame, census: pd.DataFrame) -> pd.DataFrame:
    """A row for every part. A whole zone's land is split by its parts' area, and the rest by their households."""
    whole = taz["geoid"].isna()
    land = census.assign(developable_acres=census["acres"])
    split = census[["taz", "geoid"]].merge(taz[whole].drop(columns="geoid"), how="left", on="taz")
    split["developable_acres"] *= _part_shares(land.assign(households=land["acres"]))
    split[["households", "weight"]] = split[["households", "weight"]].mul(_part_shares(land), axis=0)
    return pd.concat([split, taz[~whole]]).drop_duplicates(["taz", "geoid"], keep="last").reset_index(drop=True)


def _partly_blank(parts: pd.DataFrame, column: str) -> pd.Series:
    return parts[column].isna() & parts[column].notna().groupby(parts["geoid"]).transform("any")


def _part_shares(parts: pd.DataFrame) -> pd.Series:
    """Each part's share of its TAZ: by households, else acres, else equally."""
    share = pd.Series(float("nan"), parts.index)
    for size in (parts["households"], parts["developable_acres"], pd.Series(1.0, parts.index)):
        share = share.fillna(size / size.groupby(parts["taz"]).transform("sum", skipna=False))
    return share


def _from_blocks(parts: pd.DataFrame, blocks: pd.DataFrame, ledger: Ledger) -> pd.Series:
    """Blocks replace a TAZ's own count of households wherever it has any."""
    if unknown := sorted(set(blocks["taz"]) - set(parts["taz"])):
        raise InputError(
            f"blocks: TAZ {some(unknown)} is not in taz, or is outside `states`. Add or remove it." + county_hint(parts)
        )
    groups = blocks.groupby("block")
    shares = groups["share"].sum()
    if len(wrong := shares[(shares - 1).abs() > _SHARE_ROUNDING]):
        raise InputError(
            f"blocks: the shares of block {some(wrong.index)} add to {wrong.iloc[0]:g}. Make them add to 1."
        )
    if len(wrong := shares.index[groups["households"].nunique() > 1]):
        raise InputError(
            f"blocks: the rows of block {some(wrong)} differ in households. Give the whole block's on each."
        )
    rounded = shares[(shares - 1).abs() > 1e-9]
    ledger.record(Kind.SCALED_TO_PARENT, cell="shares of block " + rounded.index, before=rounded, after=1)
    pieces = blocks.assign(households=blocks["households"] * blocks["share"] / blocks["block"].map(shares))

    key = pd.MultiIndex.from_frame(parts[["taz", "geoid"]])
    placed = pieces.dropna(subset="town").groupby(["taz", "town"])["households"].sum()
    for zone, town in placed.index.difference(key)[:1]:
        raise InputError(f"blocks: taz has no row for TAZ {zone} in town {town}. Add it, or correct the block's town.")
    unplaced = pieces[pieces["town"].isna()].groupby("taz")["households"].sum()
    split = parts["taz"].map(unplaced) * _part_shares(parts)
    record_split_tazs(parts, split, "households of blocks", ledger)
    counted = (split.fillna(0) + placed.reindex(key, fill_value=0).to_numpy()).where(parts["taz"].isin(blocks["taz"]))

    replaced = parts["households"].notna() & ((counted - parts["households"]).abs() > 1e-6)
    empty = counted.isna() & parts["households"].isna()
    households = counted.fillna(parts["households"]).fillna(0)
    for kind, which in ((Kind.SUPERSEDED, replaced), (Kind.TAZ_WITHOUT_ROWS, empty)):
        found = parts[which]
        ledger.record(kind, found["geoid"], "taz " + found["taz"] + ", blocks", found["households"], households[which])
    return households


def record_split_tazs(parts: pd.DataFrame, amounts: pd.Series, what: str, ledger: Ledger) -> None:
    split = parts["taz"].duplicated(keep=False) & amounts.notna()
    ledger.record(
        Kind.TAZ_SPLIT, parts["geoid"][split], "taz " + parts["taz"][split] + f", {what}", after=amounts[split]
    )


def county_hint(parts: pd.DataFrame) -> str:
    renumbered = (parts["taz"].str[:6] == parts["geoid"].str[:5] + "-").all()
    return f" TAZs go by county and number here, as {parts['taz'].iloc[0]}." if renumbered else ""
