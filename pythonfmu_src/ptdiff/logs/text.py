"""From bytes to blocks of numbered lines."""

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from ..core.errors import SampleError

__all__ = ["MAX_LINE", "Block", "blocks"]

# The number of its first line, and its lines.
Block = tuple[int, list[str]]

MAX_LINE = 1_000_000
BLOCK_SIZE = 1 << 19
# A quoted cell may run over this many lines.
CELL_LINES = 20
OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def blocks(stream: BinaryIO, encoding: str | None, notes: list[str]) -> Iterator[Block]:
    head = stream.read(BLOCK_SIZE)
    encoding = encoding or _encoding(head, notes)
    try:
        text = io.TextIOWrapper(io.BufferedReader(_Rewound(head, stream)), encoding, "replace")
    except LookupError:
        raise SampleError(f"--encoding {encoding} is unknown: try utf-8 or cp1252.") from None
    number = 1
    try:
        while content := text.read(BLOCK_SIZE):
            content += text.readline(MAX_LINE + 1)
            for _ in range(CELL_LINES):
                if content.count('"') % 2 == 0:
                    break
                content += text.readline(MAX_LINE + 1)
            lines = _lines(content, number)
            yield number, lines
            number += len(lines)
    except UnicodeError as error:
        raise SampleError(f"It is not {encoding} text: {error}.") from None


def _encoding(head: bytes, notes: list[str]) -> str:
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    start = head[:200].rstrip(b"\0")
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    if head[:1000].rstrip(b"\0").count(0) > 2:
        raise SampleError("It is not a text file: save the log as CSV.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        notes.append("Names are read as Windows-1252; --encoding chooses another code page.")
        return "cp1252"
    return "utf-8"


def _lines(content: str, number: int) -> list[str]:
    # Loggers pad the end of a file with NUL, and DOS ends it with Ctrl-Z.
    lines = content.replace("\ufeff", "").rstrip("\0\x1a").removesuffix("\n").split("\n")
    if len(content) > MAX_LINE:
        for i, line in enumerate(lines, number):
            if len(line) > MAX_LINE:
                raise SampleError(f"Line {i} is longer than the limit of {MAX_LINE} characters.")
    if '"' in content:
        _join_quoted(lines)
    return lines


def _join_quoted(lines: list[str]) -> None:
    """Move the rest of a cell that spans lines up to its first; comments keep the numbering."""
    odd = [i for i, line in enumerate(lines) if line.count('"') % 2]
    for first, last in itertools.pairwise(odd):
        if last - first <= CELL_LINES and OPEN_QUOTE.search(lines[first]):
            lines[first : last + 1] = [" ".join(lines[first : last + 1]), *"#" * (last - first)]


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
