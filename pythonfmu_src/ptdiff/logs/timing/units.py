"""Units of time, as headers spell them."""

import re
from fractions import Fraction

__all__ = ["CLOCK_UNITS", "UNITS", "is_remark", "length_of", "name_of", "unit_among", "unit_text"]

UNITS = {
    "s": Fraction(1),
    "ms": Fraction(1, 10**3),
    "us": Fraction(1, 10**6),
    "ns": Fraction(1, 10**9),
    "ps": Fraction(1, 10**12),
    "min": Fraction(60),
    "h": Fraction(3600),
    "d": Fraction(86400),
}
# What a computer's clock counts in.
CLOCK_UNITS = [UNITS[name] for name in ("s", "ms", "us", "ns")]
_SECOND = "(?:se[ckg]s?|second[eio]?s?|sekunden?|segundos?)"
_SPELLINGS = {
    "s": f"s|{_SECOND}|\u0441|сек|секунд[аы]?|秒|초",
    "ms": f"ms|millis|(?:m|mill?i ?){_SECOND}|мс|мсек|毫秒|ミリ秒",
    "us": f"[uμ]s|micros|(?:[uμ]|mi[ck]ro ?){_SECOND}|мкс|微秒|マイクロ秒",
    "ns": f"ns|nanos|(?:n|nano ?){_SECOND}|нс|纳秒",
    "ps": f"ps|(?:p|pico ?){_SECOND}",
    "min": "mins?|minut(?:es?|en|os?|i)|мин|分|分钟",
    "h": "h|hrs?|hours?|stunden?|heures?|horas?|ч|час|小时",
    "d": "d|days?|tage?|jours?|d[ií]as?",
}
_ANY_UNIT = "|".join(f"(?P<{unit}>{spelling})" for unit, spelling in _SPELLINGS.items())
# Words beside a unit that do not change it.
_FILLER = re.compile(
    r"\b(since|from|after|seit)\b.*|\b(time|in|utc|gps|unix|epoch"
    r"|sim|local|rel(ative)?|abs(olute)?)\b"
)
_FACTOR = r"(?:[x*\u00d7] ?)?(1/[1-9]\d{0,8}|\d{0,9}\.?\d{1,9}(?:e[+-]?\d\d?)?)"
_QUANTITY = f"(?:{_FACTOR} ?)?(?:{_ANY_UNIT})"
_BESIDE_NAME = re.compile(r"[(\[{\uff08]([^)\]}\uff09]*)|(?:/|\bin )(.+)$")


def unit_text(name: str) -> str:
    """Return what stands in a name as its unit, as in "Time [ms]", "t/ms" or "Time in ms"."""
    texts = [text.strip() for found in _BESIDE_NAME.findall(name) for text in found if text]
    return next(filter(length_of, texts), texts[-1] if texts else "")


def length_of(text: str) -> Fraction | None:
    """Return the seconds in a unit such as "[ms]", "0.1 s" or "days since 1900"."""
    text = _FILLER.sub("", text.casefold()).strip("()[]{} ,").removesuffix(".")
    text = re.sub(r"10\^(?=-?\d)", "1e", text).replace(",", ".")
    found = re.fullmatch(_QUANTITY, text)
    if not found:
        return None
    return Fraction(found[1] or 1) * UNITS[str(found.lastgroup)] or None


def is_remark(text: str) -> bool:
    """Whether what stands in the place of a unit is only a remark such as "UTC" or "-"."""
    return not any(map(str.isalpha, _FILLER.sub("", text.casefold())))


def unit_among(words: str) -> Fraction | None:
    """Return the seconds in the unit that a name's words hold, as "t us" and "timems" do."""
    parts = [re.sub("^(time(stamp)?|zeit)", "", word) for word in words.split()]
    # One letter is a unit only after a name, and d not even there.
    units = [
        part
        for i, part in enumerate(parts, 1)
        if len(part) > 1 or (i == len(parts) and part != "d" and words != "h")
    ]
    return next(filter(None, map(length_of, reversed(units))), None)


def name_of(length: Fraction | float) -> str:
    return next((name for name in UNITS if UNITS[name] == length), f"{float(length):g} s")
