"""Derivatives of a measured signal in real time, exact by a deadline Tc."""

from .core.bases import Base
from .core.design import Design, design
from .core.errors import (
    DivergenceError,
    ParameterError,
    PtdiffError,
    PtdiffWarning,
    SampleError,
)
from .differentiator import Differentiator, differentiate
from .result import Result
from .version import __version__
