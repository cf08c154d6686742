"""What commands print."""

import sys
from collections.abc import Sequence

__all__ = ["print_table", "say"]


def say(text: str) -> None:
    """Write to standard error, above any progress bar."""
    bars = sys.modules.get("tqdm")  # there is no bar before it is imported
    (bars.tqdm.write if bars else print)(text, file=sys.stderr)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
