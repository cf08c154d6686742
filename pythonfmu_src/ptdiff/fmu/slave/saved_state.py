"""The serialized state of the pythonfmu FMU: a line of JSON, then its CRC-32.

The JSON names each value. One that is absent takes its default, so a new parameter or field needs
no migration. One that this FMU does not know comes from a later release, and is refused.
"""

import json
import zlib
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

from ...core import fmu_messages
from ...core.enclosure import KEPT_SAMPLES
from ...core.errors import PtdiffError
from ...core.fit import Fit
from ...core.state import PHASES, State
from .migration import regrouped

__all__ = ["Snapshot", "check_known", "from_bytes", "like", "stepper_state", "to_bytes"]

FORMAT = "ptdiff-python-state"
VERSION = 4
Snapshot = dict[str, Any]
T = TypeVar("T")


def to_bytes(snapshot: Snapshot) -> bytes:
    body = json.dumps({"format": FORMAT, "version": VERSION, **snapshot}).encode()
    return b"%s\n%08x" % (body, zlib.crc32(body))


def from_bytes(data: bytes) -> Snapshot:
    body, _, checksum = data.rpartition(b"\n")
    try:
        snapshot: Snapshot = json.loads(body) if checksum == b"%08x" % zlib.crc32(body) else {}
        ours, version = snapshot["format"] == FORMAT, int(snapshot["version"])
        if version < 4:
            snapshot = regrouped(snapshot)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, AttributeError):
        ours = False
    if not ours:
        raise PtdiffError(fmu_messages.BAD_STATE)
    if version > VERSION:
        raise PtdiffError(fmu_messages.NEWER_STATE % (version, VERSION))
    return snapshot


def stepper_state(saved: dict[str, Any], fresh: State) -> State:
    """Return the saved fields as a state, with the types, sizes and defaults of `fresh`."""
    if saved["startup"].get("fit", {}).get("count"):
        fresh.startup.fit = Fit.through(len(fresh.clock.steps) - 2, 0.0, 0.0)
    state = like(fresh, saved)
    sides = state.enclosure.above, state.enclosure.below
    if not (0 <= state.phase < PHASES and state.gain.kappa >= 1.0 and state.gain.glide > 0.0):
        raise ValueError(state)
    if not all(0 <= side.count <= KEPT_SAMPLES for side in sides):
        raise ValueError(state)
    return state


def like(fresh: T, saved: Any) -> T:
    """Return `saved` with the types and sizes of `fresh`, which also gives what is absent."""
    kind: Any = type(fresh)
    if isinstance(fresh, list):
        return kind(like(item, value) for item, value in zip(fresh, saved, strict=True))
    if not is_dataclass(fresh):
        return kind(saved)
    values = {field.name: getattr(fresh, field.name) for field in fields(fresh)}
    check_known(saved, values)
    return kind(**values | {name: like(values[name], value) for name, value in saved.items()})


def check_known(saved: dict[str, Any], known: dict[str, Any]) -> None:
    if not saved.keys() <= known.keys():
        raise PtdiffError(fmu_messages.LARGER_STATE)
