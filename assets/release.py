"""The release stage. It trusts no orchestration: Dagster lets an asset run alone, past a failed check."""

from pathlib import Path

import pandas as pd

from assets.build.builder import Builder, file_hashes
from countycast.core.errors import CheckError
from countycast.core.release_tables import ADJUSTMENTS
from countycast.files.paths import digest, sha256
from countycast.project.stages import PUBLISHED
from countycast.project.suite_role import SUITE_ROLE
from countycast.release.freshness import remember
from countycast.release.manifest import FORMAT_VERSION, code_hash, package_versions
from countycast.release.parquet import to_parquet
from countycast.release.publish import publish
from countycast.report.page import OBSERVED, REPORT, render_report
from expectations.checking import evidence
from expectations.checking.catalogue import EVIDENCE
from expectations.own.stored import listing


def release(builder: Builder) -> Path:
    """Publishes every table or none, and nothing if the current release has the same content.

    Refuses any table that is missing, was edited, is older than what it is built from, or has not passed its suites
    in its current bytes. Refuses too if the project file or an input is no longer what the tables were built from.
    """
    staging, steps = builder.staging, builder.plan.steps
    hashes: dict[str, str] = {}
    origins = {}
    for name in steps:
        hashes |= staging.hashes([name])
        origins[name] = builder.require_ready(name)
    tables = {name: staging.path(name).read_bytes() for name in steps if name in PUBLISHED}
    if staging.hashes(steps) != hashes or any(digest(data) != hashes[name] for name, data in tables.items()):
        raise CheckError("A table changed while it was being published, as when two runs share a folder. Run again.")

    plan = builder.dated()
    project = plan.project
    read = {
        name: origins[name].files if name in origins else file_hashes(project, name)
        for name in (*project.inputs, *project.given)
    }
    for table in project.checks:
        read[SUITE_ROLE + table] = [[suite.path, suite.sha256] for suite in plan.own if suite.table.name == table]
    inputs = [{"role": name, "path": path, "sha256": found} for name in read for path, found in read[name]]
    method = list(dict.fromkeys(sentence for name in steps for sentence in staging.account(name)))
    about = {
        "format_version": FORMAT_VERSION,
        "settings": project.model_dump(mode="json", exclude={"refresh"} if plan.own else {"refresh", "checks"})
        | {"years": plan.years, "asked_years": project.years, "recode": project.recodes},
        "packages": package_versions(),
        "code_sha256": code_hash(),
        "inputs": inputs,
        "method": method,
    }
    if plan.own:
        about["suites"] = listing(plan.own)
    kept = {name: staging.read(steps[name].table, hashes[name]) for name in EVIDENCE if name in steps}
    restricted = _set_apart(builder, tables, kept)
    shown = {name: staging.read(steps[name].table, hashes[name]) for name in (*tables, *OBSERVED) if name in steps}
    files = {
        evidence.FILE: evidence.pack(kept),
        REPORT: render_report(shown, project, plan.years, inputs, method).encode(),
    }
    for suite in plan.own:
        (restricted if suite.table.name in project.restricted else files)[suite.file] = suite.data
    if sha256(project.file) != project.sha256 or any(file_hashes(project, name) != read[name] for name in read):
        raise CheckError(f"{project.file} or one of its inputs changed after the run began. Run again.")
    published = publish(builder.out, tables, files, restricted, about)
    remember(builder.out, project.sha256, published)
    return published


def _set_apart(builder: Builder, tables: dict[str, bytes], kept: dict[str, pd.DataFrame]) -> dict[str, bytes]:
    """Takes what is confidential out of the tables and the evidence, and returns it as files."""
    project = builder.plan.project
    secret = [name for name in project.restricted if name in builder.plan.steps]
    if not secret:
        return {}
    notes = to_parquet(ADJUSTMENTS, pd.concat(map(builder.notes, secret)), project.name)
    return {f"{name}.parquet": tables.pop(name) for name in secret if name in tables} | {
        f"{ADJUSTMENTS.name}.parquet": notes,
        evidence.FILE: evidence.pack({name: kept.pop(name) for name in secret if name in kept}),
    }
