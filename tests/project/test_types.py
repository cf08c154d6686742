"""What a type checker and `dir` make of the package."""

import os

import pytest

import ptdiff
from support import ROOT, python

RIGHT = """
import numpy as np
import ptdiff
t = np.arange(100) * 1e-3
tuning, given = ptdiff.tune(t, t, order=2, Tc=1, backend="python"), ptdiff.load_parameters("a.json")
typed: ptdiff.Parameters = {"order": 2, "L": 0.5, "base": "levant"}
ptdiff.differentiate(t, t, order=np.int64(2), L=np.std(t), Tc=1, l=t[:3], k=[1, 2.5, 3])
ptdiff.differentiate(t, t, **tuning), ptdiff.differentiate(t, t, **given)
ptdiff.differentiate(t, t, **ptdiff.tune(t, t)), ptdiff.differentiate(t, t, **typed)
ptdiff.Differentiator(**tuning), ptdiff.design(**tuning), ptdiff.build_fmu(**tuning)
ptdiff.Differentiator(**given), ptdiff.design(**given), ptdiff.build_fmu("a.fmu", **given)
ptdiff.tune(t, t, **given), ptdiff.design(redesign=False)
ptdiff.transfer_function(1e-3, fmu=True, **tuning), ptdiff.design(base=ptdiff.design().base)
ptdiff.save_parameters(tuning, "a.json")
ptdiff.save_parameters(typed, "a.json")
print(tuning.expected_error + tuning["L"], ptdiff.smooth(t, ptdiff.read_log("a.csv").u).z)
"""
WRONG = """\
ptdiff.no_such_function(1)
ptdiff.differentiate(t, t, ordr=2)
ptdiff.differentiate(t, t, order="two")
ptdiff.differentiate(t, t, order=1.5)
ptdiff.differentiate(t, t, backend="c")
ptdiff.Differentiator(tc=1)
ptdiff.Differentiator(method="eulr")
ptdiff.design(nois=1)
ptdiff.design(L="1")
ptdiff.design(adapt="no")
ptdiff.design(l=3.0)
ptdiff.tune(t, t, recovr=2)
ptdiff.tune(t, t, noise="small")
ptdiff.build_fmu(filterorder=1)
ptdiff.transfer_function(1e-3, layr=1)
ptdiff.smooth(t, t, bandwith=1)
ptdiff.read_log("a.csv", colums="u")
tuning.expected_eror
"""


@pytest.mark.long
def test_mypy_flags_each_mistake_and_nothing_else(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "user.py").write_text(RIGHT + WRONG)
    # Reading the types of these would take most of the time.
    skipped = "[mypy-polars.*,matplotlib.*,fmpy.*]\nfollow_imports = skip"
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nfollow_imports = silent\n{skipped}")
    source = os.environ | {"MYPYPATH": str(ROOT / "pythonfmu_src")}
    done = python("-m", "mypy", "--strict", "user.py", cwd=tmp_path, env=source)
    flagged = {int(line.split(":")[1]) for line in done.stdout.splitlines() if ": error:" in line}
    lines = (RIGHT + WRONG).splitlines()
    assert [lines[number - 1] for number in sorted(flagged)] == WRONG.splitlines(), done.stdout


def test_dir_lists_every_name_before_any_slow_import():
    script = (
        "import sys, ptdiff; print(*set(ptdiff.__all__) - set(dir(ptdiff)),"
        "*{'scipy', 'fmpy', 'polars', 'matplotlib'} & set(sys.modules), 'none')"
    )
    assert python("-c", script).stdout == "none\n"


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'no_such_function'"):
        ptdiff.no_such_function  # noqa: B018
