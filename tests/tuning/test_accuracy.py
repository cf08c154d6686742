"""The records of benchmarks/accuracy.py. The measured ones need PTDIFF_DATA."""

from statistics import geometric_mean

import numpy as np
import pytest

import accuracy
import peers
import ptdiff
from support import ignore_notices

MEASURED = accuracy.measured()
needs_logs = pytest.mark.skipif(not MEASURED, reason="the measured logs are not in PTDIFF_DATA")


@pytest.mark.parametrize("name", accuracy.synthetic())
def test_blind_tuning_matches_the_best_kalman_filter(name):
    record = accuracy.synthetic()[name]
    assert accuracy.tuned_error(record) < 1.05 * peers.kalman(*record)


@needs_logs
@pytest.mark.parametrize(("name", "bar"), [("optical angle", 1.2), ("GNSS north", 1.6)])
def test_on_coarse_logs_blind_tuning_keeps_near_the_first_order_filter(name, bar):
    record = MEASURED[name]
    assert accuracy.tuned_error(record) <= bar * peers.first_order_filter(*record[:3])


@needs_logs
@ignore_notices
def test_the_means_over_the_measured_logs():
    rows = [accuracy.against_kalman(record) for record in MEASURED.values()]
    means = [geometric_mean(row[way] for row in rows) for way in accuracy.WAYS]
    assert (np.array(means) <= [1.4, 1.15, 1.05, 0.85]).all()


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
