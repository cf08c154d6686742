"""Sentences that Python and C both say, as printf formats. The C header is generated from them."""

import re

# Refused parameters
RANGE = "%s = %.12g is not allowed: it must be %s."
NO_DERIVATIVE = (
    "order = 0 is not allowed without a filter: order or filter_order must be at least 1."
)
TOO_HIGH = "order = %g with filter_order = %g is not allowed: %s."
BASE_ORDER = "base = seeber is not allowed with order + filter_order = %d: the sum must be 1."
BOUNDED_ORDER = (
    "base = bounded is not allowed with order + filter_order = %d: its Tf has been measured for "
    "sums from %d to %d only."
)
BASE_NEEDS_L = "L = 0 is not allowed with base = %s: L must be above 0, or base menard."
BASE_NEEDS_NO_L = "L = %.12g is not allowed with base = menard: L must be 0."
MENARD_C = "c = %.12g is not allowed with order + filter_order = %d: it must be between %g and 1."
LAST_GAIN = "%s%d = %.12g is not allowed: the last gain must be at least 1 to outweigh L."
NOT_HURWITZ = (
    "The gains k0 = %.12g to k%d = %.12g are not allowed with base = %s: every root of their "
    "polynomial must have a real part below %g."
)
ALPHA_LIMIT = "alpha = %.12g is not allowed with this base: it must be below %s = %.12g."
ALPHA_OVERFLOW = "alpha = %.12g is not allowed: kappa_max overflows, so it must be below %g."
RHO = "rho = %.12g is not allowed: it must be from 0 to order + filter_order + 1 = %d."
GAIN_OVERFLOW = (
    "Tc = %.12g, L = %.12g, noise = %.12g and alpha = %.12g are not allowed with this base and "
    "order: the gains leave the range of floating point, so these must be nearer to 1."
)
LAYER_OVERFLOW = (
    "layer = %.12g is not allowed with L = %.12g: the layer's gains leave the range of floating "
    "point, so it must be 0, or nearer to L."
)
LINEAR_OR_PAPER = (
    "%s = %.12g is not allowed with method = euler, redesign = 0, a base or a base's parameters: "
    "those ask for the paper's own gain, so leave them at their defaults or set %s = 0."
)
LINEAR_UNSTABLE = (
    "The gains l0 = %.12g to l%d = %.12g are not allowed with adapt or cutoff: every root of their "
    "polynomial must have a real part below 0."
)
CUTOFF_OVERFLOW = (
    "cutoff = %.12g is not allowed with this noise and order: the gains leave the range of "
    "floating point, so it must be nearer to 1."
)
RANGE_NEEDS_NOISE = (
    "max_acceleration = %.12g is not allowed with adapt or cutoff while noise = 0: a measured "
    "noise guarantees nothing, so set noise to its bound, or max_acceleration = 0."
)
NOT_TUNABLE = "%s cannot change during a run: %s."
MAX_KAPPA = "max_kappa = %.12g is not allowed: it must be 0, or at least 1."

# Refused samples
TIME_NOT_FINITE = "The time %g is not allowed: it must be finite."
TIME_BACKWARDS = "Time runs backwards, from %.15g to %.15g."
SUBSTEPS = "max_step = %g is not allowed with a step of %g: it must be at least %g (%g substeps)."
EULER_OVERFLOW = (
    "Euler's method overflowed at t = %g with a step of %g: use method = implicit or a smaller "
    "step."
)
IMPLICIT_OVERFLOW = (
    "The estimates overflowed at t = %g with a step of %g: rescale the signal or its time."
)

# Notices: each is said once a run, and takes three numbers
NOTICES = {
    "NOISE_DEADLINE": (
        "Tc = %g is unreachable with noise = %g at this L and order: the least Tc that works is "
        "%.3g, and the estimates take about that long."
    ),
    "ROUNDING_DEADLINE": (
        "Tc = %g is unreachable because of the rounding of an input near %.3g: the least Tc that "
        "works is %.3g."
    ),
    "STEP_DEADLINE": "Tc = %g is unreachable with a step of %g: the least Tc that works is %.3g.",
    "ROUNDING": (
        "The rounding of an input near %.3g acts as noise of %.3g, which limits the accuracy more "
        "than the step of %g does."
    ),
    "LOST": (
        "Not converged at t = %.12g: the signal jumped, breaks the bound L = %g, or is noisier "
        "than noise = %g. Set noise to the noise's amplitude, with adapt if L is unknown, or let "
        "ptdiff tune choose them."
    ),
    "OUTRUN": (
        "Not converged at t = %.12g: the signal jumped by %.3g, against noise of %.3g. To skip "
        "outliers and restart after a jump, set recover = 2."
    ),
    "FAR_UP": (
        "The gain stays far up: kappa = %.3g at t = %.12g, a bandwidth of %.3g rad/s. In a "
        "feedback loop it may be exciting a resonance: limit it with max_kappa, or fix it with "
        "cutoff or ptdiff tune --crossover. Otherwise the signal just moves that fast."
    ),
    "SLOW_SENSOR": (
        "Tc = %g is short for a step of %.3g, which keeps the gain high and the estimates noisy: "
        "set Tc = %.3g."
    ),
    "CUTOFF_DEADLINE": (
        "Tc = %g is unreachable with cutoff = %g Hz: the least Tc that works is %.3g, and the "
        "estimates take about that long."
    ),
    "CUTOFF_STEP": (
        "cutoff = %g Hz is more than steps of %.3g can deliver: the highest that works is %.3g Hz."
    ),
    "CUTOFF_GAPS": (
        "cutoff = %g Hz is more than a clock with gaps of %.3g can deliver: the highest that works "
        "is %.3g Hz."
    ),
    "BREACH": (
        "The samples at t = %.12g contradict noise = %g or max_acceleration = %g: z1_low and "
        "z1_high may have been wrong, and are off until the samples agree again. Unless the sensor "
        "failed or the signal jumped, raise the bound that is too low."
    ),
    "SILENCE": (
        "Not converged at t = %.12g: there has been no sample for %.3g s, since t = %.12g, so the "
        "estimates are extrapolated. If the sensor is silent at rest, repeat its last value."
    ),
    "TOO_FAST": (
        "At t = %.12g, a part of the signal of size %.3g is taken for noise, against noise = %g. "
        "If it is motion, z1 misses it: sample faster, or set L or cutoff for it. If it is noise "
        "or hum, raise noise, or set it to 0."
    ),
    "HELD_DOWN": (
        "Not converged at t = %.12g: gaps of %.3g in the clock hold the filter at %.3g rad/s, "
        "which is too slow for the signal. Sample more evenly, or set L without adapt."
    ),
    "IDLE_BASE": (
        "The base had not reduced the error by t = %.12g, when the gain of %.3g outran the step of "
        "%.3g: only the limit of the gain meets Tc. Check the base's terms and its Tf, or take "
        "shorter steps."
    ),
    "CAPPED": (
        "Not converged at t = %.12g: max_kappa = %g holds the filter at %.3g rad/s, which is too "
        "slow for the signal. Raise max_kappa, or set a cutoff if that lag is what you want."
    ),
}

MISSING = "Missing samples (NaN, infinite or empty) predicted across: %.0f."

# What `recover` did
OUTLIERS = "Samples outside the band, set aside: %.0f."
ONE_RESTART = "Samples outside the band, set aside: %.0f. The deadline restarted at t = %.12g."
RESTARTS = (
    "Samples outside the band, set aside: %.0f. The deadline restarted %.0f times, first at "
    "t = %.12g and last at t = %.12g. Unless the signal jumped there, L or noise is too small."
)


def recovery(outliers: float, restarts: float, first_restart: float, last_restart: float) -> str:
    """Return one line on what `recover` did; an empty one if it did nothing."""
    if restarts > 1:
        return RESTARTS % (outliers, restarts, first_restart, last_restart)
    if restarts:
        return ONE_RESTART % (outliers, first_restart)
    return OUTLIERS % outliers if outliers else ""


def with_missing(notices: list[str], missing: int) -> list[str]:
    """Return a record's notices, and then one that says all there is on its missing samples."""
    remedy = NOTICES["SILENCE"].rpartition(". ")[2]
    silences = [notice for notice in notices if notice.endswith(remedy)]
    others = [notice for notice in notices if notice not in silences]
    return [*others, " ".join([MISSING % missing, *silences[:1]])] if missing else others


def blaming(notice: str, cause: str) -> str:
    """Return a notice with this cause in place of the part that blames the signal or parameters."""
    blame = r"(?<=Not converged)( at t = \S+): .*|\. Unless the signal .*|(?<=far up): .*"
    return re.sub(blame, lambda found: f"{found[1] or ''}. {cause}", notice)
