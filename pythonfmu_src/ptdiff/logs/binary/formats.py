"""Telling binary formats by their first bytes."""

import io
import struct
from collections.abc import Iterable
from typing import BinaryIO

from ...core.errors import SampleError
from ..options import Options
from ..table import Entry
from .limits import MOST_BYTES, check_size

__all__ = ["binary_tables"]

REFUSED = {
    b"\xd0\xcf\x11\xe0": "It is an .xls workbook, or one with a password: save it as plain .xlsx.",
    b"\x89HDF": "It is an HDF5 file: save the log as CSV.",
    b"MATLAB 7.3": "It is a MATLAB v7.3 file: load it there, and save it with save(FILE, '-v7').",
    b"\x1f\x8b": "It is compressed: unpack it, or pipe it in, as in zcat FILE | ptdiff run -.",
    b"# Created by Octave": "It is in Octave's own format: save it there with save -v7.",
}


def binary_tables(head: bytes, stream: BinaryIO, options: Options) -> Iterable[Entry] | None:
    """Return the tables of a stream from which `head` has been read, or None if it is text."""
    for start, sentence in REFUSED.items():
        if head.startswith(start):
            raise SampleError(sentence)
    if head.startswith(b"PK\3\4"):
        from .workbook import sheets

        return sheets(_rewound(head, stream), options)
    level5 = head[124:128] in (b"\0\1IM", b"\1\0MI")
    if level5 or _is_level4(head) or (head.startswith(b"MATLAB 5.0 MAT-file")):
        from .matlab import mat_tables

        return mat_tables(_rewound(head, stream), level5 or head.startswith(b"MATLAB"))
    return None


def _is_level4(head: bytes) -> bool:
    """Whether a file starts as a MAT-file of level 4 does, with a matrix and its name."""
    for order in "<>" if len(head) > 21 else "":
        kind, _, _, imaginary, length = struct.unpack_from(f"{order}5I", head)
        name = head[20 : 20 + length]
        if kind < 1053 and imaginary < 2 and 1 < length < 256 and name[:1].isalpha():
            return name.endswith(b"\0")
    return False


def _rewound(head: bytes, stream: BinaryIO) -> BinaryIO:
    """Return the whole stream, in memory if it is a pipe."""
    if not stream.seekable() or stream.tell() != len(head):
        stream = io.BytesIO(head + stream.read(MOST_BYTES + 1))
    check_size(stream.seek(0, io.SEEK_END))
    stream.seek(0)
    return stream
