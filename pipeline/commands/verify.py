"""`countycast verify`: rehash a release and run its suites again."""

from pathlib import Path

from countycast.core.errors import CheckError, InputError, some
from countycast.release.stored import Release
from expectations.checking.data_docs import build_data_docs
from pipeline.audit import Audit
from pipeline.terminal import many, say


def main(folder: Path, docs: Path | None) -> None:
    release = Release(folder)
    if docs:
        release.require_outside(docs)
    if docs and docs.exists() and any(docs.iterdir()):
        raise InputError(f"{docs}: Data Docs would overwrite what is there. Give --docs a new or empty folder.")
    faults = list(release.alterations())
    if release.manifest_is_intact:  # otherwise its settings cannot be trusted to choose the suites
        audit = Audit(release)
        findings = audit.run()
        faults += findings.faults
        if docs:
            say(f"Data Docs: {build_data_docs(audit.validations(), release.id, release.created, docs)}")
    if faults:
        raise CheckError("\n".join([f"Release {release.id} is not as it was published.", *faults]))
    say(f"Release {release.id} is as it was published.")
    say(f"  {many(len(release.files | release.restricted_at_hand), 'file')} match their hashes.")
    if release.restricted and not release.restricted_at_hand:
        say("  Its restricted job tables are not here, so they and their suites were left out.")
    rerun = f"{many(findings.suites, 'suite')} ({many(findings.expectations, 'expectation')})"
    say(f"  {rerun} on its tables ran again, with no error and {many(findings.warnings, 'warning')}.")
    if audit.plan.own:
        say(f"  Of the project's own: {some(f'{suite.table.name}.{suite.name}' for suite in audit.plan.own)}.")
    if audit.not_rerun:
        left_out = some(f"{entry.table}.{entry.suite}" for entry in audit.not_rerun)
        say(f"  Not run again, since their tables are not here: {left_out}. The table checks has their results.")
