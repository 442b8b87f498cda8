"""The [taz] section."""

from typing import Annotated, Literal

from pydantic import Field

from countycast.core.settings import Outline, StageSettings


class Taz(StageSettings):
    decline_zones: Annotated[int, Field(ge=1)] = 12
    zones: Literal["block-groups", "tracts", "boundaries"] | None = None
    zone_field: Annotated[str, Field(min_length=1)] | None = None

    def fit(self, project: Outline) -> None:
        if self.zone_field and self.zones != "boundaries":
            raise ValueError('[taz] zone_field names a field of your polygons. Add zones = "boundaries", or remove it')
        if not self.zones:
            return
        for role in ("census_blocks", *["boundaries"] * (self.zones == "boundaries")):
            if role not in project.inputs:
                raise ValueError(f'[taz] zones = "{self.zones}" needs {role}. Add {role} = "<file>" under [inputs]')
        if "blocks" in project.inputs:
            raise ValueError("[taz] zones and the input `blocks` both say which zone a block is in. Keep one")
