"""Choosing the time column and the signal columns."""

import re
import unicodedata

from ..core.errors import SampleError
from . import cells, times
from .layout import Layout
from .options import Options

__all__ = ["signal_columns", "time_column"]

COUNTER = re.compile(r"|#|index|idx|samples?|rows?|no\.?|nr\.?|unnamed: 0", re.IGNORECASE)
LISTED = 12


def time_column(layout: Layout, options: Options, notes: list[str]) -> int | None:
    """Return the column's index, or None where --dt gives the times."""
    if options.dt is not None:
        return None
    if options.time:
        return _named(layout, options.time)
    names = layout.names
    ranks = [
        times.time_rank(name) or any(":" in cell and times.is_stamp(cell) for cell in column[:1])
        for name, column in zip(names, layout.columns, strict=True)
    ]
    best = [i for i, rank in enumerate(ranks) if rank == max(ranks)]
    taken = {i for name in options.columns for i in _matches(layout, name)}
    if not max(ranks) and (len(names) < 2 or 0 in taken or COUNTER.fullmatch(names[0])):
        raise SampleError(
            f"There is no time among the columns {_listed(names)} above line {layout.first_line}: "
            "name it with --time, or give the sample period with --dt."
        )
    if not max(ranks) or len(best) > 1:
        notes.append(f"The time is column {names[best[0]]!r}; --time or --dt says otherwise.")
    return best[0]


def signal_columns(
    layout: Layout, options: Options, time: int | None, notes: list[str]
) -> list[int]:
    if options.columns:
        asked = [
            part.strip()
            for name in options.columns
            for part in ([name] if _matches(layout, name) else name.split(","))
        ]
        return list(dict.fromkeys(_named(layout, name) for name in asked))
    taken = (time, options.reference and _named(layout, options.reference))
    others = [i for i in range(len(layout.names)) if i not in taken]
    numeric = [i for i in others if _holds_numbers(layout.columns[i])] or others
    timely = 2 if time is None else 3  # beside a time column, T is more likely a temperature
    signals = [
        i
        for i in numeric
        if not COUNTER.fullmatch(layout.names[i]) and times.time_rank(layout.names[i]) < timely
    ] or numeric
    if not signals:
        raise SampleError(f"Line {layout.first_line} has a time but no signal.")
    if len(signals) > 1:
        first, *rest = (layout.names[i] for i in signals)
        notes.append(f"The signal is column {first!r}; --column chooses among {_listed(rest)} too.")
    return signals[:1]


def _holds_numbers(column: list[str]) -> bool:
    """A column that is still empty counts, so that a late signal is not passed over."""
    return any(map(cells.is_number, column)) or all(map(cells.is_missing, column))


def _named(layout: Layout, name: str) -> int:
    found = _matches(layout, name)
    if len(found) > 1:
        raise SampleError(
            f"The header above line {layout.first_line} has {len(found)} columns called {name!r}: "
            f"give one by its number, {' or '.join(str(i + 1) for i in found)}."
        )
    if not found:
        raise SampleError(f"There is no column {name!r}: the columns are {_listed(layout.names)}.")
    return found[0]


def _matches(layout: Layout, name: str) -> list[int]:
    """Match a name exactly, then in any case, then without its unit, then as a number from 1."""
    for form in (str, _folded, lambda text: _folded(re.sub(r"\s*[(\[].*[)\]]$", "", text))):
        if found := [
            i for i, known in enumerate(layout.names) if form(known) in (name, _folded(name))
        ]:
            return [i for i in found if layout.names[i] == name] or found
    return [i for i in range(len(layout.names)) if name == str(i + 1)]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _listed(names: list[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:LISTED]) + ", ..." * (len(names) > LISTED)
