"""Great Expectations' Data Docs: a static site of validation results."""

import html
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from expectations.checking.runner import expectation_suite, validate
from expectations.checking.suite import Rule, Validation


def _as_text(rule: Rule) -> Rule:
    """Great Expectations puts a description into the page as HTML, and reads `$` in it as a placeholder."""
    return rule._replace(text=html.escape(rule.text).replace("$", "&#36;"))


def _escaped(found: Any) -> Any:
    """It puts the values that failed into the page as HTML too."""
    if isinstance(found, dict):
        return {key: _escaped(value) for key, value in found.items()}
    if isinstance(found, list | tuple):
        return type(found)(map(_escaped, found))
    return html.escape(found) if isinstance(found, str) else found


def build_data_docs(validations: Mapping[str, Validation], release: str, created: datetime, folder: Path) -> Path:
    """Validate every row again, and return the site's front page."""
    validations = {name: found._replace(rules=list(map(_as_text, found.rules))) for name, found in validations.items()}
    results = {name: validate(name, found.frame, found.rules, "SUMMARY") for name, found in validations.items()}
    suites = {name: expectation_suite(name, found.rules) for name, found in validations.items()}

    import great_expectations as gx
    from great_expectations.core import RunIdentifier
    from great_expectations.data_context.types.resource_identifiers import (
        ExpectationSuiteIdentifier,
        ValidationResultIdentifier,
    )

    context = gx.get_context(mode="ephemeral")
    site = {
        "class_name": "SiteBuilder",
        "store_backend": {"class_name": "TupleFilesystemStoreBackend", "base_directory": str(folder.resolve())},
        "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
        "show_how_to_buttons": False,
    }
    context.add_data_docs_site("release", site)
    run = RunIdentifier(release, created)
    for name, result in results.items():
        for outcome in result.results:
            outcome.result = _escaped(outcome.result)
        context.suites.add(suites[name])
        table = name.split(".")[0]
        result.meta |= {"run_id": run, "expectation_suite_name": name, "batch_spec": {"data_asset_name": table}}
        result.meta["active_batch_definition"] = {"data_asset_name": table, "batch_identifiers": {}}
        key = ValidationResultIdentifier(ExpectationSuiteIdentifier(name), run, table)
        context.validation_results_store.set(key, result)
    context.build_data_docs(site_names=["release"])
    return folder / "index.html"
