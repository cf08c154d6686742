"""What a column's name says about it."""

import re
import unicodedata

from .timing.units import length_of

__all__ = ["ABSCISSAS", "TAGGED_T", "folded", "is_bookkeeping", "is_counter", "time_rank", "words"]

# What LabVIEW and oscilloscopes call their time.
ABSCISSAS = ("X_Value", "x-axis")
# Names that may be those of a time or of a temperature: t1, t_motor, motor_t.
TAGGED_T = re.compile(r"t(\d+|_\w+)|\w+[._]t")
_TIME = (
    "timestamp|time|datetime|zeitstempel|zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間|시간"
)
_TIMELY = rf"(.* )?({_TIME}|ts|stamp|epoch|elapsed|utc|unix|tout|seconds|millis|micros)( .*)?"
_NUMBER = "no|nr|num|number|index|idx|id|count|counter|cnt"
_ITEM = "(sub ?)?frame|sample|row|record|scan|packet|msg|message|seq|sequence"
_COUNTER = re.compile(
    rf"no|nr|index|idx|unnamed 0|(.* )?(seq|({_ITEM}|line|image|loop|cycle) ?({_NUMBER}))"
    rf"|({_ITEM})s?|bild|messung"
)
_BOOKKEEPING = re.compile(
    r"(.* )?(clock|uptime|i?tow|week|n?secs|nanosec|iter(ation)?)"
    r"|counter|year|month|day|date|hour|minute|second"
)


def words(name: str) -> str:
    """Return the words of a name in lower case, however it joins them."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def time_rank(name: str) -> int:
    """Return how surely a column of this name holds the time, from 0 to 3."""
    text = words(name)
    found = re.fullmatch(rf"(?P<word>{_TIME}|t\b) ?(?P<unit>\S*)", text)
    if found and (not found["unit"] or length_of(found["unit"])):
        return 2 if found["word"] == "t" else 3
    return 1 if re.fullmatch(_TIMELY, text) else 0


def is_counter(name: str) -> bool:
    """Whether a column of this name numbers the rows."""
    return name in ("", "#") or bool(_COUNTER.fullmatch(words(name)))


def is_bookkeeping(name: str) -> bool:
    """Whether a column of this name, if it never falls, is rather a clock or a tally."""
    return bool(time_rank(name) or _BOOKKEEPING.fullmatch(words(name)))
