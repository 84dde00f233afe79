"""Time zones as people name them."""

import re
import zoneinfo

# Hours east of UTC. Left out are those that mean several things: EST, CST, PST, IST, BST, AST and more.
_HOURS = {
    **dict.fromkeys(["utc", "ut", "gmt", "z", "zulu", "wet"], 0),
    **dict.fromkeys(["cet", "mez", "wat"], 1),
    **dict.fromkeys(["cest", "mesz", "eet", "sast"], 2),
    **dict.fromkeys(["eest", "eat"], 3),
    **dict.fromkeys(["hkt", "sgt", "pht", "bjt", "awst"], 8),
    **dict.fromkeys(["jst", "kst"], 9),
    **{"acst": 9.5, "aest": 10, "chst": 10, "acdt": 10.5, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"edt": -4, "mdt": -6, "pdt": -7, "akdt": -8, "akst": -9, "hst": -10},
}
_OFFSET = r"([-+−]) ?(\d\d?)(?::?([0-5]\d)|\.(5))?"
_PLACE = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+"
_UNCLEAR = re.compile(
    r"local|lokal|ortszeit|lt|[ecmp]t|msk|(?!fir|la|fc|be|te|hi|li|di|mo|po)[a-z]{1,3}[sd]t"
)
_NO_ZONE = re.compile(
    r"[YMDHSTZ]+|ISO|UNIX|POSIX|EPOCH|DATE|TIME|YEAR|MONTH|DAYS?|HOURS?|HRS?|YR|MIN|SEC|AM|PM|NA|AD|CE"
)


def zone_minutes(name: str) -> int | None:
    """Minutes east of UTC for `JST`, `UTC+9` or `+09:00`; None for any other text."""
    name = name.strip().lower()
    if name in _HOURS:
        return round(60 * _HOURS[name])
    match = re.fullmatch(rf"(?:utc|gmt)? ?{_OFFSET}", name)
    if not match or int(match[2]) > 14:
        return None
    return (1 if match[1] == "+" else -1) * (60 * int(match[2]) + (30 if match[4] else int(match[3] or 0)))


def is_zone(name: str) -> bool:
    """Whether this is a fixed zone, or a place such as Asia/Tokyo, whose clocks may change."""
    return zone_minutes(name) is not None or ("/" in name and name in zoneinfo.available_timezones())


def zone_in(header: str) -> str | None:
    """The part of a time column's header that names a zone, known or not."""
    if found := re.search(rf"(?i:utc|gmt) ?{_OFFSET}|{_PLACE}|(?<=[(\[ ]){_OFFSET}(?=[)\]])", header):
        return found[0]
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", header)
    words += re.findall(r"(?i)^(?:date|time|hour)+([a-z]{3,5})$", header)
    bracketed = re.findall(r"[(\[] *([A-Z]{2,5}) *[)\]]", header)
    candidates = [
        *(word for word in words if word.lower() in _HOURS),
        *(word for word in words if _UNCLEAR.fullmatch(word.lower())),
        *(word for word in bracketed if not _NO_ZONE.fullmatch(word)),
    ]
    return next(iter(candidates), None)
