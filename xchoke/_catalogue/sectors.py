"""Sector codes of ISIC Rev. 4 and NACE Rev. 2, in the spellings that publishers use."""

import re
from functools import cache

from xchoke._util.shipped import shipped_csv

_FIRST_DIVISION = dict(
    zip(
        "ABCDEFGHIJKLMNOPQRSTU",
        (1, 5, 10, 35, 36, 41, 45, 49, 55, 58, 64, 68, 69, 77, 84, 85, 86, 90, 94, 97, 99),
        strict=True,
    )
)
_LAST_DIVISION = dict(zip(_FIRST_DIVISION, [first - 1 for first in (*_FIRST_DIVISION.values(), 100)][1:], strict=True))
UNUSED = {4, 34, 40, 44, 48, 54, 57, 67, 76, 83, 89}
_LAST_GOODS_DIVISION = 33

_NUMBERED = re.compile(r"([A-U]?)(\d\d)\d{0,2}[A-C]?(?:(?:[T_-][A-U]?\d\d)*[T_-][A-U]?(\d\d)\d{0,2})?")
_LETTERED = re.compile(r"([A-U])(?:[T_-]([A-U]))?")


def divisions(code: str) -> frozenset[int]:
    """The two-digit divisions that a code covers; empty if it is not such a code."""
    text = code.strip().upper().removeprefix("CPA_")
    if lettered := _LETTERED.fullmatch(text):
        first, last = _FIRST_DIVISION[lettered[1]], _LAST_DIVISION[lettered[2] or lettered[1]]
    elif numbered := _NUMBERED.fullmatch(text):
        section, first, last = numbered[1], int(numbered[2]), int(numbered[3] or numbered[2])
        # Older OECD tables put a D, or nothing, before every division.
        if section not in "D" and not _FIRST_DIVISION[section] <= first <= _LAST_DIVISION[section]:
            return frozenset()
    else:
        return frozenset()
    return frozenset(range(max(first, 1), last + 1)) - UNUSED


def are_goods(covered: frozenset[int]) -> bool:
    """Agriculture, mining and manufacturing make goods that travel by sea."""
    return min(covered) <= _LAST_GOODS_DIVISION


def tidy_sector(code: str) -> str:
    return code.upper() if divisions(code) else code


@cache
def _names() -> tuple[dict[str, str], dict[frozenset[int], str]]:
    by_code = dict(shipped_csv("sectors.csv").itertuples(index=False))
    # Later rows are the whole divisions, so they win over parts such as C24A.
    return by_code, {divisions(code): name for code, name in by_code.items()}


def sector_name(code: str) -> str:
    by_code, by_divisions = _names()
    return by_code.get(code) or by_divisions.get(divisions(code), code)
