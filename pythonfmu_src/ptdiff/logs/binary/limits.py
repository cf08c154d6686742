"""Refusing binary files that are too large or damaged, in one sentence."""

import contextlib
import warnings
from collections.abc import Iterator

from ...core.errors import SampleError

__all__ = ["MOST_BYTES", "check_size", "damage_refused"]

MOST_BYTES = 10**9


def check_size(size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise SampleError(
            f"It holds more than the limit of {limit / 1e6:.0f} MB, unpacked: save only the "
            "signals that you need, or save them as CSV."
        )


@contextlib.contextmanager
def damage_refused(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except SampleError:
        raise
    except Exception as error:  # the libraries raise every kind on a damaged file
        cause = " ".join(str(error).split(". ")[0].split())[:80] or type(error).__name__
        raise SampleError(f"It is not a whole, readable {what} ({cause}): save it again.") from None
