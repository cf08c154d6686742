"""The library's source in a second Modelica compiler. docs/validation.md lists its gaps."""

from dataclasses import replace

import numpy as np
import pytest
import rumoca

from ptdiff.crosscheck.cases import experiments
from ptdiff.crosscheck.models import columns, library_path, model_text

pytestmark = [pytest.mark.long, pytest.mark.optimized]

CASES = [
    (replace(experiment, cases=(case,), library_model=""), case)
    for experiment in experiments()
    for case in experiment.cases
    if not (experiment.sampled or case.example.signal.sigma)
]


@pytest.fixture(scope="module")
def session():
    return rumoca.Session(roots=[str(library_path())])


@pytest.mark.parametrize(("experiment", "case"), CASES, ids=[case.name for _, case in CASES])
def test_the_transient_agrees_with_the_fmu(experiment, case, session, built):
    stop = 0.24 if case.example.reset_at else 0.1
    model = session.loads(model_text(experiment), model="Check")
    result = model.simulate(t=(0, stop), dt=0.004, config=rumoca.SimConfig(rtol=1e-9, atol=1e-9))
    t = np.asarray(result.time)
    ours = case.example.run_euler(built("native2"), 2e-8, stop)
    apart = np.abs(t - (case.example.reset_at or -1)) > 1e-4  # kappa has two values at a reset
    assert t[-1] == pytest.approx(stop)
    for name, column in zip(columns(case, False), np.c_[ours.z, ours.w, ours.kappa].T, strict=True):
        difference = (np.asarray(result[name]) - np.interp(t, ours.t, column))[apart]
        assert np.abs(difference).max() <= 1e-4 * np.abs(column).max(), name
