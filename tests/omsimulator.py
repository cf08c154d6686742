"""Running a script in OMSimulator."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np

from ptdiff.crosscheck import openmodelica


def run_lua(folder, script, **variables):
    """Return the rows that the script prints."""
    (folder / "run.lua").write_text(script, encoding="utf-8")
    plain = {key: value for key, value in os.environ.items() if not re.match("PYTHON|LD_", key)}
    command = [Path(openmodelica.find_omc()).with_name("OMSimulator"), "run.lua"]
    done = subprocess.run(
        command, cwd=folder, env=plain | variables, capture_output=True, text=True, timeout=300
    )
    said = done.stdout + done.stderr
    assert done.returncode == 0 and "error" not in said, said[-2000:]
    return np.loadtxt(re.findall(r"(?m)^row(.*)", done.stdout))
