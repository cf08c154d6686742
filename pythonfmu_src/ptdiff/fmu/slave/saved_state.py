"""The serialized state of the pythonfmu FMU: a line of JSON, then its CRC-32."""

import json
import zlib
from dataclasses import asdict
from typing import Any

from ...core import fmu_messages
from ...core.errors import PtdiffError
from ...core.stepper import BASE, STEADY, State

__all__ = ["Snapshot", "from_bytes", "stepper_state", "to_bytes"]

FORMAT = "ptdiff-python-state"
VERSION = 1
Snapshot = dict[str, Any]


def to_bytes(snapshot: Snapshot) -> bytes:
    body = json.dumps({"format": FORMAT, "version": VERSION, **snapshot}).encode()
    return b"%s\n%08x" % (body, zlib.crc32(body))


def from_bytes(data: bytes) -> Snapshot:
    body, _, checksum = data.rpartition(b"\n")
    try:
        snapshot: Snapshot = json.loads(body) if checksum == b"%08x" % zlib.crc32(body) else {}
        ours, version = snapshot["format"] == FORMAT, int(snapshot["version"])
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        ours = False
    if not ours:
        raise PtdiffError(fmu_messages.BAD_STATE)
    if version > VERSION:
        raise PtdiffError(fmu_messages.NEWER_STATE % (version, VERSION))
    return snapshot


def stepper_state(saved: dict[str, Any], fresh: State) -> State:
    """Return the saved fields as a state with the types and sizes of `fresh`."""
    fields: dict[str, Any] = {}
    for name, like in asdict(fresh).items():
        if not isinstance(like, list):
            fields[name] = type(like)(saved[name])
        elif len(saved[name]) == len(like):
            fields[name] = [float(value) for value in saved[name]]
    state = State(**fields)
    if not BASE <= state.phase <= STEADY:
        raise ValueError(state.phase)
    return state
