"""Checking the frames of a MAT-file before SciPy reads it.

SciPy trusts the types and sizes that a file declares: a wrong one can crash the process, or take
all its memory. The layout is that of MathWorks' "MAT-File Format".
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from .limits import check_size

__all__ = ["check_level4", "sound_level5"]

HEADER = 128
MATRIX, COMPRESSED = 14, 15
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCT, CHAR, NUMERIC = 1, 2, 4, range(6, 16)
COMPLEX = 0x800
DEEPEST = 20
MOST_ARRAYS = 100_000
CHUNK = 1 << 16
Pieces = list[bytes | memoryview]


def check_level4(stream: BinaryIO) -> None:
    size = stream.seek(0, io.SEEK_END)
    start = stream.seek(0)
    for _ in range(MOST_ARRAYS):
        head = stream.read(20)
        order = "<" if int.from_bytes(head[:4], "little") < 1000 else ">"
        kind, rows, columns, imaginary, name = struct.unpack(f"{order}5I", head)
        item = (8, 4, 4, 2, 2, 1)[kind // 10 % 10]
        start += 20 + name + rows * columns * item * (1 + imaginary)
        if start > size or max(rows, columns) > size or kind % 10 > 1:
            raise ValueError("it is cut short, or holds what is no full matrix")
        if stream.seek(start) == size:
            return
    raise ValueError(f"it has more than {MOST_ARRAYS} arrays")


def sound_level5(stream: BinaryIO) -> BinaryIO:
    """Return the file unpacked, with each array that is no signal left empty.

    Those are objects, functions, and sparse or complex numbers.
    """
    header = stream.read(HEADER)
    frames = _Frames("<" if header.endswith(b"IM") else ">")
    elements = list(frames.elements(memoryview(stream.read()), padded=False))
    # A compressed variable starts with its size, so too much is refused before any is unpacked.
    check_size(sum(frames.size_of(*element) for element in elements))
    sound = io.BytesIO()
    sound.write(header)
    for kind, data in elements:
        if kind == COMPRESSED:
            inflater = zlib.decompressobj()
            whole = inflater.decompress(data, frames.size_of(kind, data) + 16)
            if not inflater.eof:
                raise ValueError("a variable is cut short")
            kind, data = next(frames.elements(memoryview(whole)))
        if pieces := frames.matrix(kind, data):
            sound.writelines(frames.framed(MATRIX, pieces))
    sound.seek(0)
    return sound


class _Frames:
    def __init__(self, order: str) -> None:
        self._order, self._count = order, 0

    def elements(self, data: memoryview, padded: bool = True) -> Iterator[tuple[int, memoryview]]:
        """Yield the type and the content of each element."""
        while len(data):
            self._count += 1
            if self._count > 5 * MOST_ARRAYS:
                raise ValueError(f"it has more than {MOST_ARRAYS} arrays")
            kind, size = self._words(data, 2)
            # A small element has its size beside its type, and its content where the size would be.
            start, kind, size = (4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (8, kind, size)
            if start + size > (8 if start == 4 else len(data)):
                raise ValueError("it is cut short")
            yield kind, data[start : start + size]
            data = data[start + size + -(start + size) % 8 * padded :]

    def size_of(self, kind: int, data: memoryview) -> int:
        if kind != COMPRESSED:
            return len(data)
        return self._words(zlib.decompressobj().decompress(data[:CHUNK], 8), 2)[1]

    def matrix(self, kind: int, data: memoryview, depth: int = 0) -> Pieces:
        """Return the content of an array, or none if it is no signal and holds none."""
        if kind != MATRIX or depth > DEEPEST:
            raise ValueError("an array is out of place")
        parts = list(self.elements(data))
        flags = self._words(parts[0][1], 2)[0] if parts else 0
        species = flags & 0xFF
        if flags & COMPLEX or species not in (CELL, STRUCT, CHAR, *NUMERIC):
            return []
        # Flags, shape and name; then the numbers, or a structure's field names; then arrays.
        own = {CELL: 3, STRUCT: 5}.get(species, 4)
        shape = self._words(parts[1][1], len(parts[1][1]) // 4)
        fields = len(parts[4][1]) // (self._words(parts[3][1], 1)[0] or 1) if own == 5 else 1
        inner = math.prod(shape) * fields * (own != 4)
        typed = all(kind in DATA_TYPES for kind, _ in parts[:own]) and len(parts[0][1]) == 8
        if not typed or len(parts) != own + inner or max(math.prod(shape), *shape) > len(data):
            raise ValueError("an array does not hold what it declares")
        pieces = [piece for kind, part in parts[:own] for piece in self.framed(kind, [part])]
        for part in parts[own:]:
            pieces += self.framed(MATRIX, self.matrix(*part, depth + 1))
        return pieces

    def framed(self, kind: int, pieces: Pieces) -> Pieces:
        size = sum(map(len, pieces))
        return [struct.pack(f"{self._order}2I", kind, size), *pieces, bytes(-size % 8)]

    def _words(self, data: bytes | memoryview, count: int) -> tuple[int, ...]:
        return struct.unpack_from(f"{self._order}{count}I", data)
