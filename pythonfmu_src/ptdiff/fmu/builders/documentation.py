"""The documentation folder of each FMU."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib import metadata

from ...core.errors import PtdiffError
from ...core.parameters import PARAMETERS
from ...core.variables import SIGNALS
from .archive import Files
from .description import SUMMARY

__all__ = ["documentation_files", "parameter_rows"]

TEXT = """\
<p>Connect the measured signal to u, set L to a bound on the magnitude of its derivative order + 1,
and set Tc. From Tc on, z0, z1, ... are the signal and its derivatives, up to the errors that
sampling and noise cause. For a noisy signal also set noise to a bound on the noise's amplitude.</p>
<p>In Co-Simulation a step from t to t + H reads u as the sample at t, and the outputs then estimate
time t + H. If u comes from a sensor that is slower than the steps, set input_period to its period.
In Model Exchange (native FMU only) the implicit method samples u every sample_period under any
solver, and the Euler method exposes the continuous equations to the host's own fixed-step Euler
solver. Parameters can be set until the first step.</p>
<p>The method is that of Aldana-López, Seeber, Gómez-Gutiérrez, Angulo and Defoort, "A redesign
methodology generating predefined-time differentiators with bounded time-varying gains", 2022,
doi:10.1002/rnc.6315.</p>"""

# What a host must bring or do, for each kind.
NEEDS = {
    "python": (
        "This FMU needs Python 3.11 or later in the host's process, and no package.",
        "On Linux its binary is not linked to libpython, so start a host that is not Python with "
        "LD_PRELOAD=/path/to/libpython3.11.so, or that of your version.",
        "pythonfmu 0.7 leaks about 3 kB whenever fmi2GetFMUstate is given a state to reuse: call "
        "fmi2FreeFMUstate before each fmi2GetFMUstate.",
    ),
    "native": (
        "This FMU needs only the C library, with its math functions.",
        "Link its sources with libm (-lm). fmpy compile does not, so a binary from that command "
        "loads only in a host that has libm already, as Python does.",
    ),
}
LICENSES = """\
This FMU contains files of pythonfmu {version}: everything under binaries/ and resources/pythonfmu/.
Their notice follows.

{notice}"""


def documentation_files(name: str, kind: str, start: Mapping[str, float]) -> Files:
    texts = {
        "index.html": _page(name, NEEDS[kind], start),
        "externalDependencies.txt": "\n\n".join(NEEDS[kind]) + "\n",
    }
    if kind == "python":
        texts["licenses/license.txt"] = _pythonfmu_license()
    return {f"documentation/{file}": text.encode() for file, text in texts.items()}


def parameter_rows(start: Mapping[str, float]) -> Iterator[tuple[str, str, str, str]]:
    """Yield each parameter's name, start value, meaning and admissible values."""
    for name, p in PARAMETERS.items():
        yield name, f"{start.get(name, p.default):.12g}", p.meaning, p.allowed


def _pythonfmu_license() -> str:
    package = metadata.distribution("pythonfmu")
    notice = package.read_text("licenses/LICENSE") or package.read_text("LICENSE")
    if not notice:
        raise PtdiffError("pythonfmu's LICENSE must travel in the FMU: install pythonfmu again.")
    return LICENSES.format(version=package.version, notice=notice)


def _page(name: str, needs: Sequence[str], start: Mapping[str, float]) -> str:
    signals = ((s.name, s.causality, s.description) for s in SIGNALS)
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{name}</title>',
        "<style>body{font-family:sans-serif;max-width:60em}td,th{text-align:left;padding:0 .6em}",
        f"</style></head><body><h1>{name}</h1><p>{SUMMARY}.</p>{TEXT}",
        "<h2>Hosts</h2>",
        *(f"<p>{escape(need)}</p>" for need in needs),
        _table("Signals", ("name", "causality", "meaning"), signals),
        _table("Parameters", ("name", "start", "meaning", "allowed"), parameter_rows(start)),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["<tr><th>" + "</th><th>".join(header) + "</th></tr>"]
    lines += ["<tr><td>" + "</td><td>".join(map(escape, row)) + "</td></tr>" for row in rows]
    return f"<h2>{title}</h2><table>\n" + "\n".join(lines) + "\n</table>"
