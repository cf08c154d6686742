"""Progress bars, shown only for long work and only on a terminal."""

import shutil
from typing import Any

from tqdm import tqdm

__all__ = ["progress"]

DELAY = 1.0


def progress(label: str, total: float | None, unit: str) -> Any:
    size = shutil.get_terminal_size()  # tqdm alone shows nothing where a terminal reports no size
    return tqdm(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=total is None or total > 1000,
        ncols=size.columns - 1,
        nrows=size.lines,
        disable=None,
        delay=DELAY,
        leave=False,
    )
