"""The account of a tuning, for a person to read."""

from collections.abc import Sequence

from ..core.design import Design
from ..linear.response import Response
from ..linear.transfer import equivalent_cutoff
from .crossover import LOOP_REASONS, loop_note
from .separation import hertz
from .trials import Bench, Trial

__all__ = ["explain"]


def explain(
    best: Trial,
    trials: Sequence[Trial],
    bench: Bench,
    error: float,
    response: Response,
    crossover: float | None,
) -> str:
    doubt = bench.reference.separation.doubt
    against = "the reference" if bench.reference.measured else "a zero-phase smoother"
    reasons = _reasons(best, trials, bench) | ({} if crossover is None else LOOP_REASONS)
    keywords = best.candidate.used
    chosen = {name: v for name, v in keywords.items() if name in bench.fixed or name in reasons}
    lines = [
        f"{f'{name} = {value}':<22} {'fixed' if name in bench.fixed else reasons[name]}"
        for name, value in chosen.items()
    ]
    if gains := [str(value) for name, value in keywords.items() if name not in chosen]:
        lines.append(
            f"l0 to l{best.candidate.n} = {', '.join(gains)}: the damping with the least error"
        )
    lines += [
        f"Expect an RMS error of about {_two_digits(error)} in z{bench.derivative} from Tc on, and "
        f"a peak of {_two_digits(max(best.peak_error, error))}, judged against {against} over "
        "the whole log.",
        str(response),
        loop_note(best.candidate.design, bench.step, bench.derivative, crossover),
    ]
    if crossover is not None and (same := _same_filter(best.candidate.design)):
        lines.append(same)
    if best.unconverged:
        lines.append(
            f"converged is low at {best.unconverged} of the samples, where the signal or its noise "
            "outruns the design: it serves the RMS error, and is no guarantee."
        )
    if best.candidate.keywords.get("max_acceleration") and "noise" not in bench.fixed:
        lines.append(
            "z1_low and z1_high hold only while the noise stays within noise, which was estimated "
            "from this log: for a guarantee, give the sensor's bound with --noise."
        )
    if doubt:
        lines.append(
            f"{doubt} To settle it, give a measured derivative with --reference COLUMN, "
            "or where the noise begins with --bandwidth HZ."
        )
    elif not (crossover or bench.reference.measured or bench.reference.separation.guided):
        lines.append(
            "Noise that wanders, as a GNSS receiver's or a compass's does, passes for motion. "
            "Motion was assumed up to "
            f"{hertz(bench.reference.separation.fit.smoother.cutoff)}: if yours ends well below "
            "that, give --bandwidth HZ."
        )
    return "\n".join(lines)


def _same_filter(d: Design) -> str:
    if d.method != "implicit" or not d.linear:
        return ""
    shape = f"order = {d.order} and filter_order = {d.filter_order}"
    return (
        f"One setting gives the same filter: cutoff = {equivalent_cutoff(d):.4g} Hz, at {shape}. "
        "That is its cut-off in continuous time, which sampling lowers."
    )


def _reasons(best: Trial, trials: Sequence[Trial], bench: Bench) -> dict[str, str]:
    separation = bench.reference.separation

    def compared(name: str, simplest: int) -> str:
        value = best.candidate.keywords[name]
        errors = [(trial.candidate.keywords[name], trial.error) for trial in trials]
        theirs, ours = (
            min((error for tried, error in errors if tried == wanted), default=0)
            for wanted in (simplest, value)
        )
        if value != simplest and theirs and ours:
            ratio = float(f"{theirs / ours:.3g}")
            return f"with {simplest} the error would be {ratio:g} times as large"
        varied = len({tried for tried, _ in errors}) > 1
        return "more would not help" if varied else "as asked"

    rate = "the least error: a lower cut-off lags, a higher one passes more noise"
    layer = "errors up to this size are corrected linearly"
    if "L" in bench.fixed:
        layer = rate
    elif best.candidate.design.adapt:
        layer = "with L, sets the lowest cut-off"
    found = f"; tuned without the {separation.upsets} found" if separation.upsets else ""
    factor = round(best.candidate.noise / (bench.reference.noise_bound or 1))
    raised = f"; its bound times {factor}, so that adapt ignores it" if factor > 1 else ""
    return {
        "order": compared("order", bench.derivative),
        "filter_order": compared("filter_order", 0),
        "L": rate,
        "layer": layer if best.candidate.layer else "none, as in the paper",
        "noise": f"taken as noise: {separation.kind}, standard deviation "
        f"{separation.fit.sigma:.3g}{raised}",
        "Tc": f"the least that works with this noise and step is {best.least_Tc:.3g}",
        "recover": f"skips an outlier, and starts again after a jump{found}",
        "sample_period": "the log's",
        "adapt": "the cut-off rises when the signal moves faster",
        "mu": "no higher than L",
    }


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"
