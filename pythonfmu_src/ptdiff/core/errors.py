"""The exceptions and the warning that ptdiff raises."""

__all__ = ["DivergenceError", "ParameterError", "PtdiffError", "PtdiffWarning", "SampleError"]


class PtdiffError(ValueError):
    """A mistake that the user can mend; the message says how."""


class ParameterError(PtdiffError):
    """A parameter is unknown or inadmissible."""


class SampleError(PtdiffError):
    """The samples, or the file that holds them, cannot be used."""


class DivergenceError(PtdiffError, ArithmeticError):
    """The state overflowed."""


class PtdiffWarning(UserWarning):
    """The run goes on, but its result is not all that was asked for."""
