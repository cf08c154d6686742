"""FMU archives whose bytes follow from their content alone."""

import hashlib
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path

from ...storage.outputs import whole

__all__ = ["Files", "digest", "token", "unpack", "write"]

Files = dict[str, bytes]


def digest(files: Mapping[str, bytes]) -> str:
    total = hashlib.sha256()
    for name in sorted(files):
        total.update(name.encode() + b"\0" + hashlib.sha256(files[name]).digest())
    return total.hexdigest()


def token(files: Mapping[str, bytes]) -> str:
    """Return the GUID for this content."""
    return f"{{{uuid.UUID(digest(files)[:32])}}}"


def unpack(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def write(files: Mapping[str, bytes], path: Path) -> None:
    with whole(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
