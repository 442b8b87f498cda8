"""The project file."""

import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from pydantic import (
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from countycast.core.errors import InputError, suggest
from countycast.core.geography import COUNTY_RECODES, STATE_FIPS
from countycast.core.settings import Entry, Outline, StageSettings, SuiteEntries, as_entries
from countycast.files import limits
from countycast.files.archives import reporting_damage
from countycast.files.paths import InputFile, match_files, sha256
from countycast.project.base_year import LATEST, dated
from countycast.project.refresh import Refresh
from countycast.project.stages import GIVABLE, INPUTS, PUBLISHED, SECTION_OF_STAGE, SECTIONS, SENSITIVE
from countycast.project.suite_role import SUITE_ROLE
from countycast.project.toml_text import text_of

_STAND_IN_YEAR = 2000  # the base of a project that follows the latest estimates, until they have been read
_SERIES_ROLES = [name for name, table in INPUTS.items() if "scenario" in table.key]
_ALSO_READS = {"taz": "employment"}  # for its sectors
Settings = TypeVar("Settings", bound=StageSettings)

if TYPE_CHECKING:
    _WithSections = Outline
else:
    _WithSections = create_model(
        "WithSections", __base__=Outline, **{name: (section | None, None) for name, section in SECTIONS.items()}
    )


class Project(_WithSections):
    """The outline, and a section for each stage that the project runs."""

    refresh: Refresh = Refresh()
    checks: dict[str, SuiteEntries] = Field(default={})

    _file: Path = PrivateAttr(Path("project.toml"))
    _written: dict[str, Any] = PrivateAttr({})
    _sha256: str = PrivateAttr("")

    @field_validator("states", mode="before")
    @classmethod
    def _fips_codes(cls, states: Any) -> list[str]:
        codes = set()
        for state in states if isinstance(states, list) else [states]:
            code = STATE_FIPS.get(str(state).upper(), str(state).zfill(2))
            if not (code.isdigit() and len(code) == 2):
                raise ValueError(f'"{state}" is not a state. Use a postal or FIPS code, such as "ME" or "23"')
            codes.add(code)
        return sorted(codes)

    @field_validator("inputs", mode="before")
    @classmethod
    def _known_roles(cls, inputs: Any) -> Any:
        for role in inputs if isinstance(inputs, dict) else ():
            if role not in INPUTS:
                hint = "It belongs under [given]." if role in GIVABLE else suggest(role, INPUTS)
                raise ValueError(f'unknown role "{role}". {hint}')
            if role in _SERIES_ROLES and isinstance(named := inputs[role], dict) and "path" not in named:
                entries = [entry | {"scenario": name} for name in named for entry in as_entries(named[name])]
                inputs = inputs | {role: entries}
        return inputs

    @field_validator("given", mode="before")
    @classmethod
    def _givable_tables(cls, given: Any) -> Any:
        for name in given if isinstance(given, dict) else ():
            if name in INPUTS:
                raise ValueError(f'"{name}" is an input role. It belongs under [inputs]')
            if name in PUBLISHED and name not in GIVABLE:
                raise ValueError(f'"{name}" is always derived. These can be given: {", ".join(GIVABLE)}')
            if name not in GIVABLE:
                raise ValueError(f'unknown table "{name}". {suggest(name, GIVABLE)}')
        return given

    @field_validator("recode")
    @classmethod
    def _like_for_like(cls, recode: dict[str, str]) -> dict[str, str]:
        for old, new in recode.items():
            if not (old.isdigit() and new.isdigit() and len(old) == len(new) and len(old) in (5, 10)):
                raise ValueError(f'{old} = "{new}": both must be counties (5 digits) or both towns (10 digits)')
        _follow_chains(COUNTY_RECODES | recode)
        return recode

    @model_validator(mode="after")
    def _years_fit(self, info: ValidationInfo) -> Self:
        stand_in = (info.context or {}).get("stand_in") and self.horizon is None
        span = self.end_year - self.base_year
        if self.horizon not in (None, span):
            raise ValueError("horizon and end_year say the same thing. Keep one")
        if span <= 0:
            raise ValueError("end_year must be after base_year")
        last = max([self.end_year, *(settings.last_year(self) for settings in self._sections)])
        if last - self.base_year > limits.HORIZON and not stand_in:
            raise ValueError(f"a projection may run for at most {limits.HORIZON} years. Set an earlier end_year")
        for year in self.years if isinstance(self.years, list) and not (info.context or {}).get("stand_in") else ():
            if year > last or (year < self.base_year and not (info.context or {}).get("follows")):
                raise ValueError(f"years has {year}, outside {self.base_year} to {last}. Remove it, or change end_year")
        return self

    @model_validator(mode="after")
    def _stages_fit(self) -> Self:
        for role, entries in (self.inputs | self.given).items():
            if role not in _SERIES_ROLES and any(entry.scenario for entry in entries):
                raise ValueError(f'{role}: only the files of {" and ".join(_SERIES_ROLES)} take "scenario". Remove it')
        for settings in self._sections:
            settings.fit(self)
        return self

    @property
    def _sections(self) -> list[StageSettings]:
        return [settings for name in SECTIONS if (settings := getattr(self, name)) is not None]

    @property
    def advice(self) -> list[str]:
        return [line for settings in self._sections for line in settings.advice(self)]

    def section(self, kind: type[Settings]) -> Settings | None:
        return next((settings for settings in self._sections if isinstance(settings, kind)), None)

    @property
    def follows_latest(self) -> bool:
        return self._written.get("base_year") == LATEST

    def at_year(self, latest: int) -> "Project":
        return _validate(self._written, self._file, self._sha256, latest)

    def for_table(self, name: str, stage: str) -> "Project":
        """Only the settings that a step may use. It is rebuilt when these change, and cannot come to rely on others."""
        unused = {"refresh": Refresh(), "checks": {}}
        if stage == "release":
            return self.model_copy(update=unused)
        hidden = dict.fromkeys(set(SECTIONS) - {SECTION_OF_STAGE.get(stage), _ALSO_READS.get(stage)})
        own = {key: {n: files for n, files in getattr(self, key).items() if n == name} for key in ("inputs", "given")}
        years = {"base_year": 0, "end_year": 0, "horizon": None, "years": None} if stage == "sources" else {}
        return self.model_copy(update=hidden | own | years | unused)

    @property
    def sha256(self) -> str:
        return self._sha256

    @property
    def restricted(self) -> tuple[str, ...]:
        """The tables whose figures must stay out of the release."""
        return SENSITIVE if any(settings.hides_detail for settings in self._sections) else ()

    @property
    def file(self) -> Path:
        return self._file

    @property
    def runs_in_steps(self) -> bool:
        return any(settings.sets_steps(self) for settings in self._sections)

    @property
    def recodes(self) -> dict[str, str]:
        return _follow_chains(COUNTY_RECODES | self.recode)

    @property
    def suite_roles(self) -> list[str]:
        return [SUITE_ROLE + table for table in self.checks]

    def all_files(self) -> dict[str, list[InputFile]]:
        return {name: self.files(name) for name in (*self.inputs, *self.given, *self.suite_roles)}

    def files(self, name: str) -> list[InputFile]:
        """The files of an input role, given table or table's suites, in order of precedence, lowest first."""
        section, entries = ("inputs", self.inputs) if name in self.inputs else ("given", self.given)
        if name in self.suite_roles:
            section, name = "checks", name.removeprefix(SUITE_ROLE)
            entries = {name: [Entry(path=entry.path) for entry in self.checks[name]]}
        folder = self._file.parent
        found = []
        for entry in entries[name]:
            labels = match_files(entry.path, folder)
            if not labels:
                raise InputError(
                    f'{self._file}: [{section}] {name}: no file matches "{entry.path}". Paths are relative to the '
                    "project file; for a folder, end the path with /*."
                    + " To download it, run: countycast fetch"
                    * bool(self.refresh.schedule and section != "checks")
                )
            found += [InputFile(folder / label, label, entry.vintage, entry.scenario) for label in labels]
        return list(dict.fromkeys(found)) if section == "checks" else found


def _follow_chains(recodes: dict[str, str]) -> dict[str, str]:
    # Mapping a code to itself switches a built-in change off.
    moves = {old: new for old, new in recodes.items() if old != new}
    final = {}
    for old in moves:
        trail = [old]
        while trail[-1] in moves:
            if moves[trail[-1]] in trail:
                raise ValueError(f"{' to '.join(trail)} and back is a circle. Keep one direction")
            trail.append(moves[trail[-1]])
        final[old] = trail[-1]
    return final


def load_project(file: Path) -> Project:
    with reporting_damage(str(file)):
        found = sha256(file)
    try:
        written = tomllib.loads(text_of(file))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{file}: not valid TOML: {error}. Text needs straight quotes, notes need #, and paths forward slashes."
        ) from error
    project = _validate(written, file, found, _STAND_IN_YEAR)
    if project.follows_latest and "population" not in project.inputs:
        raise InputError(f'{file}: base_year = "latest" is the last year of population. Add that under [inputs].')
    return project


def _validate(written: dict[str, Any], file: Path, found: str, latest: int) -> Project:
    stand_in = written.get("base_year") == LATEST and latest == _STAND_IN_YEAR
    try:
        project = Project.model_validate(
            dated(written, latest), context={"stand_in": stand_in, "follows": written.get("base_year") == LATEST}
        )
    except ValidationError as error:
        raise InputError("\n".join(f"{file}: {_explain(fault)}" for fault in error.errors())) from error
    project._file, project._written, project._sha256 = file, written, found
    return project


def _explain(fault: Any) -> str:
    place = ".".join(part for part in fault["loc"] if isinstance(part, str))
    if fault["type"] == "missing":
        return f"{place} is missing. Add it."
    if fault["type"] == "value_error":
        reason = str(fault["ctx"]["error"])
    else:
        reason = f"{fault['input']!r} will not do. {fault['msg'].replace('Input should', 'It should')}"
    return (f"{place}: " if place else "") + reason + ("" if reason.endswith((".", "?")) else ".")
