"""The time column: its name, its unit and its timestamps."""

import functools
import math
import re
from datetime import datetime
from decimal import Decimal

from . import cells

__all__ = ["UNITS", "Clock", "is_stamp", "time_rank", "unit_in"]

# Each unit in seconds, as a numerator and a denominator.
UNITS = {
    "s": (1, 1),
    "ms": (1, 10**3),
    "us": (1, 10**6),
    "ns": (1, 10**9),
    "min": (60, 1),
    "h": (3600, 1),
}
_SPELLINGS = {
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|millis(econds?)?",
    "us": "[uµμ](s|secs?)|micros(econds?)?",
    "ns": "ns|nsecs?|nanos(econds?)?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
}
_TIME = "time|timestamp|datetime|zeit|zeitstempel|temps|tiempo|tempo|tijd|tid"
_ANY_UNIT = "|".join(_SPELLINGS.values())
_NAMES = (
    rf"({_TIME}) ?({_ANY_UNIT})?",
    rf"t( ({_ANY_UNIT}))?",
    rf"(.* )?({_TIME}|ts|stamp|epoch|elapsed|utc|unix|tout|seconds|millis|micros)( .*)?",
)
# Seconds since 1970 of the years 2001 to 2100.
EPOCHS = (10**9, 41 * 10**8)
_STAMP = re.compile(
    r"(?:(?P<date>\d{1,4}[-./]\d\d?[-./]\d{1,4})(?:[T_ ]+|$))?"
    r"(?:(?P<h>\d{1,4}):(?P<m>[0-5]\d)(?::(?P<s>[0-6]\d(?:[.,]\d+)?))? ?(?P<half>[AP]M)?"
    r" ?(?P<zone>Z|UTC|[+-]\d\d:?(?:\d\d)?)?)?",
    re.IGNORECASE | re.ASCII,
)


def time_rank(name: str) -> int:
    """Return how surely a column of this name holds the time; 0 for not at all."""
    words = " ".join(_words(name))
    return next((len(_NAMES) - i for i, p in enumerate(_NAMES) if re.fullmatch(p, words)), 0)


def unit_in(name: str) -> str | None:
    """Return the unit of time that ends a name or a unit cell, as in "Time [ms]" or "t_us"."""
    last = "".join(_words(name)[-1:])
    return next((u for u, p in _SPELLINGS.items() if re.fullmatch(f"({_TIME})?({p})", last)), None)


def is_stamp(cell: str) -> bool:
    return bool(cell and _STAMP.fullmatch(cell))


class Clock:
    """Reads times as seconds. Timestamps count from the first, which keeps all their digits."""

    def __init__(self, first: str, unit: str | None, mark: str | None) -> None:
        self._mark, self._first = mark, _STAMP.fullmatch(first) if first else None
        self.origin: Decimal | None = None
        self.note = f"Times count from the first timestamp, {first}"
        if self._first:
            unit, self.origin = "s", self._stamp(first)
        elif cells.is_number(first):
            value = self._exact(first)
            for epoch_unit in [unit] if unit else ["s", "ms", "us", "ns"]:
                if EPOCHS[0] <= float(value) / UNITS[epoch_unit][1] <= EPOCHS[1]:
                    unit, self.origin = epoch_unit, value
                    self.note += f", read as {unit} since 1970 (see --time-unit)"
        if self.origin is None:
            self.note = f"Times are read as {unit}, and written as s" * (unit not in (None, "s"))
        self.scale = UNITS[unit or "s"]

    def read(self, cell: str) -> float:
        """Return a time in the column's own unit."""
        if self.origin is None:
            value = cells.number(cell, self._mark)
        else:
            value = float((self._stamp if self._first else self._exact)(cell) - self.origin)
        if not math.isfinite(value):
            raise ValueError("is not a time")
        return value

    def _exact(self, cell: str) -> Decimal:
        text = cells.plain(cell, self._mark)
        if not math.isfinite(float(text)):
            raise ValueError("is not a time")
        return Decimal(text) if float(text) else Decimal(0)

    def _stamp(self, cell: str) -> Decimal:
        stamp, first = _STAMP.fullmatch(cell) if cell else None, self._first
        if not (stamp and first) or any(bool(stamp[k]) != bool(first[k]) for k in ("date", "zone")):
            raise ValueError("is not a timestamp like the first one")
        if stamp["h"] and not stamp["s"] and not stamp["date"]:
            raise ValueError("may be hours and minutes, or minutes and seconds: write h:mm:ss")
        hours = int(stamp["h"] or 0)
        if stamp["half"]:
            hours = hours % 12 + 12 * (stamp["half"].upper() == "PM")
        whole = _day(stamp["date"], first["date"], stamp["zone"]) + hours * 3600
        return whole + int(stamp["m"] or 0) * 60 + Decimal((stamp["s"] or "0").replace(",", "."))


@functools.lru_cache(maxsize=16)
def _day(date: str | None, first: str | None, zone: str | None) -> int:
    """Return when a day starts, in seconds since 1970."""
    parts = re.split("[-./]", date or "1970-1-1")
    if date and "." in date and len(parts[2]) == 4:
        parts.reverse()
    elif len(parts[0]) != 4:
        if date != first:  # within one day the order of day and month does not matter
            raise ValueError("may have its day or its month first: write the date as 2024-12-31")
        parts = ["1970", "1", "1"]
    offset = zone if zone and zone[0] in "+-" else "Z"
    try:
        day = "{:04}-{:02}-{:02}".format(*map(int, parts))
        return round(datetime.fromisoformat(f"{day}T00:00{offset}").timestamp())
    except ValueError:
        raise ValueError("is not a valid date") from None


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())
