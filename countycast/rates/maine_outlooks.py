"""How the methods of Maine's two outlooks differ. They share everything else."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outlook:
    year: int
    flow_years: int  # k: how many one-year ACS flows make up a step
    reference_lag: int  # the population at risk is worked out from this many years before the base
    enrolment: bool  # college means enrolment, tied to the nation, with its moves; otherwise constant dormitories


OUTLOOKS = {
    "maine-2016": Outlook(2016, flow_years=1, reference_lag=2, enrolment=False),
    "maine-2021": Outlook(2021, flow_years=5, reference_lag=0, enrolment=True),
}
