"""The adjustments that only the counties stage makes."""

from countycast.core.ledger import Adjustment


class CountyKind(Adjustment):
    JOB_MIGRANTS = (
        "Economic migrants filled part of the gap to the given jobs; before and after are the county's people."
    )
