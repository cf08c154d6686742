"""What the reader tells its user."""

from collections.abc import Sequence
from dataclasses import dataclass, field

__all__ = ["Notes", "listed"]

LISTED = 12


@dataclass
class Notes:
    """Sentences on what the file settled, and on what it left open; those name a flag."""

    decided: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def listed(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:60]) for name in names[:LISTED]) + ", ..." * (len(names) > LISTED)
