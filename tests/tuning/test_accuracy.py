"""The records of benchmarks/accuracy.py. The measured ones need PTDIFF_DATA."""

from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pytest

import accuracy
import peers
import ptdiff
from support import ignore_notices

MEASURED = accuracy.measured()
needs_logs = pytest.mark.skipif(not MEASURED, reason="the measured logs are not in PTDIFF_DATA")


@pytest.mark.long
@pytest.mark.parametrize("name", accuracy.synthetic())
def test_blind_tuning_matches_the_best_kalman_filter(name):
    record = accuracy.synthetic()[name]
    assert accuracy.tuned_error(record) < 1.05 * peers.kalman(*record)


def published():
    """Return the figures for the measured logs in docs/benchmarks.md, by record and column."""
    page = (Path(__file__).parents[2] / "docs/benchmarks.md").read_text(encoding="utf-8")
    table = page[page.index("| record | blind") :].split("\n\n")[0].replace("*", "")
    header, _, *rows = (
        [cell.strip(" †‡") for cell in row.split("|")[1:-1]] for row in table.splitlines()
    )
    return {name: dict(zip(header[1:], map(float, cells), strict=True)) for name, *cells in rows}


@needs_logs
@ignore_notices
def test_the_measured_logs_give_the_published_figures():
    rows = {name: accuracy.against_peers(record) for name, record in MEASURED.items()}
    figures = published()
    for name, row in rows.items():
        assert row == pytest.approx(figures[name], rel=0.1), name
    for way, mean in figures["geometric mean"].items():
        assert geometric_mean(row[way] for row in rows.values()) == pytest.approx(mean, rel=0.02)


@needs_logs
@pytest.mark.parametrize("name", accuracy.SOURCES)
def test_a_measured_log_starts_calmly_and_never_restarts(name, recwarn):
    t, u, truth, order = MEASURED[name]
    tuning = ptdiff.tune(t, u, order=order)
    z = np.abs(ptdiff.differentiate(t, u, **tuning).z)
    early = t - t[0] < tuning["Tc"]
    largest = z[~early].max(axis=0)
    largest[order] = max(largest[order], np.abs(truth).max())
    assert (z[early, 1:].max(axis=0) <= 1.5 * largest[1:]).all()
    assert not [notice for notice in recwarn if "restart" in str(notice.message)]
