"""The Modelica side of an experiment, as text."""

import hashlib
import re
from dataclasses import asdict
from itertools import chain
from pathlib import Path

from ..storage.modelica import modifiers
from .cases import Case, Experiment
from .outputs import output_names

__all__ = ["columns", "library_path", "model_hash", "model_text"]

# The paper's equations, whichever solver runs the model.
EXACT = "regularization=PTDiff.Types.Regularization.Never"
# Files that Continuous does not use, so that a change there keeps its slow recordings.
SAMPLED_ONLY = re.compile(
    r"^Internal/(?!package\.mo)|Sampled|Clocked|Derivative|ClosedLoop|HigherOrder|Filter|Servo"
)


def library_path() -> Path:
    """Return the folder of the PTDiff library: inside an installed package, or in the checkout."""
    package = Path(__file__).parents[1]
    shipped = package / "modelica" / "PTDiff"
    return shipped if shipped.is_dir() else package.parents[1] / "modelica" / "PTDiff"


def model_text(experiment: Experiment) -> str:
    """Return a model called Check that holds the experiment's blocks."""
    if experiment.library_model:
        return f"model Check\n  extends {experiment.library_model};\nend Check;\n"
    parts, equations = zip(*(_block(case, experiment) for case in experiment.cases), strict=True)
    return "\n".join(
        ["model Check", *chain(*parts), "equation", *chain(*equations), "end Check;\n"]
    )


def _block(case: Case, experiment: Experiment) -> tuple[list[str], list[str]]:
    """Return the declarations and the equations of a case."""
    name, reset_at, step = case.block, case.example.reset_at, experiment.step
    signal = ", ".join(f"{key}={value}" for key, value in asdict(case.example.signal).items())
    parts, equations = [f"PTDiff.Examples.Utilities.Signal {name}_signal({signal});"], []
    settings = modifiers(case.example.parameters)
    u = f"{name}_signal.y + {case.upset.expression}" if case.upset else f"{name}_signal.y"
    if case.count:
        u = f"noEvent({case.count}*floor(({u})/{case.count} + 0.5))"
    if period := case.example.parameters.get("wrap"):
        u = f"noEvent(mod({u}, {period}))"
    if case.clock:
        kind, ticks = "Clocked", ", ".join(str(tick).lower() for tick in case.ticks)
        parts.append(f"constant Boolean {name}_ticks[:] = {{{ticks}}};")
        index = f"mod(integer(time/{step} + 0.5), {len(case.ticks)}) + 1"
        parts.append(f"Boolean {name}_tick = sample(0, {step}) and {name}_ticks[{index}];")
        u = f"sample({u}, Clock({name}_tick))"
    elif experiment.sampled:
        kind = "Sampled"
        settings.append(f"samplePeriod={step}")
    else:
        kind = "Continuous"
        settings.append(EXACT)
    equations.append(f"{name}.u = {u};")
    if reset_at is not None:
        # Euler ends a step at an event, so this one falls on the next step's start.
        high = f"time >= {reset_at if experiment.sampled else -(-reset_at // step) * step}"
        settings.append("use_reset=true")
        parts.append(f"PTDiff.Interfaces.BooleanOutput {name}_reset;")
        equations.append(f"{name}_reset = {f'sample({high})' if case.clock else high};")
        equations.append(f"connect({name}_reset, {name}.reset);")
    parts.append(f"PTDiff.Blocks.{kind} {name}({', '.join(settings)});")
    return parts, equations


def columns(case: Case, sampled: bool) -> list[str]:
    """Return the variables that are compared."""
    resolved = case.example.design
    names = output_names(resolved.order, resolved.filter_order, sampled)
    return [f"{case.block}.{name}" for name in names.values()]


def model_hash(experiment: Experiment, library: Path) -> str:
    """Return a hash of all that decides the result; comments, texts, layout and versions do not."""
    paths = sorted(library.rglob("*.mo"), key=Path.as_posix)
    if not experiment.sampled:
        paths = [p for p in paths if not SAMPLED_ONLY.search(p.relative_to(library).as_posix())]
    source = "".join(path.read_text(encoding="utf-8") for path in paths) + model_text(experiment)
    code = re.sub(r'(?s)"(?:[^"\\]|\\.)*"|//[^\n]*|/\*.*?\*/|\s+', "", source)
    code = re.sub(r"conversion\([^()]*\),", "", code)
    return hashlib.sha256(f"{code} {experiment.step} {experiment.stop}".encode()).hexdigest()[:16]
