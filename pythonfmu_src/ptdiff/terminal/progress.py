"""Progress bars, shown only for long work and only on a terminal."""

import shutil
import sys
from typing import Any

__all__ = ["progress"]

DELAY = 1.0


def progress(label: str, total: float | None, unit: str) -> Any:
    """Return a context whose `update` counts the work done."""
    if not (sys.stderr and sys.stderr.isatty()):
        return _Unseen()
    from tqdm import tqdm  # slow to import

    size = shutil.get_terminal_size()  # tqdm alone shows nothing where a terminal reports no size
    return tqdm(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=total is None or total > 1000,
        ncols=size.columns - 1,
        nrows=size.lines,
        delay=DELAY,
        leave=False,
    )


class _Unseen:
    def __enter__(self) -> "_Unseen":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def update(self, count: float = 1) -> None:
        pass
