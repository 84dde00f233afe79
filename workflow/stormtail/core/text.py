"""The one place where bytes become text: compression, encodings, line ends, and files that are not data."""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from stormtail.core.code_pages import guess_code_page
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.logs import log

MAX_FILE_BYTES = 32 * 2**30
MAX_WHOLE_TEXT = 2**28
BLOCK_BYTES = 2**22
_MAX_LINE = 2**24

Opener = Callable[[PathLike, str], IO[bytes]]
_OPENERS: dict[bytes, Callable] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = {
    b"PK\x03\x04": "is a zip archive or an Excel workbook, not text. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or a locked Excel workbook. Save it as .xlsx without a password",
    b"PAR1": "is a Parquet file, not text. Unpack it if it is compressed, or save it as CSV",
    b"GRIB": "is a GRIB file of gridded fields. Track the storms in it first",
    b"%PDF": "is a PDF document, not data. Check the path",
    b"version https://git-lfs": "is a Git LFS pointer, not the data. Fetch it with `git lfs pull`",
}
_WEB_PAGE = re.compile(
    r"\s*(<(!doctype|html|head|body|title|h1|\?xml|!--)|\d{3}:? (not found|forbidden))", re.I
)


def _opener(path: PathLike) -> Opener:
    with Path(path).open("rb") as file:
        start = file.read(8)
    return next((opener for magic, opener in _OPENERS.items() if start.startswith(magic)), open)


def is_compressed(path: PathLike) -> bool:
    return _opener(path) is not open


def read_bytes(path: PathLike, size: int = BLOCK_BYTES) -> Iterator[bytes]:
    """Yield a file's content in pieces, decompressed if it is compressed, whatever its name."""
    try:
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES >> 30} GB for one file. Split it.")
        with _opener(path)(path, "rb") as file:
            while piece := file.read(size):
                yield piece
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
        raise InputError(f"{path} is cut off or damaged ({error}). Copy or download it again.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero half of each ASCII character.
    even, odd = start[:400:2], start[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.8 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def read_pieces(path: PathLike, encoding: str | None = None, quiet: bool = False) -> Iterator[str]:
    """Stream a file's text as it is, cut anywhere."""
    decoder, named, line = None, None, 1
    for piece in read_bytes(path):
        if decoder is None:
            for magic, problem in _NOT_TEXT.items():
                if piece.startswith(magic):
                    raise InputError(f"{path} {problem}.")
            named = _marked_encoding(piece) or encoding
            try:
                decoder = codecs.getincrementaldecoder(named or "utf-8")()
            except LookupError:
                raise InputError(f"{path}: {encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
        try:
            text = decoder.decode(piece)
        except UnicodeError as error:
            line += piece.count(b"\n", 0, getattr(error, "start", 0))
            if named:
                raise InputError(f"{path}, line {line}: not valid {named}. Set the right encoding.") from None
            # Digits and separators are the same in every code page, so only names can come out wrong.
            page = guess_code_page(piece)
            decoder = codecs.getincrementaldecoder(page)(errors="replace")
            text = decoder.decode(piece)
            if not quiet and "\0" not in text:
                log.warning(
                    f"{path}, line {line}: not UTF-8, so read as {page}. "
                    "If names look wrong, save the file as UTF-8."
                )
        if "\0" in text:
            raise InputError(
                f"{path} is binary or damaged: it has zero bytes where text was expected. If it is in a "
                "format of its own, save it as CSV."
            )
        line += text.count("\n")
        yield text
    if decoder is not None and decoder.getstate()[0]:
        problem = "is cut off inside a character" if named else "does not end in UTF-8"
        raise InputError(f"{path} {problem}. Copy it again, or save it as UTF-8.")


def _whole_lines(path: PathLike, pieces: Iterator[str]) -> Iterator[str]:
    """A last line with no line end stays with the block before it, by which a cut can be told."""
    block, rest = "", ""
    for piece in pieces:
        text = rest + piece
        # A final carriage return waits for the line feed that may follow it.
        end = max(text.rfind("\n"), text.rstrip("\r").rfind("\r") if "\r" in text else -1) + 1
        rest = text[end:]
        if len(rest) > _MAX_LINE:
            raise InputError(f"{path} has a line of over {_MAX_LINE:,} characters, so it is not a table.")
        if end:
            if block:
                yield block
            block = text[:end]
    if block := block + rest.rstrip("\x1a"):  # the end-of-file mark of DOS
        yield block


def read_blocks(
    path: PathLike, encoding: str | None = None, quiet: bool = False
) -> Iterator[tuple[int, str]]:
    """Stream a file as (number of the first line, whole lines), with every line end made a line feed."""
    line, empty = 1, True
    for block in _whole_lines(path, read_pieces(path, encoding, quiet)):
        # Files joined with `cat` keep their byte-order marks in the middle.
        text = block.replace("\ufeff", "")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if empty and _WEB_PAGE.match(text):
            raise InputError(
                f"{path} is an HTML page, XML or a server's error, not a table. Download it again, or save "
                "its data as CSV."
            )
        empty = empty and not text.strip()
        yield line, text
        line += text.count("\n")
    if empty:
        raise InputError(f"{path} is empty. Copy or download it again.")


def read_head(path: PathLike, encoding: str | None = None, lines: int = 1000) -> list[str]:
    """The first lines of a file, from which to tell its layout."""
    head: list[str] = []
    for _, text in read_blocks(path, encoding, quiet=True):
        head += text.removesuffix("\n").split("\n", lines)
        if len(head) >= lines:
            break
    return head[:lines]


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A whole small file. A byte-order mark overrules `encoding`."""
    blocks, size = [], 0
    for _, text in read_blocks(path, encoding):
        blocks.append(text)
        size += len(text)
        if size > MAX_WHOLE_TEXT:
            raise InputError(f"{path} is over the limit of {MAX_WHOLE_TEXT >> 20} MB. Check the path.")
    return "".join(blocks)
