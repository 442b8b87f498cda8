"""Finding a project by its path or its bundled name."""

from pathlib import Path

from countycast.errors import InputError
from countycast.project import Project, load_project

_BUNDLED = Path(__file__).parent.parent / "raw"


def find_project(name: str) -> Project:
    bundled = {file.parent.name: file for file in sorted(_BUNDLED.glob("*/project.toml"))}
    if Path(name).is_file():
        return load_project(Path(name))
    if name in bundled:
        return load_project(bundled[name])
    raise InputError(f"{name}: there is no such project. Give a TOML file, or one of: {', '.join(bundled)}.")
