"""`countycast prune`: the only thing that deletes a release."""

from pathlib import Path

from countycast.core.errors import InputError
from countycast.release.publish import prune
from pipeline.lock import writing_to
from pipeline.terminal import many, say


def main(out: Path, keep: int) -> None:
    if not (out / "releases").is_dir():
        raise InputError(f"{out}: there are no releases here. Give the --out folder of a run.")
    with writing_to(out):
        deleted = prune(out, keep)
    say("\n".join([f"Deleted {many(len(deleted), 'release')}.", *(f"  {release.name}" for release in deleted)]))
