"""The project file."""

import glob
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    field_validator,
    model_validator,
)

from countycast.errors import InputError, suggest
from countycast.geography import COUNTY_RECODES, STATE_FIPS
from countycast.methods import rpa
from countycast.tables.declaration import STEP
from countycast.tables.inputs import INPUTS
from countycast.tables.outputs import GIVABLE, PUBLISHED
from countycast.tables.small_areas import ALL_SECTORS, ANNUAL, SUPERSECTORS

MAP_ROLE = "boundaries"  # has no table: its files are only listed in the manifest
_SERIES_ROLES = ("scenarios", "original_scenarios")


class InputFile(NamedTuple):
    path: Path
    label: str  # as the user would write it, so that a release holds no path of the machine
    vintage: int | None = None
    scenario: str | None = None


def _ascending(years: list[int]) -> list[int]:
    if len(years) != 2 or years[0] >= years[1]:
        raise ValueError("give the first and last year, such as [2014, 2018]")
    return years


def _as_entries(value: Any) -> list[Any]:
    entries = value if isinstance(value, list) else [value]
    return [entry if isinstance(entry, dict) else {"path": entry} for entry in entries]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f'unknown key "{key}". {suggest(key, cls.model_fields)}')
        return given


Year = Annotated[int, Field(ge=1790, le=2200)]
History = Annotated[list[Year], AfterValidator(_ascending)]


class Entry(_Section):
    path: Annotated[str, Field(min_length=1)]
    vintage: Year | None = None
    scenario: Annotated[str, Field(min_length=1)] | None = None


Entries = Annotated[list[Entry], BeforeValidator(_as_entries), Field(min_length=1)]
CountyMethod = Literal["maine-2016", "maine-2021"]


class Counties(_Section):
    method: CountyMethod

    @model_validator(mode="before")
    @classmethod
    def _method_is_stated(cls, given: Any) -> Any:
        # No default yet, so that one can be added without changing anyone's numbers.
        if given == {} or (isinstance(given, dict) and given.get("method") == "calibrated"):
            choices = " or ".join(f'method = "{name}"' for name in get_args(CountyMethod))
            raise ValueError(f'the default method, "calibrated", is not in this version. Set {choices}')
        return given


class Towns(_Section):
    method: Literal["share-trend", "growth-share"] = "share-trend"
    history: History | None = None


class Households(_Section):
    pass


class Employment(_Section):
    quarter: Literal[1, 2, 3, 4, "annual"] = 3
    history: History | None = None
    sectors: dict[str, list[str]] = {
        "manufacturing": ["31-33"],
        "recreation": ["71", "72"],
        "retail": ["44-45"],
        "services": ["51", "52", "53", "54", "55", "56", "61", "62", "81"],
    }

    @property
    def period(self) -> str:
        """The quarter as `qcew` writes it."""
        return ANNUAL if self.quarter == "annual" else str(self.quarter)

    @field_validator("sectors", mode="before")
    @classmethod
    def _each_code_once(cls, sectors: Any) -> Any:
        if not isinstance(sectors, dict) or not all(isinstance(codes, list) for codes in sectors.values()):
            raise ValueError('give each sector a list of NAICS sectors, such as retail = ["44-45"]')
        if any(name.lower() == ALL_SECTORS for name in sectors):
            raise ValueError(f'"{ALL_SECTORS}" means all sectors together. Choose another name')
        codes = [str(code) for group in sectors.values() for code in group]
        for code in codes:
            if code not in SUPERSECTORS:
                raise ValueError(f'"{code}" is not a NAICS sector. Choose from: {", ".join(SUPERSECTORS)}')
            if codes.count(code) > 1:
                raise ValueError(f'"{code}" is listed twice, so its jobs would count twice. Keep one')
        return {name: [str(code) for code in group] for name, group in sectors.items()}


class Taz(_Section):
    decline_zones: Annotated[int, Field(ge=1)] = 12


Percentile = Annotated[float, Field(ge=0, le=100)]


class Group(_Section):
    density: Percentile
    growth: Percentile
    factor: Annotated[float, Field(gt=0, le=1)]


class Scenarios(_Section):
    reference: str | None = None
    original_reference: str | None = None
    extend_from: Year
    end_year: Year
    dampening: bool = True
    additivity: bool = True
    groups: dict[str, Group] = Field({}, validate_default=True)

    @field_validator("groups", mode="before")
    @classmethod
    def _over_the_papers(cls, groups: Any) -> Any:
        if not isinstance(groups, dict) or not all(isinstance(group, dict) for group in groups.values()):
            raise ValueError("give each group a table, such as hi = { factor = 0.8 }")
        changed = {name.lower(): group for name, group in groups.items()}
        for name in changed.keys() - rpa.PAPER_GROUPS:
            raise ValueError(f'unknown group "{name}". Choose from: {", ".join(rpa.PAPER_GROUPS)}')
        return {name: group._asdict() | changed.get(name, {}) for name, group in rpa.PAPER_GROUPS.items()}

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.end_year < self.extend_from or (self.end_year - self.extend_from) % STEP:
            raise ValueError(f"end_year must be extend_from ({self.extend_from}) or whole five-year steps after it")
        for direction in (rpa.INCREASING, rpa.DECREASING):
            cuts = [self.groups[name].density for name in direction]
            if cuts != sorted(cuts, reverse=True):
                raise ValueError(f"the density cut points of {', '.join(direction)} must fall in that order")
        if max(self.groups[n].growth for n in rpa.DECREASING) >= min(self.groups[n].growth for n in rpa.INCREASING):
            raise ValueError("the growth cut points of hd, md and ld must lie below those of hi, mi and li")
        return self

    @property
    def later_years(self) -> list[int]:
        return list(range(self.extend_from + STEP, self.end_year + 1, STEP))

    def years(self, projected: Sequence[int]) -> list[int]:
        return [year for year in projected if year <= self.extend_from] + self.later_years

    @property
    def rules(self) -> rpa.Rules:
        groups = {name: rpa.Group(**group.model_dump()) for name, group in self.groups.items()}
        return rpa.Rules(self.extend_from, groups, self.dampening and bool(self.later_years), self.additivity)


class Project(_Section):
    name: Annotated[str, Field(min_length=1)]
    base_year: Year
    end_year: Year
    states: Annotated[list[str], Field(min_length=1)] | None = None
    inputs: dict[str, Entries] = {}
    given: dict[str, Entries] = {}
    recode: dict[str, str] = {}
    counties: Counties | None = None
    towns: Towns | None = None
    households: Households | None = None
    employment: Employment | None = None
    taz: Taz | None = None
    scenarios: Scenarios | None = None

    _file: Path = PrivateAttr(Path("project.toml"))

    @model_validator(mode="before")
    @classmethod
    def _scenario_years(cls, given: Any) -> Any:
        if isinstance(section := given.get("scenarios"), dict) and isinstance(last := given.get("end_year"), int):
            return given | {"scenarios": {"extend_from": last, "end_year": last} | section}
        return given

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
            if role not in (*INPUTS, MAP_ROLE):
                hint = "It belongs under [given]." if role in GIVABLE else suggest(role, [*INPUTS, MAP_ROLE])
                raise ValueError(f'unknown role "{role}". {hint}')
            if role in _SERIES_ROLES and isinstance(named := inputs[role], dict) and "path" not in named:
                entries = [entry | {"scenario": name} for name in named for entry in _as_entries(named[name])]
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
    def _years_fit(self) -> Self:
        span = self.end_year - self.base_year
        if span <= 0:
            raise ValueError("end_year must be after base_year")
        if self.runs_engine and span % STEP:
            below = self.end_year - span % STEP
            choices = " or ".join(str(year) for year in (below, below + STEP) if year > self.base_year)
            raise ValueError(f"counties are projected in five-year steps from base_year. Set end_year to {choices}")
        if self.towns and self.towns.history is None:
            self.towns.history = [self.base_year - STEP + 1, self.base_year]
        return self

    @model_validator(mode="after")
    def _scenarios_fit(self) -> Self:
        for role, entries in (self.inputs | self.given).items():
            if role not in _SERIES_ROLES and any(entry.scenario for entry in entries):
                raise ValueError(f'{role}: only the files of {" and ".join(_SERIES_ROLES)} take "scenario". Remove it')
        if self.scenarios and self.scenarios.rules.dampened and "land_area" not in self.inputs:
            raise ValueError('dampening needs land_area = "<file>" under [inputs]. Add it, or set dampening = false')
        if self.scenarios and self.scenarios.original_reference and "original_scenarios" not in self.inputs:
            raise ValueError('original_reference needs original_scenarios = "<file>" under [inputs]. Add it')
        return self

    @property
    def file(self) -> Path:
        return self._file

    @property
    def runs_engine(self) -> bool:
        return self.counties is not None and "county_cohorts" not in self.given

    @property
    def recodes(self) -> dict[str, str]:
        return _follow_chains(COUNTY_RECODES | self.recode)

    def files(self, name: str) -> list[InputFile]:
        """The files of an input role or given table, in order of precedence, lowest first."""
        section, entries = ("inputs", self.inputs) if name in self.inputs else ("given", self.given)
        folder = self._file.parent
        found = []
        for entry in entries[name]:
            labels = match_files(entry.path, folder)
            if not labels:
                raise InputError(
                    f'{self._file}: [{section}] {name}: no file matches "{entry.path}". Paths are relative to the '
                    "project file; for a folder, end the path with /*."
                )
            found += [InputFile(folder / label, label, entry.vintage, entry.scenario) for label in labels]
        return found


def match_files(pattern: str, folder: Path) -> list[str]:
    """A path or glob as the names of files. A file's own name wins, since names can hold brackets."""
    if (folder / pattern).is_file():
        return [pattern]
    names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (Path.glob refuses absolute patterns)
    return sorted(name for name in names if (folder / name).is_file() and not Path(name).name.startswith("~$"))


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
    try:
        project = Project.model_validate(tomllib.loads(file.read_text(encoding="utf-8-sig")))
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Give the path of a project's TOML file.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{file}: a project file must be UTF-8 text. Save it again as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: not valid TOML: {error}. Text needs quotes, and paths forward slashes.") from error
    except ValidationError as error:
        raise InputError("\n".join(f"{file}: {_explain(fault)}" for fault in error.errors())) from error
    project._file = file
    for name in (*project.inputs, *project.given):
        project.files(name)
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
