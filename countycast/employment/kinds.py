"""The adjustments of the employment stage."""

from countycast.core.ledger import Adjustment


class JobKind(Adjustment):
    JOBS_FROM_BLOCKS = "There is no `qcew`, so the county's jobs are the sum of its `block_jobs`."
    BLOCKS_FOR_QCEW = "`qcew` lacks this county, so its jobs are the sum of its `block_jobs`.", True
    JOBS_IN_NO_TOWN = "Blocks of `block_jobs` are not in `census_blocks`, so no town has their jobs as a share.", True
    TOWN_WITHOUT_JOBS = "`block_jobs` has no job in this town, so it starts with none."
    OWN_JOB_TOTAL = "The county's sectors were scaled to its total in `county_jobs`."
    JOBS_CONTROLLED = "Counties' jobs were scaled to grow, together, as `state_job_projection` does."
    JOB_PROJECTION_FAR = (
        "`state_job_projection` starts far from its counties' jobs. Check that both cover the same area.",
        True,
    )
