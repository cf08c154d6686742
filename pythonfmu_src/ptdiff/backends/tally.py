"""What a channel has counted."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..core import messages

__all__ = ["Tally"]


class Tally(NamedTuple):
    """The numbers with which the state starts, in C and in Python."""

    missing: float
    outliers: float
    restarts: float
    first_restart: float
    last_restart: float

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> "Tally":
        """Add up the counts of several channels; their times say nothing together."""
        missing, outliers, restarts, *_ = map(sum, zip([0] * 5, *tallies, strict=True))
        return cls(missing, outliers, restarts, math.nan, math.nan)

    def counts(self, since: "Tally | None" = None) -> dict[str, Any]:
        """Return the fields of a `Result` that count samples."""
        before = since or (0, 0, 0)
        return {name: int(self[i] - before[i]) for i, name in enumerate(self._fields[:3])}

    def recovery(self) -> str:
        """Return one line on what `recover` did, or an empty one."""
        return messages.recovery(*self[1:])
