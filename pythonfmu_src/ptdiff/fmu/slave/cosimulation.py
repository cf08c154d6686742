"""The Co-Simulation model behind the pythonfmu FMU, free of pythonfmu itself."""

import math
from collections.abc import Mapping
from dataclasses import asdict

from ...core import fmu_messages
from ...core.design import design_from
from ...core.errors import ParameterError, PtdiffError, SampleError
from ...core.methods import make_stepper
from ...core.parameters import PARAMETERS, check_for_fmu
from ...core.stepper import Stepper
from ...core.variables import (
    PARAMETER_REFERENCES,
    RESET_LEVEL,
    SIGNALS,
    VR_CONVERGED,
    VR_KAPPA,
    VR_MISSING,
    VR_RESET,
    VR_U,
    VR_W,
    VR_Z,
)
from . import migration
from .saved_state import Snapshot, stepper_state

__all__ = ["INTEGERS", "REALS", "CoSimulation"]

NAMES = {s.reference: s.name for s in SIGNALS} | {r: n for n, r in PARAMETER_REFERENCES.items()}
REAL_RESULTS = [s.reference for s in SIGNALS if s.causality != "input" and not s.integer]
INTEGERS = frozenset(
    [s.reference for s in SIGNALS if s.integer]
    + [PARAMETER_REFERENCES[name] for name, parameter in PARAMETERS.items() if parameter.integer]
)
REALS = frozenset(NAMES) - INTEGERS


class CoSimulation:
    """Values by reference, and the stepper that the parameters among them describe."""

    def __init__(self, start: Mapping[str, float]) -> None:
        self.notices: list[str] = []
        self.values: dict[int, float] = {ref: start.get(name, 0) for ref, name in NAMES.items()}
        self.time = 0.0
        self.initializing = True
        self.stale = True  # the outputs do not follow from what has been set
        self.stepper: Stepper | None = None  # from the first step on

    def set(self, reference: int, value: float, kind: str) -> None:
        if reference <= VR_RESET and kind == "Real":
            self.values[reference] = value
            self.stale |= self.initializing
            return
        name = NAMES.get(reference, "")
        if name not in PARAMETERS or kind != ("Integer" if reference in INTEGERS else "Real"):
            raise PtdiffError(fmu_messages.UNKNOWN_REFERENCE % (kind, "set", reference))
        if value != self.values[reference]:
            if self.stepper:
                raise ParameterError(fmu_messages.FIXED % (name, value))
            self.values[reference], self.stale = value, True

    def refresh(self) -> None:
        """Show the outputs that a first sample would give now. Refused parameters leave NaN."""
        self.stale = False
        self.values.update(dict.fromkeys(REAL_RESULTS, math.nan))
        trial = _new_stepper(self.values)
        trial.sample(self.time, self.values[VR_U])
        self.values.update(dict.fromkeys(REAL_RESULTS, 0.0))
        self._show(trial, self.time)
        self.values[VR_MISSING] = 0

    def step(self, t: float, H: float) -> None:
        if not 0.0 <= H < math.inf:
            raise SampleError(fmu_messages.BAD_STEP % H)
        stepper, values = self.stepper or _new_stepper(self.values), self.values
        if H == 0.0:
            return
        if not self.stepper:
            values.update(dict.fromkeys(REAL_RESULTS, 0.0))
        stepper.sample(t, values[VR_U], values[VR_RESET] > RESET_LEVEL)
        self.stepper, self.stale, self.initializing = stepper, False, False
        if stepper.state.missing and not values[VR_MISSING]:
            self.notices.append(fmu_messages.FIRST_MISSING % t)
        while stepper.notices:
            self.notices.append(stepper.notices.pop(0))
        self.time = t + H
        self._show(stepper, self.time)

    def save(self) -> Snapshot:
        return {
            "values": {name: self.values[reference] for reference, name in NAMES.items()},
            "time": self.time,
            "initializing": self.initializing,
            "stale": self.stale,
            "stepper": asdict(self.stepper.state) if self.stepper else None,
        }

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a snapshot, or refuse it and stay as we are."""
        try:
            old = snapshot.get("version") == 1
            snapshot = migration.with_defaults(snapshot) if old else snapshot
            values = {
                ref: (_int32 if ref in INTEGERS else float)(snapshot["values"][name])
                for ref, name in NAMES.items()
            }
            time = float(snapshot["time"])
            flags = bool(snapshot["initializing"]), bool(snapshot["stale"])
            stepper = None
            if snapshot["stepper"] is not None:
                stepper = _new_stepper(values)
                stepper.state = stepper_state(snapshot["stepper"], stepper.state)
                if old:
                    migration.carry_on(stepper, float(snapshot["stepper"]["release_start"]))
        except (ValueError, TypeError, LookupError, ArithmeticError):
            raise PtdiffError(fmu_messages.BAD_STATE) from None
        self.values, self.time, self.stepper = values, time, stepper
        self.initializing, self.stale = flags

    def _show(self, stepper: Stepper, t: float) -> None:
        values = self.values
        values[VR_MISSING] = stepper.state.missing
        nf = stepper.design.filter_order
        for i, value in enumerate(stepper.estimate(t)):
            values[VR_W + i if i < nf else VR_Z + i - nf] = value
        values[VR_KAPPA], values[VR_CONVERGED] = stepper.kappa(t), int(stepper.state.converged)


def _new_stepper(values: dict[int, float]) -> Stepper:
    given = {name: values[reference] for name, reference in PARAMETER_REFERENCES.items()}
    return make_stepper(design_from(check_for_fmu(given)))


def _int32(value: float) -> int:
    if not -(2**31) <= value < 2**31:
        raise OverflowError(value)
    return int(value)
