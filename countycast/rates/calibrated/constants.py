"""What `calibrated` learns from the past. The values are in fitted.py."""

from dataclasses import dataclass

FITTED_TO = 2010
STANDARD_YEAR = 2008.5  # the middle of the standard schedules' years
Numbers = tuple[float, ...]
ByAge = Numbers


@dataclass(frozen=True)
class Constants:
    # Standard yearly schedules
    death_rate: tuple[ByAge, ByAge]
    birth_rate: ByAge
    mortality_improvement: ByAge  # the yearly fall in death rates, by age at the start of a step
    # The total
    weights: dict[str, float]  # of each term in the yearly trend
    damping: float  # what is left of the trend after each year
    plain_weight: float  # of long-run growth, where it is the only term
    # The age pattern
    recency: float  # the weight of a five-year period beside that of the period a year later
    state_people: float  # a cohort of this many counts as much as its state's pattern
    sex_people: float  # and one of this many, as much as both sexes' together
    persistence: ByAge  # how much of a cohort's size carries on, by age at the start; the rest reverts to local shape
    mobility: ByAge  # how strongly each age follows the county's net migration
    # The 80% interval: half its width in logs is width * (years / 10) ** widening * (1 + boom * ten years' growth)
    sizes: Numbers
    widths: Numbers
    widening: float
    boom: float
    shared_error: float  # the correlation of the errors of one state's counties
