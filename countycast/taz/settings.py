"""The [taz] section."""

from typing import Annotated

from pydantic import Field

from countycast.core.settings import StageSettings


class Taz(StageSettings):
    decline_zones: Annotated[int, Field(ge=1)] = 12
