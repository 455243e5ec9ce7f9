"""From a file's bytes to its text, however it was saved."""

import codecs
import os
import re
import warnings
from dataclasses import dataclass
from typing import BinaryIO

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import Source, printable

MAX_SIZE = 32_000_000  # Bytes of a file, or characters of a text.

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Windows-1252 leaves five bytes out. Keeping them keeps different names different.
_WINDOWS_1252 = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
# Three such bytes in a row are seldom Western text, and we cannot tell what else they are.
_FOREIGN_STRING = re.compile(rb'(?m)^[^;"\n]*+(?:"[^"\n]*+"[^;"\n]*+)*?"[^"\n]*?[\xa1-\xff]{3}')


@dataclass(frozen=True, slots=True)
class FileSource(Source):
    """Only text that came from a file may require other files."""

    folder: str = ""  # The program's own. No file outside it is read.


def read_file(path: str | os.PathLike[str], folder: str | None = None) -> Source:
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as stream:
            text = read_stream(stream, name).text
        return FileSource(name, text, folder=folder or os.path.realpath(os.path.dirname(name)))
    except NumexError:
        raise
    except (OSError, ValueError) as failure:
        reason = getattr(failure, "strerror", None) or failure
        raise error("file", f"cannot read {printable(name)}: {reason}") from None


def read_stream(stream: BinaryIO, name: str) -> Source:
    data = stream.read(MAX_SIZE + 1)
    if len(data) > MAX_SIZE:
        raise error("limit", f"{printable(name)} is larger than {MAX_SIZE:,} bytes")
    text = decode(data, name)
    if "\0" in text[:4096]:
        raise error("file", f"{printable(name)} is not a text file")
    return source_of(text, name)


def source_of(text: str, name: str, first_line: int = 1) -> Source:
    if len(text) > MAX_SIZE:
        raise error("limit", f"the text is longer than {MAX_SIZE:,} characters")
    text = text.removeprefix("\ufeff").removesuffix("\x1a")  # DOS editors end a file with ^Z.
    return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"), first_line)


def decode(data: bytes, name: str) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            message = f"{printable(name)} is not a text file, or is damaged {encoding.upper()}"
            raise error("file", message, hint="save it again as UTF-8") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Racket's syntax is ASCII, which all code pages share.
        if _FOREIGN_STRING.search(data):
            message = f"{printable(name)} is not UTF-8, so its strings are read as Windows-1252"
            warnings.warn(f"{message}; save it as UTF-8", UnicodeWarning, stacklevel=1)
        return data.decode("latin-1").translate(_WINDOWS_1252)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero half of each ASCII character.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if even == odd:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
