"""The adjustments of the TAZ stage."""

from countycast.core.ledger import Adjustment


class TazKind(Adjustment):
    BLOCKS_IN_NO_ZONE = "Blocks lie in no zone, and stay out of the zones' figures; before is their people.", True
    BLOCK_IN_TWO_ZONES = "A block's point lies in several zones, and went to the smallest; before is its people.", True
    ZONE_WITHOUT_BLOCKS = "No block's point lies in this zone. It has no rows unless `taz` gives it a town.", True
    TOWN_PARTLY_ZONED = "The zones cover part of the town, and keep that share of it; after is the share."
    JOBS_IN_NO_BLOCK = "`block_jobs` has blocks that no projected town has; before is their jobs.", True
    BLOCK_SECTORS_UNUSED = "The towns' sectors are not those of [employment], so blocks gave only their totals.", True
    QUARTERS_SPREAD = "No block places the town's group quarters, so they were spread like its other residents."
    QUARTERS_UNKNOWN = "The town has no household population, so its blocks' share served, or else everyone.", True
    QUARTERS_FLOORED = "The town's household population exceeded its population, and was cut to it.", True
