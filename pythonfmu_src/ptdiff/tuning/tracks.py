"""The samples that designs are run on, with what each should make of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array
from .record import Stretch
from .reference import Reference

__all__ = ["Track", "tracks"]


@dataclass(frozen=True)
class Track(Stretch):
    """A stretch without its jumps."""

    motion: Array  # the signal without its noise
    truth: Array  # the reference's derivative; NaN where there is none
    wild: NDArray[np.bool_]  # which samples are spikes

    def __getitem__(self, which: slice | NDArray[Any]) -> "Track":
        return Track(*(column[which] for column in vars(self).values()))


def tracks(reference: Reference) -> list[Track]:
    found = []
    for part, motion, truth in zip(
        reference.parts, reference.motions(), reference.derivatives, strict=True
    ):
        t, kept = part.raw.t, part.nearest(part.raw.t)
        u = part.raw.u - part.offset()[kept]
        motion, truth = np.interp(t, part.t, motion), np.interp(t, part.t, truth)
        found.append(Track(t, u, motion, truth, part.t[kept] != t))
    return found
