"""The project's own suites in a release."""

from collections.abc import Iterable, Mapping
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from countycast.core.declaration import Table
from countycast.core.errors import InputError
from countycast.core.settings import Section
from countycast.files.paths import InputFile, sha256
from countycast.release.manifest import MANIFEST
from countycast.release.stored import Release
from expectations.checking.suite import Severity
from expectations.own.suites import OwnSuite, read_suite


class Listed(Section):
    """An entry of the manifest's `suites`."""

    table: str
    suite: Annotated[str, Field(pattern=r"^own_[a-z0-9_]{0,60}$")]  # Data Docs make a file of this name
    file: str
    severity: Severity


def listing(suites: Iterable[OwnSuite]) -> list[dict[str, str]]:
    return [Listed(table=s.table.name, suite=s.name, file=s.file, severity=s.severity).model_dump() for s in suites]


def stored_suites(release: Release, tables: Mapping[str, Table]) -> tuple[list[OwnSuite], list[Listed], list[str]]:
    """The suites on these tables, the entries of those on others, and what is wrong with any.

    Only files that the release vouches for are opened, and each is held to the same rules as a project's.
    """
    try:
        entries = TypeAdapter(list[Listed]).validate_python(release.manifest.get("suites", []))
    except ValidationError:
        return [], [], [f"{MANIFEST}: its list of suites is damaged."]
    files = {path.name: (path, found) for path, found in (release.restricted_at_hand | release.files).items()}
    suites, others, faults = [], [], []
    for entry in entries:
        path, expected = files.get(entry.file, (None, ""))
        if entry.table not in tables:
            others.append(entry)
        elif not (path and path.is_file() and sha256(path) == expected):
            faults.append(f"{entry.file} was not run, since it is not a file as published.")
        else:
            try:
                suites.append(read_suite(InputFile(path, entry.file), tables[entry.table], entry.severity, entry.suite))
            except InputError as error:
                faults.append(f"Refused, and not run: {error}")
    return suites, others, faults
