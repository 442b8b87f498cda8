"""The [races] section."""

from countycast.core.settings import StageSettings


class Races(StageSettings):
    pass
