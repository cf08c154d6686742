"""Output files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..core.errors import PtdiffError

__all__ = ["check_outputs", "whole"]


@contextlib.contextmanager
def whole(path: str | Path) -> Iterator[Path]:
    """Yield a path to write to; it takes the place of `path` once the block has succeeded."""
    target = Path(path)
    if target.is_dir():
        raise PtdiffError(f"The output {target} is a folder: it must be a file.")
    if target.exists() and not target.is_file():
        yield target  # a device or a pipe cannot be replaced
        return
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".ptdiff-{secrets.token_hex(4)}{target.suffix}")
    try:
        yield draft
        if target.exists():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse outputs that are an input, each other, or a folder."""
    taken = [(Path(name), "input") for name in inputs if name and name != "-"]
    for output in (Path(name) for name in outputs if name and name != "-"):
        if output.is_dir():
            raise PtdiffError(f"The output {output} is a folder: it must be a file.")
        for other, role in taken:
            linked = output.exists() and other.exists() and output.samefile(other)
            if linked or output.resolve() == other.resolve():
                raise PtdiffError(f"The output {output} would replace the {role} {other}.")
        taken.append((output, "other output"))
