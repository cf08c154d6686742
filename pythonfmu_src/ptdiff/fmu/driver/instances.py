"""FMPy instances that each have a logger of their own."""

from collections.abc import Callable
from typing import Any

import fmpy
from fmpy import fmi2

from ...core.errors import PtdiffError

__all__ = ["instantiate"]


def instantiate(folder: str, description: Any, interface: str, log: Callable[[str], None]) -> Any:
    """Like `fmpy.instantiate_fmu`, with each of this instance's messages going to `log`.

    For FMI 2 that function keeps one logger for the whole process. The newest instance would get
    every message, and once it was gone the next message from any FMU would crash the process.
    """

    def logger(*arguments: Any) -> None:
        log(arguments[-1].decode(errors="replace"))

    if description.fmiVersion != "2.0":
        return fmpy.instantiate_fmu(folder, description, interface, logger=logger)
    kind, offered = {
        "CoSimulation": (fmi2.FMU2Slave, description.coSimulation),
        "ModelExchange": (fmi2.FMU2Model, description.modelExchange),
    }[interface]
    if not hasattr(fmi2, "defaultCallbacks"):
        raise PtdiffError(
            f"FMPy {fmpy.__version__} lacks fmi2.defaultCallbacks, which ptdiff needs to run an "
            "FMU: run pip install fmpy==0.3.32."
        )
    callbacks = fmi2.fmi2CallbackFunctions()
    callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(logger)
    callbacks.allocateMemory = fmi2.defaultCallbacks.allocateMemory
    callbacks.freeMemory = fmi2.defaultCallbacks.freeMemory
    fmu = kind(
        guid=description.guid, unzipDirectory=folder, modelIdentifier=offered.modelIdentifier
    )
    fmu.instantiate(callbacks=callbacks)
    return fmu
