"""What sets Eurostat's FIGARO tables apart within the matrix layout."""

import numpy as np

from xchoke._files.sheets import Sheet

UNITS = "million EUR"
FINAL_DEMAND = ("P3_S13", "P3_S14", "P3_S15", "P51G", "P5M")
CLOSING_PREFIX = "W2_"
_VALUE_ADDED = ("W2_D1", "W2_D29X39", "W2_B2A3G")


def value_added(sheet: Sheet, closing: dict[str, np.ndarray]) -> np.ndarray:
    """Wages, other net taxes on production, and operating surplus."""
    if missing := [label for label in _VALUE_ADDED if label not in closing]:
        raise sheet.error(f"there is no {missing[0]} row, a part of value added. Is the file truncated?")
    return np.sum([closing[label] for label in _VALUE_ADDED], axis=0)
