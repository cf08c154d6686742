"""What the tests of a user's own cross-check share."""

import re
import zipfile

import numpy as np

DESIGN = {"Tc": 0.5, "L": 30.0, "noise": 4e-3, "layer": 1e-2, "l0": 1.6, "recover": 2}


def noisy(t):
    since = t - t[0]
    return np.sin(3 * since) + np.random.default_rng(0).uniform(-4e-3, 4e-3, len(t))


def write_log(path, t, u, name="x"):
    rows = "".join(f"{a!r},{b!r}\n" for a, b in zip(t.tolist(), u.tolist(), strict=True))
    path.write_text(f"time,{name}\n{rows}", encoding="utf-8")


def refusal(done):
    """Return the one line with which a command failed."""
    (line,) = re.findall(r"(?m)^error: (.*)", done.err)
    assert done.code == 1 and "agree" not in done.out
    return line


def without(fmu, path, *names):
    """Copy an FMU with these variables renamed, as an earlier release's lacks them."""
    with zipfile.ZipFile(fmu) as source, zipfile.ZipFile(path, "w") as copy:
        for entry in source.infolist():
            content = source.read(entry)
            for name in names if entry.filename == "modelDescription.xml" else ():
                content = content.replace(f'name="{name}"'.encode(), f'name="no_{name}"'.encode())
            copy.writestr(entry, content)
    return path
