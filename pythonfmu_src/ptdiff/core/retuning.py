"""Changing parameters during a run, without a bump."""

from collections.abc import Mapping
from typing import Any

from . import messages, phases
from .adaptation import Gain
from .bases import Base
from .design import Design, design_from
from .errors import ParameterError
from .parameters import SEQUENCES, TUNABLE, TUNABLE_RULE, check, lookup, overlay
from .state import State

__all__ = ["retune", "retuned"]


def retuned(old: Design, changes: Mapping[str, Any]) -> Design:
    """Return the design with these changes, or refuse them."""
    fixed = {name: value for name, value in changes.items() if name not in TUNABLE}
    for name, value in fixed.items():
        if isinstance(value, Base):
            same = old.custom and value.checked(old.n) == old.base
        elif name in SEQUENCES:
            kept = overlay(old.parameters, {name: value})
            same = check(kept)[name] == old.parameters[name]
        else:
            same = lookup(name, value).parse(value) == old.parameters[name]
        if not same:
            raise ParameterError(messages.NOT_TUNABLE % (name, TUNABLE_RULE))
    tuned = {name: value for name, value in changes.items() if name in TUNABLE}
    return design_from(check({**old.parameters, **tuned}), old.base if old.custom else None)


def retune(s: State, old: Design, new: Design) -> None:
    """Carry a state over from one design to another."""
    gain = s.gain
    if old.linear and new.linear:
        rate = gain.kappa * gain.glide * old.omega
        # Where the least rate has risen, it has taken over that much of the gain.
        gain.kappa = max(min(gain.kappa * min(old.omega / new.omega, 1.0), new.kappa_max), 1.0)
        if old.omega != new.omega or old.kappa_max != new.kappa_max:
            gain.glide = rate / (gain.kappa * new.omega)
        scale = old.unit / new.unit
        gain.residual *= scale
        gain.change *= scale
        gain.lag *= scale
        if old.noise != new.noise:
            gain.set_least(new, s.clock.u)
    else:
        s.gain = Gain.at_rest(new)
    s.screen.misses = min(s.screen.misses, new.parameters["recover"])
    if any(old.parameters[name] != new.parameters[name] for name in ("noise", "max_acceleration")):
        s.enclosure.empty()  # it was proved from the old bounds
    phases.on_retune(s, old, new)
