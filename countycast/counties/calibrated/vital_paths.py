"""How fertility and mortality move on from their rates at the launch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from countycast.core.cohorts import SHAPE, Cohorts
from countycast.core.declaration import STEP
from countycast.core.geography import NATION
from countycast.core.ledger import Kind, Ledger
from countycast.counties.nation import Nation
from countycast.counties.settings import Assumptions
from countycast.counties.trajectories import Trajectory, along, by_step
from countycast.rates.calibrated.constants import Constants


class VitalPath(NamedTuple):
    """Each step's multiple of the launch rates."""

    fertility: Cohorts
    hazard: Cohorts  # [step, sex, age]


def _falling(improvement: Trajectory, years: Sequence[int]) -> Cohorts:
    """The multiple at the middle of each step."""
    yearly = np.log1p(-along(improvement, range(years[0] + 1, years[-1] + 1)))
    middles = np.array(years[:-1]) - years[0] + STEP / 2
    fallen = np.interp(middles, np.arange(len(yearly) + 1), np.append(0, yearly.cumsum()))
    return np.exp(fallen)[:, None, None] * np.ones(SHAPE)


def expected_path(nation: Nation | None, years: Sequence[int], constants: Constants, ledger: Ledger) -> VitalPath:
    falls = constants.mortality_improvement
    hazard = np.stack([_falling(fall, years)[..., 0] for fall in falls], axis=-1)
    later = [str(year) for year in years[2:]]
    fertility = np.ones(len(hazard))
    if nation is not None:
        fertility = nation.fertility / nation.fertility[0]
        ledger.record(Kind.NATIONAL_FERTILITY, NATION, later, 1, fertility[1:])
    ledger.describe(f"Birth rates {'change as in the national projection' if nation else 'stay as they are'}.")
    if nation is not None and np.isfinite(nation.hazard).all():
        hazard = hazard[0] * nation.hazard / nation.hazard[0]
        ledger.record(Kind.NATIONAL_MORTALITY, NATION, later, 1, hazard[1:].mean(axis=(1, 2)))
        ledger.describe("Death rates fall as in the national projection.")
    else:
        ledger.describe(f"Death rates fall {100 * falls[0]:.1f}% a year, and {100 * falls[-1]:.1f}% from age 80.")
    return VitalPath(fertility, hazard)


def assumed_path(expected: VitalPath, assumptions: Assumptions, years: Sequence[int]) -> VitalPath:
    improvement = assumptions.mortality_improvement
    hazard = expected.hazard if improvement is None else _falling(improvement, years)
    return VitalPath(expected.fertility * by_step(assumptions.fertility, years), hazard)
