"""A file's vintage, where both the project and the file's name may give one."""

import re

from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.files.layout import Source


def agreed_vintage(source: Source, published: int | None) -> int | None:
    """The stated vintage, or else the one `published` in the name that the agency gave the file.

    In a name of the user's own, a year may be that of the download, so a difference is only warned of.
    """
    stated = source.vintage
    if stated is None:
        return published
    if published is not None and published != stated:
        raise InputError(
            f"{source.name}: its name says {published}, but its vintage is stated as {stated}. Remove `vintage`, or "
            "rename the file if its name is wrong. A pattern's `vintage` applies to every file that it matches."
        )
    years = [year for name in source.file_names for year in years_in(name)]
    if published is None and years and stated not in years:
        source.ledger.record(Kind.VINTAGE_UNLIKE_NAME, cell=source.name, before=years[-1], after=stated)
    return stated


def years_in(name: str) -> list[int]:
    """The years in a file's name, without the date of its download."""
    return [int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", re.sub(r"\d{4}-\d\d-\d\d", "", name))]
