"""What a table declaration is, and the columns that many tables share."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd
import pyarrow as pa

from countycast.core.keys import in_order

STEP = 5
AGES = tuple(range(0, 90, STEP))
OPEN_AGE = AGES[-1]
OLDEST = 120  # stands for "and over"
SEXES = ("female", "male")

Kind = Literal["geoid", "text", "label", "sex", "age", "integer", "number", "flag", "geometry"]
_TYPES = {
    "geoid": (pa.string(), "str"),
    "text": (pa.string(), "str"),
    "label": (pa.string(), "str"),  # text that names something, and may look like a number
    "sex": (pa.string(), "str"),
    "age": (pa.int64(), "Int64"),
    "integer": (pa.int64(), "Int64"),
    "number": (pa.float64(), "float64"),
    "flag": (pa.bool_(), "bool"),
    "geometry": (pa.binary(), "object"),
}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    description: str
    unit: str = ""
    nullable: bool = False
    optional: bool = False  # a plain table may leave the whole column out
    default: Any = None  # what fills it then
    low: float | None = None
    high: float | None = None
    allowed: tuple[Any, ...] = ()
    of_group: bool = False  # repeats a total of several rows, so it cannot be summed row by row
    digits: tuple[int, ...] = ()  # the lengths that a geoid may have

    @property
    def arrow_type(self) -> pa.DataType:
        return _TYPES[self.kind][0]

    @property
    def dtype(self) -> str:
        dtype = _TYPES[self.kind][1]
        return "int64" if dtype == "Int64" and not self.nullable else dtype

    def or_empty(self) -> "Column":
        return replace(self, nullable=True)

    def or_absent(self, default: Any = None) -> "Column":
        return replace(self, optional=True, nullable=default is None, default=default)


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    keys: tuple[Column, ...]
    values: tuple[Column, ...]
    may_be_empty: bool = False
    additive: bool = True  # whether two rows' values can be summed, as when places merge
    sensitive: bool = False  # it can give away one employer's jobs, so a project may keep it out of the release

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.keys + self.values

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def key(self) -> list[str]:
        return [column.name for column in self.keys]

    @property
    def arrow_schema(self) -> pa.Schema:
        # Every field may hold nulls, so that a faulty table is stored and its suite can name the rows.
        return pa.schema(
            pa.field(c.name, c.arrow_type, metadata={"description": c.description, "unit": c.unit})
            for c in self.columns
        )

    def with_values(self, *columns: Column) -> "Table":
        return replace(self, values=(*self.values, *columns))

    def only(self, names: Collection[str]) -> "Table":
        return replace(self, values=tuple(column for column in self.values if column.name in names))

    def conform(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The declared columns in their types, sorted by key."""
        columns = {}
        for column in self.columns:
            absent = column.optional and column.name not in frame
            values = pd.Series(column.default, frame.index, column.dtype) if absent else frame[column.name]
            columns[column.name] = (values if values.dtype == column.dtype else values.astype(column.dtype)).array
        return in_order(pd.DataFrame(columns, copy=False), self.key or self.names)


def age_label(age: int) -> str:
    return f"{age}+" if age == OPEN_AGE else f"{age}-{age + STEP - 1}"


def fills_groups(frame: pd.DataFrame) -> pd.Series:
    """Whether a row's span is one or more whole age groups."""
    low, high = frame["age_from"], frame["age_to"]
    ends_a_group = (high == OLDEST) | ((high % STEP == STEP - 1) & (high < OPEN_AGE))
    return (low % STEP == 0) & (low <= OPEN_AGE) & ends_a_group


def count(name: str, description: str, unit: str = "people") -> Column:
    return Column(name, "number", description, unit, low=0)


def geoid(description: str, *digits: int) -> Column:
    return Column("geoid", "geoid", description, digits=digits)


STATE = geoid("State FIPS code", 2)
COUNTY = geoid("County FIPS code", 5)
TOWN = geoid("Town code: state, county and subdivision", 10)
YEAR = Column("year", "integer", "Year", low=1790, high=2200)
SEX = Column("sex", "sex", "`female` or `male`", allowed=SEXES)
AGE = Column("age", "age", "Lower bound of the five-year age group; 85 is 85 and over", "years", allowed=AGES)
NAME = Column("name", "text", "Name of the place")
POPULATION = count("population", "Residents")
SERIES = Column(
    "series", "integer", "Which series of estimates the row is from; by default its file's number", low=0, of_group=True
).or_absent()

ALL_SECTORS = "total"

PLACE_NAME = Column(
    NAME.name, "text", "Name of the place, or its geoid where no input names it", optional=True, default=""
)
