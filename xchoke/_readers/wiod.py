"""The World Input-Output Database, 2016 release: four header rows and four label columns."""

import numpy as np

from xchoke._files.sheets import Sheet
from xchoke._readers.assembly import RawTable, check_unique, node_key
from xchoke._readers.cells import into_block, read_numbers
from xchoke._util.limits import check_industries

_FINAL_DEMAND = {"CONS_H", "CONS_NP", "CONS_G", "GFCF", "INVEN"}
_TOTALS = "TOT"
_LABELS = 4


def header_position(sheet: Sheet) -> int | None:
    """Where the row of column codes stands, if this is a WIOD table."""
    for position, row in enumerate(sheet.rows[:12]):
        if "cons_h" in str(row.content).casefold() and "cons_h" in [str(c).strip().casefold() for c in row.cells()]:
            return position
    return None


def read_wiod(sheet: Sheet, position: int, year: int | None) -> RawTable:
    if len(sheet.rows) <= position + _LABELS:
        raise sheet.error("the file is truncated: nothing follows the header.")
    codes, regions = (
        [sheet.label(cell) for cell in sheet.rows[position + offset].cut(_LABELS)[1].cells()] for offset in (0, 2)
    )
    check_industries(sheet.name, len(codes))
    columns = list(zip(regions + [""] * len(codes), codes, strict=False))
    body = [row.cut(_LABELS) for row in sheet.rows[position + _LABELS :]]
    rows = [((sheet.label(head[2]), sheet.label(head[0])), rest) for head, rest in body if not rest.blank]
    numbers = read_numbers(sheet, [("_".join(node), rest) for node, rest in rows], list(map("_".join, columns)))
    if len(short := np.flatnonzero(np.isnan(numbers[:, max(i for i, code in enumerate(codes) if code)]))):
        node, row = rows[short[0]]
        raise sheet.error(f"row {'_'.join(node)} stops early. Is the file truncated?", row.line)

    closing = {code.upper(): index for index, ((region, code), _) in enumerate(rows) if region.upper() in (_TOTALS, "")}
    if "VA" not in closing:
        raise sheet.error("there is no VA row of value added. Is the file truncated?")
    down = [index for index in range(len(rows)) if index not in closing.values()]
    demand = [index for index, code in enumerate(codes) if code.upper() in _FINAL_DEMAND]
    across = [
        index
        for index, (region, code) in enumerate(columns)
        if code.upper() not in (*_FINAL_DEMAND, "GO", "") and region.upper() != _TOTALS
    ]
    sellers, buyers = [rows[index][0] for index in down], [columns[index] for index in across]
    check_unique(sheet.name, "column", buyers)
    value_added = dict(zip(map(node_key, buyers), numbers[closing["VA"], across], strict=True))
    totals = [index for index, code in enumerate(codes) if code.upper() == "GO"]
    return RawTable(
        source=f"{sheet.name} (WIOD 2016)",
        units="million USD",
        sellers=sellers,
        buyers=buyers,
        output=numbers[down, totals[0]] if totals else None,
        final_demand=numbers[np.ix_(down, demand)].sum(1),
        value_added=np.array([value_added.get(node_key(seller), 0.0) for seller in sellers]),
        year=year,
        flows=into_block(numbers, down, across),
    )
