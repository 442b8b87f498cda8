"""The adjustments of the households stage, and of the blocks that it is the first to read."""

from countycast.core.ledger import Adjustment


class HouseholdKind(Adjustment):
    SOME_JOBS_ONLY = "By its name, a LODES file holds only some workers or jobs. S000_JT00 has them all.", True
    COUNTY_NOT_PROJECTED = "The project has no towns in this county, so its blocks were not used; before is its people."
    TOWN_FROM_PLACE = "A place has become a town since the census, and took its blocks; after is their people."
    TOWN_PAIRED = "A town without blocks took those of a vanished code of its size. If wrong, use [recode].", True
    BLOCKS_TO_NEAREST = "Blocks of water, or of no town and no people, joined the nearest town; after is their people."
    TOWN_DISSOLVED = "The blocks of a town that is gone joined the nearest towns. Name its heir in [recode].", True
    TOWN_WITHOUT_BLOCKS = "No census block lies in this town, as when it was formed since the census.", True
    BLOCKS_UNLIKE_TOWN = "The town has over twice or under half the people of its blocks. Are some missing?", True
    HOUSEHOLDS_FROM_BLOCKS = "`households` lacks this town, so its census blocks served; after is their households."
    NO_GROUP_QUARTERS = (
        "`census_blocks` lacks `group_quarters`, so the county's people all count as in households.",
        True,
    )
    BLOCK_NOISE = "A town's blocks have more households, or people in group quarters, than people to fill them."
    PART_OF_COUNTY = "The county has too few households for its people, so its towns may be only a part of it.", True
