"""The documentation folder of each FMU."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape

from ...core.parameters import PARAMETERS
from ...core.variables import SIGNALS
from .archive import Files
from .description import SUMMARY
from .needs import needs

__all__ = ["documentation_files", "parameter_rows"]

TEXT = """\
<p>Connect the measured signal to u, set L to a bound on the magnitude of its derivative order + 1,
and set Tc. From Tc on, z0, z1, ... are the signal and its derivatives, up to the errors that
sampling and noise cause. For a noisy signal also set noise to a bound on the noise's amplitude.</p>
<p>If L is not known, set noise, adapt = 1 and L = 0: the gain then follows the signal. recover = 2
skips outliers and recovers from jumps. For an angle or a counter that wraps, set wrap to its
period; z0 is then unwrapped.</p>
<p>In Co-Simulation a step from t to t + H reads u as the sample at t, and the outputs then estimate
time t + H. If u comes from a sensor that is slower than the steps, set input_period to its period.
In Model Exchange (native FMU only) the implicit method samples u every sample_period under any
solver, and the Euler method exposes the continuous equations to the host's own fixed-step Euler
solver. Parameters can be set until the first step.</p>
<p>The method is that of Aldana-López, Seeber, Gómez-Gutiérrez, Angulo and Defoort, "A redesign
methodology generating predefined-time differentiators with bounded time-varying gains", 2022,
doi:10.1002/rnc.6315.</p>"""


def documentation_files(name: str, kind: str, start: Mapping[str, float], files: Files) -> Files:
    """Return the pages for the FMU that holds these files."""
    paragraphs = needs(kind, files)
    texts = {
        "index.html": _page(name, paragraphs, start),
        "externalDependencies.txt": "\n\n".join(paragraphs) + "\n",
    }
    return {f"documentation/{file}": text.encode() for file, text in texts.items()}


def parameter_rows(start: Mapping[str, float]) -> Iterator[tuple[str, str, str, str]]:
    """Yield each parameter's name, start value, meaning and admissible values."""
    for name, p in PARAMETERS.items():
        yield name, f"{start.get(name, p.default):.12g}", p.meaning, p.allowed


def _page(name: str, paragraphs: Sequence[str], start: Mapping[str, float]) -> str:
    signals = ((s.name, s.causality, s.description) for s in SIGNALS)
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{name}</title>',
        "<style>body{font-family:sans-serif;max-width:60em}td,th{text-align:left;padding:0 .6em}",
        f"</style></head><body><h1>{name}</h1><p>{SUMMARY}.</p>{TEXT}",
        "<h2>Hosts</h2>",
        *(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs),
        _table("Signals", ("name", "causality", "meaning"), signals),
        _table("Parameters", ("name", "start", "meaning", "allowed"), parameter_rows(start)),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["<tr><th>" + "</th><th>".join(header) + "</th></tr>"]
    lines += ["<tr><td>" + "</td><td>".join(map(escape, row)) + "</td></tr>" for row in rows]
    return f"<h2>{title}</h2><table>\n" + "\n".join(lines) + "\n</table>"
