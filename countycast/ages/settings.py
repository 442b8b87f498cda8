"""The [ages] section."""

from countycast.core.settings import StageSettings


class Ages(StageSettings):
    pass
