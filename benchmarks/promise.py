"""The error that `tune` states against the true one, on the logs of spread.py."""

from collections.abc import Iterator

import numpy as np

import ptdiff
import spread

LOGS = 308


def measure() -> Iterator[str]:
    ratios, doubts = np.zeros(LOGS), np.zeros(LOGS, bool)
    for seed in range(LOGS):
        _, t, u, truth = spread.case(seed)
        tuning = ptdiff.tune(t, u)
        ratios[seed], doubts[seed] = spread.over_promise(t, u, truth, tuning), bool(tuning.doubt)
    broken = np.abs(np.log(ratios)) > np.log(3)
    yield "| logs | within a factor of 3 | beyond it, with a doubt | beyond it, without |"
    yield "| --- | --- | --- | --- |"
    yield f"| {LOGS} | {sum(~broken)} | {sum(broken & doubts)} | {sum(broken & ~doubts)} |"
