"""Codes of ISIC Rev. 3 and NACE Rev. 1, as the divisions of Rev. 4 that mostly hold the same activities."""

import re
from collections.abc import Iterable
from functools import cache

from xchoke._util.shipped import shipped_csv

_SECTIONS = {
    "A": (1, 2), "B": (5, 5), "C": (10, 14), "D": (15, 37), "E": (40, 41), "F": (45, 45), "G": (50, 52), "H": (55, 55),
    "I": (60, 64), "J": (65, 67), "K": (70, 74), "L": (75, 75), "M": (80, 80), "N": (85, 85), "O": (90, 93),
    "P": (95, 97), "Q": (99, 99),
    # NACE's subsections
    "CA": (10, 12), "CB": (13, 14), "DA": (15, 16), "DB": (17, 18), "DC": (19, 19), "DD": (20, 20), "DE": (21, 22),
    "DF": (23, 23), "DG": (24, 24), "DH": (25, 25), "DI": (26, 26), "DJ": (27, 28), "DK": (29, 29), "DL": (30, 33),
    "DM": (34, 35), "DN": (36, 37),
}  # fmt: skip
# The OECD puts C before every code and an abbreviation after it; EXIOBASE puts I or P, and subdivides after a point.
_NUMBERED = re.compile(r"[A-Q]{0,2}(\d\d)(?:(?:[T_,-][A-Q]{0,2}\d\d)*[T_,-][A-Q]{0,2}(\d\d))?(?:[A-Z]{0,4}|\..+)")
_LETTERED = re.compile(r"([A-Q]{1,2})(?:[T_-]([A-Q]{1,2}))?")


@cache
def rev3() -> dict[int, frozenset[int]]:
    rows = shipped_csv("isic_rev3.csv").itertuples()
    return {row.division: frozenset(map(int, str(row.rev4_divisions).split())) for row in rows}


def rev3_divisions(code: str) -> frozenset[int]:
    """In Rev. 3's own numbers; empty if it is no such code."""
    text = code.strip().upper().removeprefix("CPA_")
    if (lettered := _LETTERED.fullmatch(text)) and {lettered[1], lettered[2] or lettered[1]} <= _SECTIONS.keys():
        first, last = _SECTIONS[lettered[1]][0], _SECTIONS[lettered[2] or lettered[1]][1]
    elif (numbered := _NUMBERED.fullmatch(text)) and {int(each) for each in numbered.groups() if each} <= rev3().keys():
        first, last = int(numbered[1]), int(numbered[2] or numbered[1])
    else:
        return frozenset()
    return frozenset(rev3().keys() & range(first, last + 1))


def rev4_divisions_of_rev3(divisions: Iterable[int]) -> frozenset[int]:
    return frozenset().union(*(rev3()[division] for division in divisions))


@cache
def _names() -> dict[frozenset[int], str]:
    rows = [*shipped_csv("isic_rev3.csv").itertuples()]
    singles = {frozenset([row.division]): row.name for row in rows}
    groups = shipped_csv("sector_names.csv").query("classification == 'wiod35'").itertuples()
    return singles | {rev3_divisions(row.rev3): row.name for row in groups}


def rev3_name(code: str) -> str:
    return _names().get(rev3_divisions(code), code)
