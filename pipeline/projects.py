"""Finding a project by its path or its bundled name."""

from pathlib import Path

from countycast.core.errors import InputError

PROJECT_FILE = "project.toml"
_BUNDLED = Path(__file__).parent.parent / "raw"


def find_project(name: str) -> Path:
    bundled = {file.parent.name: file for file in sorted(_BUNDLED.glob(f"*/{PROJECT_FILE}"))}
    for file in (Path(name), Path(name) / PROJECT_FILE, bundled.get(name)):
        if file and file.is_file():
            return file
    raise InputError(f"{name}: there is no such project. Give a TOML file, or one of: {', '.join(bundled)}.")
