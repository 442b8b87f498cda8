"""A project file's text, however it was saved."""

import re
from pathlib import Path

from countycast.core.errors import InputError
from countycast.files import limits
from countycast.files.archives import open_members, read_whole, reporting_damage
from countycast.files.decoding import decode


def text_of(file: Path) -> str:
    texts = {}
    for member in open_members(file, str(file)):
        with reporting_damage(member.name):
            if member.sample and (member.name == str(file) or member.name.lower().endswith(".toml]")):
                texts[member.name] = decode(read_whole(member, limits.PROJECT_BYTES))
    if len(texts) != 1 or "\0" in (text := texts.popitem()[1]):
        raise InputError(
            f"{file}: it is empty or not text, or is a zip without exactly one TOML file. Give the project file."
        )
    return re.sub(r"\r*\n|\r", "\n", text.rstrip("\x1a"))
