"""Running a command, and turning what goes wrong into a sentence."""

import importlib
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from ..core.errors import PtdiffError, PtdiffWarning
from ..terminal.console import say
from .arguments import parser

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Return the exit code: 0, 1 after an error or a mismatch, 2 for bad usage."""
    arguments = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if argv is None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, _leave)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PtdiffWarning)
            warnings.showwarning = _show
            command = importlib.import_module(f".{arguments.command}", __package__)
            code: int = command.run(arguments) or 0
        sys.stdout.flush()
        return code
    except PtdiffError as error:
        say(f"error: {error}")
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}." if error.filename else f"error: {error}.")
    except MemoryError:
        say("error: There is not enough memory for this.")
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 1


def _show(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


def _leave(number: int, _: object) -> None:
    raise SystemExit(128 + number)  # unwinding removes unfinished files
