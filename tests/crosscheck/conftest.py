import numpy as np
import pytest

import ptdiff
from ptdiff.crosscheck import openmodelica
from regressions import DESIGN, noisy, write_log


@pytest.fixture
def no_omc(monkeypatch):
    monkeypatch.setattr(openmodelica, "find_omc", lambda: None)


@pytest.fixture
def check(cli, tmp_path):
    """Run crosscheck on log.csv with design.json, which a test may write again."""
    t = np.arange(400) * 5e-3
    write_log(tmp_path / "log.csv", t, noisy(t))
    ptdiff.save_parameters(DESIGN, tmp_path / "design.json")
    return lambda *flags: cli("crosscheck", "log.csv", "--params", "design.json", *flags)
