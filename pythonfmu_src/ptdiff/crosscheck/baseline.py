"""Stored results: plain CSV with `time` first, and then the outputs under the FMU's names."""

import csv
import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from ..arrays.result import Array
from ..core.quoting import printable
from ..storage.outputs import whole
from .outputs import Table
from .verdict import CheckError

__all__ = ["AGAIN", "read_baseline", "write_baseline"]

AGAIN = "--record (in Python, record=True)"


def write_baseline(path: str | Path, t: Array, outputs: Table) -> None:
    """Write each number with the digits that read back as the same number."""
    with whole(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["time", *outputs])
        writer.writerows(row.tolist() for row in np.column_stack([t, *outputs.values()]))


def read_baseline(
    path: str | Path, t: Array, outputs: Collection[str], optional: Collection[str] = ()
) -> Table:
    """Return a baseline, or refuse one that was made for other times or outputs.

    It may lack those of the `outputs` that are `optional`.
    """
    if not Path(path).exists():
        raise CheckError(f"There is no baseline {path}: make it with {AGAIN}.")
    try:
        with open(path, encoding="utf-8-sig") as file, warnings.catch_warnings(action="ignore"):
            names = [name.strip() for name in next(csv.reader([file.readline()]))]
            _check_columns(path, names, outputs, optional)
            stored = np.loadtxt(file, delimiter=",", ndmin=2, comments=None)
        table = dict(zip(names, stored.T, strict=True))
    except CheckError:
        raise
    except (ValueError, csv.Error):
        raise CheckError(
            f"The baseline {path} is not a CSV table with a number in each cell: restore it, or "
            f"make it again with {AGAIN}."
        ) from None
    if difference := _other_times(table.pop("time"), t):
        raise CheckError(
            f"The baseline {path} was made for other times, since {difference}: make it again "
            f"with {AGAIN}."
        )
    return table


def _check_columns(
    path: str | Path, names: list[str], outputs: Collection[str], optional: Collection[str]
) -> None:
    needed, found = set(outputs) - set(optional), set(names[1:])
    if names[:1] != ["time"] or len(found) < len(names) - 1 or not needed <= found <= set(outputs):
        raise CheckError(
            f"The baseline {path} has the columns {printable(', '.join(names)) or 'none'}, where "
            f"this design has time, {', '.join(outputs)}: make it again with {AGAIN}."
        )


def _other_times(stored: Array, t: Array) -> str:
    if len(stored) != len(t):
        return f"it has {len(stored)} rows for {len(t)} samples"
    same = np.abs(stored - t) <= 4 * np.spacing(np.abs(t).max())
    row = int(np.argmin(same))
    return "" if same.all() else f"it has t = {stored[row]} for the sample at t = {t[row]}"
