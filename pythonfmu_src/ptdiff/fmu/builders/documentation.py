"""The page inside each FMU."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape

from ...core.parameters import PARAMETERS
from ...core.variables import SIGNALS
from .description import SUMMARY

__all__ = ["page", "parameter_rows"]

TEXT = """\
<p>Connect the measured signal to u, set L to a bound on the magnitude of its derivative order + 1,
and set Tc. From Tc on, z0, z1, ... are the signal and its derivatives, up to the errors that
sampling and noise cause. For a noisy signal also set noise to a bound on the noise's amplitude.</p>
<p>In Co-Simulation a step from t to t + H reads u as the sample at t, and the outputs then estimate
time t + H. In Model Exchange (native FMU only) the implicit method samples u every sample_period
under any solver, and the Euler method exposes the continuous equations to the host's own fixed-step
Euler solver. Parameters can be set until the first step.</p>
<p>The method is that of Aldana-López, Seeber, Gómez-Gutiérrez, Angulo and Defoort, "A redesign
methodology generating predefined-time differentiators with bounded time-varying gains", 2022,
doi:10.1002/rnc.6315.</p>"""


def parameter_rows(start: Mapping[str, float]) -> Iterator[tuple[str, str, str, str]]:
    """Yield each parameter's name, start value, meaning and admissible values."""
    for name, p in PARAMETERS.items():
        yield name, f"{start.get(name, p.default):.12g}", p.meaning, p.allowed


def page(start: Mapping[str, float]) -> bytes:
    signals = ((s.name, s.causality, s.description) for s in SIGNALS)
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>ptdiff</title>',
        "<style>body{font-family:sans-serif;max-width:60em}td,th{text-align:left;padding:0 .6em}",
        f"</style></head><body><h1>ptdiff</h1><p>{SUMMARY}.</p>{TEXT}",
        _table("Signals", ("name", "causality", "meaning"), signals),
        _table("Parameters", ("name", "start", "meaning", "allowed"), parameter_rows(start)),
        "</body></html>\n",
    ]
    return "\n".join(parts).encode()


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["<tr><th>" + "</th><th>".join(header) + "</th></tr>"]
    lines += ["<tr><td>" + "</td><td>".join(map(escape, row)) + "</td></tr>" for row in rows]
    return f"<h2>{title}</h2><table>\n" + "\n".join(lines) + "\n</table>"
