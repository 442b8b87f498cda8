"""The [households] section."""

from countycast.core.settings import StageSettings


class Households(StageSettings):
    pass
