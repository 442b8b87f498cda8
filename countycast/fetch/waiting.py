"""Inputs that a project can run without. `init` writes them as comments, which `fetch` turns on once it has the files.

So a file that can't be had never stops a run, and the project file still names all that a run reads.
"""

import re

from countycast.core.settings import Entry
from countycast.fetch.folder import Tell
from countycast.files.paths import match_files
from countycast.project.model import Project
from countycast.project.toml_text import text_of

MARK = "# `fetch` turns this on"
_LINE = re.compile(rf'^# (?P<setting>(?P<role>boundaries|qcew) = "(?P<path>[^"\\\n]+)") +{MARK}[^\r\n]*', re.MULTILINE)


def _lines(project: Project) -> list[re.Match[str]]:
    return [line for line in _LINE.finditer(text_of(project.file)) if line["role"] not in project.inputs]


def with_waiting(project: Project) -> Project:
    """The project as it would be with those lines turned on."""
    waiting = {line["role"]: [Entry(path=line["path"])] for line in _lines(project)}
    return project.model_copy(update={"inputs": project.inputs | waiting})


def turn_on(project: Project, tell: Tell) -> None:
    for line in _lines(project):
        if match_files(line["path"], project.file.parent):
            # Changed as bytes and in place, so that the rest of the file, its access and any link to it stay.
            written = project.file.read_bytes()
            changed = written.replace(line[0].encode(), line["setting"].encode(), 1)
            if changed == written:
                tell(f"  To use them, remove the # before {line['setting']} in {project.file}")
            else:
                project.file.write_bytes(changed)
                tell(f"  Turned on {line['role']} in {project.file}")
