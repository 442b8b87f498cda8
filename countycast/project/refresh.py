"""The [refresh] section."""

from typing import Annotated

from pydantic import Field

from countycast.core.settings import Section


class Refresh(Section):
    warn_percent: Annotated[float, Field(gt=0)] = 5.0
    folder: Annotated[str, Field(min_length=1)] = "data"
    base_url: Annotated[str, Field(pattern=r"^https?://")] = "https://www2.census.gov"
    schedule: str | None = None
    settle_seconds: Annotated[int, Field(ge=1)] = 15
