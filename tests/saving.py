"""Rows of cells, saved in the ways that people save them."""

import csv
import io

import openpyxl

WAYS = {
    "clean": {},
    "byte-order mark": {"encoding": "utf-8-sig"},
    "utf-16 tabs": {"encoding": "utf-16", "delimiter": "\t"},
    "utf-16 unmarked": {"encoding": "utf-16-le"},
    "windows-1252": {"encoding": "cp1252", "newline": "\r\n"},
    "old mac lines": {"newline": "\r"},
    "semicolons and decimal commas": {"delimiter": ";", "number": lambda value: repr(value).replace(".", ",")},
    "quoted decimal commas": {"number": lambda value: repr(value).replace(".", ",")},
    "thousands separators": {"number": "{:,.2f}".format},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "title rows": {"above": [["Table 3: flows, current prices"], [], ["Source: made up"]]},
    "blank rows": {"spaced": True},
    "stray spaces": {"text": " {} ".format, "number": " {!r} ".format},
    "no-break spaces": {"text": lambda text: text.replace(" ", "\xa0")},
    "lower case": {"text": str.lower},
    "upper case": {"text": str.upper},
    "xlsx": {"workbook": True},
    "xlsx with a title": {"workbook": True, "above": [["Table 3"], []]},
}


def saved(rows, path, way="clean"):
    how = WAYS[way]
    rows = [spaced for row in rows for spaced in (row, [], [""] * len(row))] if how.get("spaced") else rows
    rows = [*how.get("above", []), *rows]
    if how.get("workbook"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path := path.with_suffix(".xlsx"))
        return path
    text = io.StringIO()
    layout = {"delimiter": how.get("delimiter", ","), "quoting": how.get("quoting", csv.QUOTE_MINIMAL)}
    csv.writer(text, lineterminator=how.get("newline", "\n"), **layout).writerows(
        [how.get("text", str)(cell) if isinstance(cell, str) else how.get("number", repr)(cell) for cell in row]
        for row in rows
    )
    path.write_bytes(text.getvalue().encode(how.get("encoding", "utf-8")))
    return path
