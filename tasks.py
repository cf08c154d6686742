"""python3 tasks.py demo | test | lint | bench: set up .venv where needed, then do the job.

Further arguments go to pytest, or name the benchmarks.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
# Each task's extra, and its commands.
TASKS = {
    "demo": ("plot", [["examples/real_signal.py"], ["examples/example1.py"]]),
    "test": ("test", [["-m", "pytest", "-n", "auto", "--maxprocesses", "4"]]),
    "lint": (
        "lint",
        [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    ),
    "bench": ("plot", [["benchmarks/run.py"]]),
}


def call(*command: str) -> None:
    if code := subprocess.call(command, cwd=ROOT):
        sys.exit(code)


def install(extra: str) -> None:
    """Install again only after a change to the dependencies or to the C kernel."""
    inputs = [ROOT / "pyproject.toml", ROOT / "setup.py", *sorted(ROOT.glob("*/*/c/kernel/*"))]
    state = hashlib.sha256(b"".join([bytes(ROOT), *map(Path.read_bytes, inputs)])).hexdigest()
    stamp = VENV / f"installed-{extra}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print(f"Installing ptdiff[{extra}] in {VENV.name} ...", flush=True)
    if not any(VENV.glob("installed-*")):
        call(sys.executable, "-m", "venv", str(VENV))
    call(PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", f".[{extra}]")
    stamp.write_text(state)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("ptdiff needs Python 3.11 or later.")
    if not arguments or arguments[0] not in TASKS:
        sys.exit(__doc__)
    extra, commands = TASKS[arguments[0]]
    install(extra)
    for command in commands:
        call(PYTHON, *command, *arguments[1:])


if __name__ == "__main__":
    main(sys.argv[1:])
