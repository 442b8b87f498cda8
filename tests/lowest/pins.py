"""Print the lowest version of each requirement in pyproject.toml, for `make lowest` to install."""

import re
import tomllib
from pathlib import Path


def pins(pyproject):
    """The extras are left out: `dev` declares no versions, and `make test` runs `team` at its floors."""
    declared = tomllib.loads(pyproject)
    for requirement in declared["build-system"]["requires"] + declared["project"]["dependencies"]:
        if not (floor := re.fullmatch(r"([\w.-]+)>=([\d.]+)(,[^;]+)?", requirement)):
            raise SystemExit(f'pyproject.toml: "{requirement}" has no plain floor. Write it as NAME>=VERSION.')
        yield f"{floor[1]}=={floor[2]}"


if __name__ == "__main__":
    print(*pins(Path("pyproject.toml").read_text(encoding="utf-8")), sep="\n")
