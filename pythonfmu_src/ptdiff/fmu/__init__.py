"""Building and driving FMUs. This file travels in the pythonfmu FMU, so it imports nothing."""

KINDS = ("python", "native")
