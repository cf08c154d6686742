"""The slave inside the pythonfmu FMU, the builders of both kinds, and the FMPy driver."""

KINDS = ("python", "native")
