"""Every stage's suites, beyond the declared ones. A project runs each whose tables it has."""

from importlib import import_module

from countycast.project.stages import STAGE_NAMES
from expectations.checking.suite import Evidence, Suite

_MODULES = [import_module(f"expectations.{name}") for name in STAGE_NAMES]
SUITES = tuple(found for module in _MODULES for found in vars(module).values() if isinstance(found, Suite))
EVIDENCE: Evidence = {name: part for module in _MODULES for name, part in getattr(module, "EVIDENCE", {}).items()}
