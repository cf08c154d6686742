"""The reference result that each FMU carries, laid out as FMI-LS-REF asks."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Sequence

from ...core.errors import PtdiffError
from ...core.parameters import Values
from ...core.variables import SIGNALS, VR_U
from ..slave.cosimulation import CoSimulation
from .archive import Files

__all__ = ["FOLDER", "reference_files"]

FOLDER = "extra/org.fmi-standard.fmi-ls-ref"
STEPS = 150
OUTPUTS = [signal for signal in SIGNALS if signal.causality == "output"]

MANIFEST = """<?xml version="1.0" encoding="UTF-8"?>
<fmiReferences xmlns:fmi-ls="http://fmi-standard.org/fmi-ls-manifest"
    fmi-ls:fmi-ls-name="org.fmi-standard.fmi-ls-ref" fmi-ls:fmi-ls-version="1.0.0-alpha.1"
    fmi-ls:fmi-ls-description="Layered Standard providing information on related files included \
in an FMU.">
  <Related type="application/x-ma-hs-experiments" source="reference.exp"
      role="experiment/smoke-test" description="Co-Simulation with the start values"/>
  <Related type="text/csv" source="reference_in.csv" role="other"
      description="The inputs at each communication point"/>
  <Related type="text/csv" source="reference_out.csv" role="result"
      description="The outputs at each communication point, given reference_in.csv"/>
</fmiReferences>
"""
EXPERIMENT = """<?xml version="1.0" encoding="UTF-8"?>
<Experiments xmlns="http://modelica.org/HSExperiments1/HSExperiments" name="Reference">
  <TransientExperiment name="Start-up" startTime="0" stopTime="{stop!r}" stepSize="{step!r}">
    <Stimuli type="text/csv" source="reference_in.csv"/>
    <References type="text/csv" source="reference_out.csv"/>
  </TransientExperiment>
</Experiments>
"""


def reference_files(start: Values) -> Files:
    """Return a run of the Python stepper. It goes past Tc, unless Euler needs short steps."""
    euler_step = min(start["Tc"] / 1e4, start["max_step"] or math.inf)
    step = euler_step if start["method"] else start["Tc"] / 100
    rows: list[list[float]] = []
    with contextlib.suppress(PtdiffError, OverflowError):  # an extreme design's run ends early
        rows.extend(_run(start, step))
    if len(rows) < 2:
        return {}
    texts = {
        "fmi-ls-manifest.xml": MANIFEST,
        "reference.exp": EXPERIMENT.format(stop=rows[-1][0], step=step),
        "reference_in.csv": _csv(["u", "reset"], ([t, u, 0] for t, u, *_ in rows)),
        "reference_out.csv": _csv([s.name for s in OUTPUTS], ([t, *out] for t, _, *out in rows)),
    }
    return {f"{FOLDER}/{name}": text.encode() for name, text in texts.items()}


def _run(start: Values, step: float) -> Iterator[list[float]]:
    """Yield the time, the input and the outputs. The signal takes half of L, and of the noise."""
    model, degree = CoSimulation(start), start["order"] + 1
    for k in range(STEPS + 1):
        t = k * step
        u = 1 + t / start["Tc"] - start["L"] / 2 * t**degree / math.factorial(degree)
        u += start["noise"] * (k * k * 7 % 31 / 30 - 0.5)
        model.set(VR_U, u, "Real")
        if k == 0:
            model.refresh()
        yield [t, u, *(model.values[signal.reference] for signal in OUTPUTS)]
        model.step(t, (k + 1) * step - t)


def _csv(names: Sequence[str], rows: Iterable[Sequence[float]]) -> str:
    lines = [["time", *names], *(map(repr, row) for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)
