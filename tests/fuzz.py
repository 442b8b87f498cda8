"""Any input gives a table or a clear error. `python -m tests.fuzz SECONDS [PARSER...]` searches for longer."""

import random
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from functools import cache
from pathlib import Path

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project
from countycast.project.stages import GIVABLE, INPUTS
from tests.forms import ENCODED, Sample, plain_sample
from tests.support import DEMO, build, read, shape_files, zipped

PARSERS = {
    "census": ["population", "components", "national_projection", "town_population", "land_area", "households"],
    "ages": ["single_ages", "race_population"],
    "blocks": ["census_blocks", "block_jobs"],
    "wonder": ["births", "deaths"],
    "acs": ["migration"],
    "ipeds": ["college"],
    "qcew": ["qcew"],
    "plain": [role for role in INPUTS | GIVABLE if role not in ("boundaries", "county_rates")],
    "boundaries": ["boundaries"],
    "project": ["project"],
}
_WORDS = (
    "", "0", "1", "-1", "5", "85", "999", "2020", "1e400", "1e19", "9" * 22, "9" * 5000, "nan", "inf", "0.5", "1,234",
    "1.234", "(5)", "N", "Total", "Suppressed", "---", '"', "\x00", "\u0663", "\xb2", "=1+1", "85+", "5-1", "<0", "F",
    "total", "0500000US03001", "US", "03001", "0300100010", "Under 1 year", "[]", "{}", "null", "true", "[[1]]", '"x"',
    '"latest"', '"*"', '"\\u0000"', "[2020, 2024]", "{ path = 1 }", "2020-01-01", "\n", " ",
)  # fmt: skip


@cache
def _samples(parser, role):
    if role == "project":
        return {"project.toml": (DEMO / "project.toml").read_text() + '[refresh]\n[recode]\n03001 = "03003"\n'}
    if parser == "plain":
        table = plain_sample(role, _demo(), 36)
        return {"plain.csv": table.to_csv(index=False)}
    texts = {file.path.name: file.path.read_text() for file in load_project(DEMO / "project.toml").files(role)}
    return {name: "".join(text.splitlines(True)[:70]) if role == "qcew" else text for name, text in texts.items()}


@cache
def _demo():
    return build(DEMO / "project.toml")


def _mutate_text(text, dice):
    mark = dice.choice(["= ", "\n"]) if " = " in text else max(",\t|", key=text[:300].count)
    lines = [line.split(mark) for line in text.split("\n")]
    at = dice.choice([0, 1, -2, *(dice.randrange(len(lines)) for _ in range(5))]) % len(lines)
    column, word = dice.randrange(min(len(lines[at]), dice.choice([6, 12, 999]))), dice.choice(_WORDS)
    match dice.randrange(9):
        case 0:
            lines.insert(at, dice.choice(lines))
        case 1:
            del lines[at : at + dice.choice([1, 5, 9999])]
        case 2:
            lines = [line[:column] + line[column + 1 :] for line in lines]
        case 3:
            lines[1:] = [[*line[:column], word, *line[column + 1 :]] if line[column:] else line for line in lines[1:]]
        case 4:
            lines[at][column] = dice.choice(dice.choice(lines))
        case 5:
            cut = dice.randrange(len(lines[at][column]) + 1)
            lines[at][column] = lines[at][column][:cut] + word + lines[at][column][cut + dice.randrange(3) :]
        case _:
            lines[at][column] = word
    return "\n".join(mark.join(line) for line in lines)


def _mutate_bytes(data, dice):
    at = dice.randrange(len(data) + 1)
    return data[:at] + (dice.randbytes(size := dice.choice([1, 4])) + data[at + size :] if dice.random() < 0.8 else b"")


def _content(text, role, dice):
    if role == "boundaries" and dice.random() < 0.4:
        return zipped(
            **{name: _mutate_bytes(data, dice) if dice.random() < 0.5 else data for name, data in shape_files().items()}
        )
    for _ in range(dice.choice([1, 1, 2, 4])):
        text = _mutate_text(text, dice)
    if dice.random() < 0.8:
        return text.encode()
    try:
        form = dice.choice([*ENCODED.values(), *[lambda t: Sample(t).workbook(), lambda t: Sample(t).parquet()] * 4])
        with warnings.catch_warnings(action="ignore"):
            data = form(text)
    except Exception:  # the mutated text cannot be saved that way
        data = text
    data = data if isinstance(data, bytes) else data.encode()
    return _mutate_bytes(data, dice) if dice.random() < 0.6 else data


def attempt(parser, seed, folder):
    """Returns whether the input was read. Anything but an InputError escapes."""
    dice = random.Random(seed)
    role = dice.choice(PARSERS[parser])
    samples = _samples(parser, role)
    target = dice.choice(list(samples))
    if role == "project" and not (folder / target).exists():
        shutil.copytree(DEMO, folder, dirs_exist_ok=True)
    for name, text in samples.items():
        (folder / name).write_bytes(_content(text, role, dice) if name == target else text.encode())
    try:
        if role == "project":
            project = load_project(folder / target)
            make_plan(project)
            project.all_files()
        else:
            assert list(read(role, *(folder / name for name in samples))) == (INPUTS | GIVABLE)[role].names
    except InputError as error:
        assert any(name in str(error) for name in samples), f"the message names no file: {error}"
        return False
    return True


def search(parser, seconds, seed):
    warnings.simplefilter("error", RuntimeWarning)
    end, outcomes, faults = time.process_time() + seconds, [], {}
    with tempfile.TemporaryDirectory() as folder:
        while time.process_time() < end:
            try:
                outcomes.append(attempt(parser, seed := seed + 1, Path(folder)))
            except Exception as error:
                ours = [
                    frame
                    for frame in traceback.extract_tb(error.__traceback__)
                    if "site-packages" not in frame.filename
                ]
                faults.setdefault(
                    f"{Path(ours[-1].filename).name}:{ours[-1].lineno} {type(error).__name__}", (seed, str(error)[:150])
                )
    print(f"{parser}: {len(outcomes):,} inputs, {sum(outcomes):,} read, {len(faults)} kinds of fault", flush=True)
    for place, (seed, message) in faults.items():
        print(f"  seed {seed}: {place}: {message!r}", flush=True)
    return not faults


if __name__ == "__main__":
    sys.exit(not all([search(parser, float(sys.argv[1]), int(time.time())) for parser in sys.argv[2:] or PARSERS]))  # noqa: C419
