"""The register of stages, and the tables that they declare."""

from importlib import import_module

from countycast.core.declaration import Table
from countycast.core.ledger import Kind
from countycast.core.release_tables import ADJUSTMENTS, BOUNDARIES, CHECKS
from countycast.core.stage import Stage

# In the order that data moves. Each is a package of the library, and a module of `assets` and of `expectations`.
STAGE_NAMES = (
    "rates",
    "counties",
    "ages",
    "races",
    "towns",
    "households",
    "employment",
    "taz",
    "scenarios",
)

STAGES: dict[str, Stage] = {name: import_module(f"countycast.{name}").STAGE for name in STAGE_NAMES}
SECTIONS = {name: stage.settings for name, stage in STAGES.items() if stage.settings}
SECTION_OF_STAGE = {name: next(s for s in STAGE_NAMES[n:] if s in SECTIONS) for n, name in enumerate(STAGE_NAMES)}
KINDS = (*Kind, *(kind for stage in STAGES.values() for kind in stage.kinds))
STAGE_OF_GIVEN = {table.name: name for name, stage in STAGES.items() for table in stage.givable}


def _by_name(*tables: Table) -> dict[str, Table]:
    return {table.name: table for table in tables}


INPUTS = _by_name(*(table for stage in STAGES.values() for table in stage.roles), BOUNDARIES)
GIVABLE = _by_name(*(table for stage in STAGES.values() for table in stage.givable))
PUBLISHED = GIVABLE | _by_name(
    *(table for stage in STAGES.values() for table in stage.derived), BOUNDARIES, ADJUSTMENTS, CHECKS
)
_INTERIM = _by_name(*(table for stage in STAGES.values() for table in stage.interim))
SENSITIVE = tuple(name for name, table in (INPUTS | _INTERIM | PUBLISHED).items() if table.sensitive)
