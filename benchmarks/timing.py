"""Timing two things in turn, so that their ratio holds on a busy machine."""

import time
from collections.abc import Callable

HEADER = "| work | against | measured | ratio | bar |\n| --- | --- | --- | --- | --- |"


def best_times(*jobs: Callable[[], object], rounds: int = 7) -> list[float]:
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def row(work: str, against: str, measured: str, ratio: float, bar: str = "") -> str:
    return f"| {work} | {against} | {measured} | {ratio:.3g} | {bar} |"
