"""The encoding of a table of places, whose names must come out as they were typed."""

import re

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.logs import log
from stormtail.core.text import read_bytes, read_head

# Western words have an accent here and there. Other scripts take every letter from beyond ASCII.
_OTHER_SCRIPT = re.compile(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}(?![A-Za-z\x80-\xff])|[\x80-\xff]{4,}")
_ACCENTED = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_CYRILLIC = re.compile("[\u0400-\u045f\u0490\u0491]+")


def _is_cyrillic(words: list[bytes]) -> bool:
    """Read in the wrong code page, names have stray signs, capitals in the middle, or no capitals."""
    read = [word.decode("cp1251", "replace").strip("«»") for word in words]
    spelt = (
        _CYRILLIC.fullmatch(word) and (word.istitle() or word.islower() or word.isupper()) for word in read
    )
    return all(spelt) and any(word.istitle() for word in read)


def code_page(path: PathLike) -> str | None:
    """None for Unicode. A file does not record its code page, so a guess is announced with a sample."""
    read_head(path)  # refuses what is not text
    content = b"".join(read_bytes(path))
    if b"\0" in content or content.decode("utf-8", "ignore").encode() == content:
        return None
    words = _OTHER_SCRIPT.findall(content)
    if words and not _is_cyrillic(words):
        raise InputError(
            f"{path} is not UTF-8, and its encoding cannot be told. Name it, as in --encoding cp1253 for "
            "Greek or --encoding cp932 for Japanese, or save the file as UTF-8."
        )
    encoding = "cp1251" if words else "cp1252"
    sample = (words or _ACCENTED.findall(content))[0].decode(encoding, "replace")
    log.warning(
        "%s is not UTF-8, so it is read as %s. If %r is misspelt, give --encoding.", path, encoding, sample
    )
    return encoding
