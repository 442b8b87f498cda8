"""Towns' households and jobs shared out to traffic analysis zones."""

from countycast.core.stage import Stage
from countycast.taz import tables
from countycast.taz.kinds import TazKind
from countycast.taz.settings import Taz

STAGE = Stage(
    Taz,
    roles=(tables.TAZ, tables.BLOCKS, tables.TAZ_JOBS),
    givable=(tables.TAZ_HOUSEHOLDS, tables.TAZ_EMPLOYMENT),
    derived=(tables.TAZ_POPULATION,),
    interim=(tables.TAZ_BLOCK_JOBS, tables.TAZ_JOB_COVER),
    kinds=tuple(TazKind),
)
