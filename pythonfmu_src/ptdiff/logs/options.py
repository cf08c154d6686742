"""What the user can say about a log where the file itself does not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..core.errors import SampleError
from .timing.units import UNITS

__all__ = ["CHOICES", "Options"]

CHOICES = {
    "time_unit": tuple(UNITS),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "empty_rows": ("skip", "missing"),
}


@dataclass(frozen=True)
class Options:
    """Each field is the command line's flag of that name; see docs/logs.md."""

    columns: Sequence[str] = ()
    time: str | None = None
    dt: float | None = None
    time_unit: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    empty_rows: str | None = None
    unwrap: float | None = None  # the period
    no_unwrap: bool = False
    reference: str | None = None
    table: str | None = None
    date_order: str | None = None
    missing: Sequence[str] = ()
    as_written: bool = False

    def __post_init__(self) -> None:
        for flag, value in (("--dt", self.dt), ("--unwrap", self.unwrap)):
            if value is not None and not 0 < value < math.inf:
                raise SampleError(f"{flag} {value} is not allowed: it must be finite and above 0.")
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise SampleError(
                    f"{name} = {getattr(self, name)!r} is not allowed: it must be one of {choices}."
                )
        if self.dt is not None and self.time_unit:
            raise SampleError("--dt is not allowed with --time-unit: it is in seconds.")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise SampleError(
                f"--delimiter {self.delimiter!r} is not allowed: it must be one character, tab or "
                "space."
            )
