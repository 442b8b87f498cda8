"""The [employment] section."""

from typing import Any, Literal

from pydantic import Field, field_validator

from countycast.core.declaration import ALL_SECTORS
from countycast.core.settings import History, StageSettings
from countycast.employment.tables import ANNUAL, SUPERSECTORS


class Employment(StageSettings):
    quarter: Literal[1, 2, 3, 4, "annual"] = 3
    history: History | None = None
    confidential: bool = False
    sectors: dict[str, list[str]] = Field(
        default={
            "manufacturing": ["31-33"],
            "recreation": ["71", "72"],
            "retail": ["44-45"],
            "services": ["51", "52", "53", "54", "55", "56", "61", "62", "81"],
        }
    )

    @property
    def period(self) -> str:
        """The quarter as `qcew` writes it."""
        return ANNUAL if self.quarter == "annual" else str(self.quarter)

    @property
    def hides_detail(self) -> bool:
        return self.confidential

    @field_validator("sectors", mode="before")
    @classmethod
    def _each_code_once(cls, sectors: Any) -> Any:
        if not isinstance(sectors, dict) or not all(isinstance(codes, list) for codes in sectors.values()):
            raise ValueError('give each sector a list of NAICS sectors, such as retail = ["44-45"]')
        if any(name.lower() == ALL_SECTORS for name in sectors):
            raise ValueError(f'"{ALL_SECTORS}" means all sectors together. Choose another name')
        codes = [str(code) for group in sectors.values() for code in group]
        for code in codes:
            if code not in SUPERSECTORS:
                raise ValueError(f'"{code}" is not a NAICS sector. Choose from: {", ".join(SUPERSECTORS)}')
            if codes.count(code) > 1:
                raise ValueError(f'"{code}" is listed twice, so its jobs would count twice. Keep one')
        return {name: [str(code) for code in group] for name, group in sectors.items()}
