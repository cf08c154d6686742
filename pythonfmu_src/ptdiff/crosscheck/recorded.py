"""Results that a real OpenModelica gave, kept for machines without one."""

from pathlib import Path

import numpy as np

from ..core.errors import PtdiffError
from ..storage.outputs import whole
from .cases import Experiment
from .models import model_hash
from .outputs import Table

__all__ = ["FOLDER", "read", "write"]

FOLDER = Path(__file__).parent / "recordings"
ROWS = 50


def write(experiment: Experiment, library: Path, table: Table, tool: str) -> None:
    every = -(-len(table["time"]) // ROWS)
    header = f"{tool}\n{model_hash(experiment, library)}\n{','.join(table)}"
    with whole(FOLDER / f"{experiment.name}.csv") as draft, draft.open("w", newline="\n") as file:
        np.savetxt(
            file, np.column_stack(list(table.values()))[::every], "%.15g", ",", header=header
        )


def read(experiment: Experiment, library: Path) -> tuple[Table, str]:
    """Return a recording and the tool that made it, or refuse one of another model."""
    path = FOLDER / f"{experiment.name}.csv"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else [""] * 3
    tool, recorded_hash, names = (line.removeprefix("# ") for line in lines[:3])
    if recorded_hash != model_hash(experiment, library):
        raise PtdiffError(
            f"There is no recording of {experiment.name} for the Modelica library as it now is: "
            "with omc on PATH, record again with ptdiff crosscheck --record, with and without "
            "--full."
        )
    return dict(zip(names.split(","), np.loadtxt(lines, delimiter=",").T, strict=True)), tool
