"""What a stage declares about itself."""

from dataclasses import dataclass

from countycast.core.declaration import Table
from countycast.core.ledger import Adjustment
from countycast.core.settings import StageSettings


@dataclass(frozen=True)
class Stage:
    settings: type[StageSettings] | None  # its section of the project file; without one it follows the next stage's
    roles: tuple[Table, ...] = ()  # the inputs that it is the first to read
    givable: tuple[Table, ...] = ()  # published, and a project may give them instead
    derived: tuple[Table, ...] = ()  # published
    interim: tuple[Table, ...] = ()  # built on the way; list those that are sensitive
    kinds: tuple[Adjustment, ...] = ()  # of adjustment, beyond the common ones
