"""Every stage's suites, beyond the declared ones. A project runs each whose tables it has."""

import pkgutil
from importlib import import_module
from types import ModuleType

from countycast.project.stages import STAGE_NAMES
from expectations.checking.suite import Evidence, Suite


def _modules(stage: str) -> list[ModuleType]:
    """A stage's module and, if that is a package, the modules in it, by name."""
    home = import_module(f"expectations.{stage}")
    parts = pkgutil.iter_modules(getattr(home, "__path__", []), f"{home.__name__}.")
    return [home, *(import_module(part.name) for part in parts)]


_MODULES = [module for stage in STAGE_NAMES for module in _modules(stage)]
SUITES = tuple(found for module in _MODULES for found in vars(module).values() if isinstance(found, Suite))
EVIDENCE: Evidence = {name: part for module in _MODULES for name, part in getattr(module, "EVIDENCE", {}).items()}
