"""How the two Maine methods differ. They share everything else."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Variant:
    flow_years: int  # k: how many one-year ACS flows make up a step
    reference_lag: int  # the population at risk is worked out from this many years before the base
    enrolment: bool  # college means enrolment, tied to the nation, with its moves; otherwise constant dormitories


VARIANTS = {
    "maine-2016": Variant(flow_years=1, reference_lag=2, enrolment=False),
    "maine-2021": Variant(flow_years=5, reference_lag=0, enrolment=True),
}
