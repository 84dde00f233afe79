"""Guess the code page of text that is not UTF-8."""

import re

# General detectors need whole sentences, and a table has a few names. These are each script's common letters.
_COMMON = {"cp1251": "оеаинтсрвлкмдпу", "koi8-r": "оеаинтсрвлкмдпу", "cp1253": "αάοόιίεέτσςνηήρκπλμ"}
WESTERN = "cp1252"


def guess_code_page(content: bytes) -> str:
    """Western, unless most bytes past ASCII make whole words, and those read as Cyrillic or Greek."""
    runs = re.findall(rb"[\x80-\xff]+", content)[:2000]
    words = [run for run in runs if len(run) >= 3]
    if 2 * sum(map(len, words)) <= sum(map(len, runs)):
        return WESTERN

    def likeness(page: str) -> float:
        decoded = [word.decode(page, "replace") for word in words]
        regular = [w for w in decoded if w.isalpha() and (w.istitle() or w.islower() or w.isupper())]
        return sum(letter in _COMMON[page] for letter in "".join(regular).lower()) / sum(map(len, words))

    best = max(_COMMON, key=likeness)
    return best if likeness(best) >= 0.5 else WESTERN
