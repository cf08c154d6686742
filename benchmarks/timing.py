"""Timing things in turn, so that their ratio holds on a busy machine."""

import statistics
import time
from collections.abc import Callable

HEADER = "| work | against | measured | ratio |\n| --- | --- | --- | --- |"


def median_times(*jobs: Callable[[], object], rounds: int = 11) -> list[float]:
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def row(work: str, against: str, measured: str, ratio: float) -> str:
    return f"| {work} | {against} | {measured} | {ratio:.3g} |"
