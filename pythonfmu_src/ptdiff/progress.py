"""Progress bars, shown only for long work and only on a terminal."""

from typing import Any

from tqdm import tqdm

__all__ = ["progress"]


def progress(label: str, total: float | None, unit: str) -> Any:
    scaled = total is None or total > 1000
    return tqdm(
        desc=label, total=total, unit=unit, unit_scale=scaled, disable=None, delay=1, leave=False
    )
