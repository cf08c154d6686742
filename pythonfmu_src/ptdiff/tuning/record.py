"""The stretches of a record that tuning looks at."""

from dataclasses import dataclass

import numpy as np

from ..arrays.result import Array
from ..core import messages
from ..core.errors import SampleError

__all__ = ["LEAST_SAMPLES", "STRETCH", "Stretch", "stretches", "usable_samples"]

LEAST_SAMPLES = 20
# A long record is represented by this many stretches of this many samples.
COUNT, STRETCH = 4, 1 << 15
# A step longer than this share of its stretch is a pause, which starts another.
PAUSE = 0.02


@dataclass(frozen=True)
class Stretch:
    t: Array
    u: Array

    @property
    def duration(self) -> float:
        return float(self.t[-1] - self.t[0])

    def every(self, stride: int) -> "Stretch":
        return Stretch(self.t[::stride], self.u[::stride])


def usable_samples(t: Array, u: Array) -> Stretch:
    """Return the record without missing samples and repeated times."""
    if u.ndim != 1:
        raise SampleError(f"u has shape {u.shape}: tuning takes one channel.")
    if not np.isfinite(t).all():
        raise SampleError(messages.TIME_NOT_FINITE % t[~np.isfinite(t)][0])
    if (backwards := t[1:] < t[:-1]).any():
        k = int(backwards.argmax())
        raise SampleError(messages.TIME_BACKWARDS % (t[k], t[k + 1]))
    if not (finite := np.isfinite(u)).all():
        t, u = t[finite], u[finite]
    if len(t) > 1 and not (new := np.diff(t) > 1e-6 * (t[-1] - t[0]) / len(t)).all():
        t, u = t[np.r_[True, new]], u[np.r_[True, new]]
    if len(t) < LEAST_SAMPLES:
        raise SampleError(
            f"Tuning needs at least {LEAST_SAMPLES} samples and has {len(t)}: give L instead."
        )
    return Stretch(t, u)


def stretches(record: Stretch, length: int) -> list[Stretch]:
    """Return the whole record, or of a long one stretches from the liveliest to calm ones."""
    count = len(record.t) // length
    parts = [record]
    if count > COUNT:
        rows = record.u[: count * length].reshape(count, length)
        ranking = np.argsort(np.ptp(rows, axis=1), kind="stable")
        chosen = sorted(ranking[count - 1 - i * count // COUNT] * length for i in range(COUNT))
        parts = [Stretch(record.t[k : k + length], record.u[k : k + length]) for k in chosen]
    pieces = [piece for part in parts for piece in _between_pauses(part)]
    longest = max(len(piece.t) for piece in pieces)
    return [piece for piece in pieces if len(piece.t) >= max(LEAST_SAMPLES, longest / 4)] or parts


def _between_pauses(part: Stretch) -> list[Stretch]:
    steps = np.diff(part.t)
    pauses = np.flatnonzero(steps > max(PAUSE * len(steps), 20) * np.median(steps)) + 1
    return list(map(Stretch, np.split(part.t, pauses), np.split(part.u, pauses)))
