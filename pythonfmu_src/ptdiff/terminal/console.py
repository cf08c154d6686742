"""What commands print."""

import sys
from collections.abc import Sequence

from tqdm import tqdm

__all__ = ["print_table", "say"]


def say(text: str) -> None:
    """Write to standard error, above any progress bar."""
    tqdm.write(text, file=sys.stderr)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
