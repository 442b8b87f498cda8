"""The [refresh] section."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from countycast.core.settings import Section

_CENSUS = "https://www2.census.gov"
_OTHER_SITES = {"lodes_url": "https://lehd.ces.census.gov", "bls_url": "https://data.bls.gov"}
Address = Annotated[str, Field(pattern=r"^https?://")]


def email_address(text: str) -> str:
    """It goes into a header and a TOML string, so only plain characters pass. Empty means that there is none."""
    if text and not re.fullmatch(r"[\w.%+'-]+@[\w-]+(\.[\w-]+)+", text, re.ASCII):
        raise ValueError(f"{text!r} is not an email address. Give your own, or leave it out")
    return text


class Refresh(Section):
    warn_percent: Annotated[float, Field(gt=0)] = 5.0
    folder: Annotated[str, Field(min_length=1)] = "data"
    base_url: Address = _CENSUS
    lodes_url: Address | None = None
    bls_url: Address | None = None
    contact: Annotated[str, AfterValidator(email_address)] | None = None
    schedule: str | None = None
    settle_seconds: Annotated[int, Field(ge=1)] = 15

    def site(self, key: str) -> str:
        """The address under that key. A mirror at `base_url` serves every agency that has no address of its own."""
        base = self.base_url.rstrip("/")
        return str(getattr(self, key) or (_OTHER_SITES[key] if base == _CENSUS else base)).rstrip("/")
