"""The cohort-component engine beside the least that NumPy must do to survive, migrate and age the same cohorts."""

import timeit

import numpy as np

from countycast.core.cohorts import SHAPE
from countycast.core.engine import VitalRates, gross_moves, step
from pipeline.memory import tune_for_one_run

COUNTIES, STEPS = 3_100, 6


def timings() -> tuple[float, float]:
    """Seconds for the bare loop, and for the engine with births, students and every component."""
    tune_for_one_run()
    base, survival, in_rate, out_rate, fertility = np.random.default_rng(0).uniform(0.1, 0.9, (5, COUNTIES, *SHAPE))
    students, nation, rates = base / 10, base.sum(axis=0), VitalRates(survival, survival, fertility, fertility)

    def bare() -> None:
        people = base
        for _ in range(STEPS):
            survived = people * survival
            moved = survived + (nation - survived) * in_rate - survived * out_rate
            people = np.zeros_like(moved)
            people[..., 1:] = moved[..., :-1]
            people[..., -1] += moved[..., -1]

    def engine() -> None:
        changes = [{"population": base}]
        for _ in range(STEPS):
            moves = gross_moves(in_rate, out_rate, nation)
            changes.append(step(changes[-1]["population"], students, students, rates, moves))

    for loop in (bare, engine) * 5:  # cold, the bare loop spends most of its time asking the system for memory
        loop()
    return min(timeit.repeat(bare, number=1, repeat=30)), min(timeit.repeat(engine, number=1, repeat=30))
