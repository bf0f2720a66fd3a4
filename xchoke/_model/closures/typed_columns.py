"""Which column of a typed path holds what: by its heading or, without headings, by its cells."""

import re
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from xchoke._catalogue.gates import gate_spellings, joint_scenarios
from xchoke._catalogue.names import Spellings, find, listed, squash
from xchoke._files.dates import looks_like_date
from xchoke._files.sheets import Row, Sheet
from xchoke._geography.ports.blockade import as_blockade
from xchoke._geography.ports.sea_routes import shipped_gates
from xchoke._util.cautions import caution

EXAMPLE = "a row for each date, with the share of traffic stopped beside it, as in 2026-03,50%"
NUMBER = re.compile(r"[+\-−]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?\s*(%|per ?cent)?", re.IGNORECASE)
_PERCENT = re.compile(r"%|\bper ?cent(age)?\b|(?<![a-z])pct\b", re.IGNORECASE)
_STOPPED = r"severit(y|ies)|closure|closed|stopped|blocked|disrupt\w*|lost|loss|cut|fall|drop|reduction|intensity"
_FILLERS = rf"\(.*?\)|\[.*?\]|\b({_STOPPED}|share|of|in|traffic)\b"
_NOT_STOPPED = r"open\w*|traffic|passing|transits?|ships|vessels|flows?|throughput|remaining|left|capacity|prices?|oil"
_UNIT = re.compile(r"|-|%|per ?cent|share|\(.*\)|\[.*\]", re.IGNORECASE)
_UNSPLIT = re.compile(r"\d{4}.*[\s;,|]\d*\.?\d+\s*%?$")  # a date and a severity with the wrong separator
_YEAR = re.compile(r"(19|20)\d\d(\.0)?")
_HEADINGS = {
    "end": r"(end|ends|to|until|till|through|last|finish)(date|day|month)?|date(to|end)",
    "length": r"length|duration|(length|duration)?(in)?\(?(days|weeks|months)\)?",
    "gate": r"(gate|chokepoint|strait|canal|passage)(name)?",
    "year": r"year",
    "note": r"notes?|comments?|remarks?|sources?|basis|id|index|no\.?|#|unnamed:\d+",
}
_PORTWATCH = {"ntotal", "ntanker", "ncargo", "portid"}

Rows = list[tuple[int, list[object]]]  # with their lines, and all as long


class Columns(NamedTuple):
    rows: Rows
    headings: list[str]
    roles: dict[str, int]  # start, and any of end, length, gate and year
    severities: dict[int, str | None]  # with the gate that the heading names, if it does

    def is_percent(self, column: int) -> bool:
        return bool(_PERCENT.search(self.headings[column]))


@cache
def _spellings() -> Spellings:
    names = {code: gate.name for code, gate in shipped_gates().items()}
    names |= {code: name for code, (name, _) in joint_scenarios().items()}
    return gate_spellings(list(names), list(names.values()))


def known_gate(name: str) -> str | None:
    return find(name, _spellings()) or (name if as_blockade(name) else None)


def _is_number(cell: object) -> bool:
    return bool(NUMBER.fullmatch(str(cell).strip()))


def _is_data(row: Row) -> bool:
    """A title may hold a date, but has no figure beside it. A year may stand in a column of its own."""
    cells = row.cells()
    dated = [at for at, cell in enumerate(cells) if looks_like_date(cell) or _YEAR.fullmatch(str(cell).strip())]
    return any(_is_number(cell) and dated not in ([], [at]) for at, cell in enumerate(cells))


def _is_like(row: Row, below: Row) -> bool:
    pairs = list(zip(row.cells(), below.cells(), strict=False))
    return len(pairs) > 1 and any(all(map(kind, pair)) for pair in pairs for kind in (looks_like_date, _is_number))


def _first_row(sheet: Sheet) -> int:
    if any(_PORTWATCH & {squash(sheet.glance(cell)) for cell in row.cells()} for row in sheet.rows[:50]):
        raise sheet.error(
            "this is a PortWatch download, which counts ships. Give it to xchoke timeline with --baseline, the "
            "period of normal traffic, or in Python to xchoke.read_portwatch."
        )
    if (first := next((at for at, row in enumerate(sheet.rows) if _is_data(row)), None)) is None:
        raise sheet.error(f"found no date with a severity beside it. A path has {EXAMPLE}.")
    # A row with a slip in it must not pass for a title.
    while first and _is_like(sheet.rows[first - 1], sheet.rows[first]):
        first -= 1
    return first


def _headings(sheet: Sheet, first: int) -> list[str]:
    """Empty if there are none. A title fills only the first column."""
    margin = next(at for at, cell in enumerate(sheet.rows[first].cells()) if str(cell).strip())
    above = [texts for row in sheet.rows[:first] if any((texts := list(map(sheet.glance, row.cells())))[margin + 1 :])]
    if len(above) > 1 and all(_UNIT.fullmatch(text) for text in above[-1]):
        pairs = zip_longest(*above[-2:], fillvalue="")
        return [heading + " (%)" * bool(_PERCENT.search(unit)) for heading, unit in pairs]
    return above[-1] if above else []


def _is_remark(sheet: Sheet, row: Row) -> bool:
    first, *others = [text for cell in row.cells() if (text := sheet.glance(cell))] or [""]
    is_footnote = first.endswith(":") or re.fullmatch(_HEADINGS["note"], squash(first))
    is_row = looks_like_date(first) or _is_number(first) or _UNSPLIT.search(first)
    return not is_row and bool(is_footnote or not others)


def _rows(sheet: Sheet, first: int, width: int) -> Rows:
    rows = [(row.line, list(row.cells())) for row in sheet.rows[first:] if not _is_remark(sheet, row)]
    if not rows:
        raise sheet.error(f"found no date with a severity beside it. A path has {EXAMPLE}.")
    width = width or max(len(cells) for _, cells in rows)
    for line, cells in rows:
        if any(map(sheet.glance, cells[width:])):
            raise sheet.error(f"{len(cells)} cells under {width} headings. Write 0,5 as 0.5, or in quotes.", line)
    return [(line, (cells + [""] * width)[:width]) for line, cells in rows]


def _has_word(heading: str, words: str) -> bool:
    return bool(re.search(rf"(?<![a-z])({words})(?![a-z])", heading, re.IGNORECASE))


def _named_gate(heading: str) -> str:
    """What is left of "Suez severity (%)" without the words for a severity."""
    bare = _PERCENT.sub("", heading if as_blockade(heading) else heading.replace("_", " "))
    return re.sub(_FILLERS, " ", bare, flags=re.IGNORECASE).strip(" -:,")


def _severities(sheet: Sheet, figures: dict[int, str], has_gate: bool) -> dict[int, str | None]:
    """`figures` are the headings of the columns of numbers that have no other role."""
    plain = [at for at, heading in figures.items() if _has_word(heading, _STOPPED)]
    names = {at: _named_gate(each) for at, each in figures.items() if at in plain or not _has_word(each, _NOT_STOPPED)}
    if not names:
        what = f"{listed(map(repr, figures.values()))} is no severity" if figures else "found no column of severities"
        raise sheet.error(f"{what}. Give the share of traffic that is stopped, under the heading 'severity'.")
    gates = {at: known_gate(figures[at]) or known_gate(name) for at, name in names.items()}
    places = [at for at in names if figures[at]] or list(names)
    places = places if any(gates.values()) else plain or places
    # Among several, a name that is not known may be a gate of the table's own. If not, the model says so.
    found = {at: gates[at] or (names[at] if len(places) > 1 else None) for at in places}
    if len(found) > 1 and (has_gate or not all(found.values())):
        raise sheet.error(
            "several columns could be the severity. Head one 'severity', or each with the name of its gate. "
            "Between commas, write 0,5 as 0.5."
        )
    if unread := [repr(heading) for at, heading in figures.items() if heading and at not in found]:
        caution(f"{sheet.name}: the figures under {listed(unread)} were not read.")
    return found


def _role(heading: str, cells: list[object], has_start: bool) -> str | None:
    if named := next((role for role, form in _HEADINGS.items() if re.fullmatch(form, squash(heading))), ""):
        return named
    if not has_start and (squash(heading) == "month" or any(map(looks_like_date, cells))):
        return "start"
    if cells and all(map(looks_like_date, cells)):
        return "start" if heading else "end"
    if cells and all(known_gate(str(cell)) for cell in cells) and not heading:
        return "gate"
    is_severity = known_gate(heading) or (_has_word(heading, _STOPPED) and not _named_gate(heading))
    return "figures" if is_severity or 2 * sum(map(_is_number, cells)) >= max(len(cells), 1) else None


def columns_of(sheet: Sheet) -> Columns:
    headings = _headings(sheet, first := _first_row(sheet))
    rows = _rows(sheet, first, len(headings))
    headings, roles, figures = headings or [""] * len(rows[0][1]), dict[str, int](), dict[int, str]()
    for at, heading in enumerate(headings):
        role = _role(heading, [cells[at] for _, cells in rows if sheet.glance(cells[at])], "start" in roles)
        if role == "figures":
            figures[at] = heading
        elif role not in (None, "note") and roles.setdefault(str(role), at) != at:
            both = f"{headings[roles[str(role)]]!r} and {heading!r}"
            raise sheet.error(f"both {both} could be a row's {role}. Head them 'start', 'end' or 'note'.")
    if "start" not in roles:
        raise sheet.error(f"found no column of dates. A path has {EXAMPLE}.")
    return Columns(rows, headings, roles, _severities(sheet, figures, "gate" in roles))
