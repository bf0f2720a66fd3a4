"""The atlas: a folder with a brief for every economy, and a map and a table that lead to them."""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from xchoke._analysis.results.groups import Members, usual_groups
from xchoke._files.exports import csv_bytes, in_ascii
from xchoke._files.workbooks import workbook_bytes
from xchoke._present.briefing import Briefing
from xchoke._present.prices import TRIFLE
from xchoke._present.wording import as_percent, subject_of
from xchoke._present.workbook import about, with_subject
from xchoke._report.atlas_rows import Row, frame_of, row_of, tab_of
from xchoke._report.brief import Brief
from xchoke._report.templates import environment, own_script
from xchoke._util.progress import writing_bar
from xchoke._version import __version__
from xchoke._world.caveats import caveats, credits_for, grades_note, left_open_note
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of, source_of

INDEX, _CSV, _WORKBOOK = "index.html", "economies.csv", "economies.xlsx"
# Windows takes these for devices, whatever follows the dot.
_DEVICES = ("con", "prn", "aux", "nul", *(f"{port}{n}" for port in ("com", "lpt") for n in range(10)))
_LONGEST_STEM = 40
_UNCONVERGED = "A solve did not converge. Do not rely on this atlas."


def _page_names(labels: Iterable[str]) -> Iterator[str]:
    """Fit for any system and for a link, and distinct even where case is ignored."""
    taken = {"index", *_DEVICES}
    for label in labels:
        stem = "_".join(re.findall("[A-Za-z0-9]+", in_ascii(label)))[:_LONGEST_STEM] or "economy"
        tries = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
        taken.add((free := next(each for each in tries if each.lower() not in taken)).lower())
        yield f"{free}.html"


def _index(briefing: Briefing, economies: list[Row], groups: list[Row]) -> str:
    from xchoke._report.atlas_map import chart_of, paint_of

    result, world = briefing.result, groups[0]
    ranked = sorted(economies, key=lambda row: -row.first.share)
    page = environment("xchoke._report").get_template("atlas.html")
    return page.render(
        story=briefing.story,
        world=world,
        economies=economies,
        groups=groups,
        ranked=ranked,
        losers=[row for row in ranked if row.first.share > TRIFLE],
        gainers=[row for row in ranked[::-1] if row.first.share < -TRIFLE],
        level=briefing.range and as_percent(briefing.range.level),
        likely=briefing.range_in_words,
        chart=chart_of(result),
        paints={key: paint_of([row.figures[key].share for row in economies]) for key in world.figures},
        warning=_UNCONVERGED * (not briefing.converged),
        left_open=left_open_note(result, advice=False),
        grades=grades_note(result),
        source=source_of(result),
        caveats=caveats(briefing.world, result),
        credits=credits_for(source_of(result)),
        version=__version__,
        csv=_CSV,
        workbook=_WORKBOOK,
        **own_script("sorting.js", "atlas.js"),
    )


def _csv(briefing: Briefing, economies: list[Row]) -> bytes:
    rows = with_subject(frame_of(economies), briefing.result)
    level = {"range_probability": briefing.range.level} if briefing.range else {}
    return csv_bytes(rows.assign(money_unit=briefing.story.units, **level, converged=briefing.converged))


def _workbook(briefing: Briefing, economies: list[Row], groups: list[Row]) -> bytes:
    story, ranges = briefing.story, briefing.range
    notes = {
        "Warning": _UNCONVERGED * (not briefing.converged),
        "Finding": story.finding()[0],
        "Dates": story.dates,
        "Signs": "A loss is above zero, and a gain below.",
        "Money": f"In {story.dollars}.",
        "Low end, high end": f"Of the range with {as_percent(ranges.level)} probability." if ranges else "",
    } | dict(about(briefing.result))
    notes |= {f"{row.name} is summed without": ", ".join(row.whom.missing) for row in groups}
    tabs = [tab_of("Every economy", "Economy", economies, story.units), tab_of("Groups", "Group", groups, story.units)]
    return workbook_bytes([note for note in notes.items() if note[1]], tabs, subject_of(briefing.result))


def atlas_files(briefing: Briefing) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content, from the world's briefing. The index comes last, so that its links all work."""
    briefing.solve_for_all()
    named = zip(labels_of(briefing.world, "country"), display_names(briefing.world, "country"), strict=True)
    alone = [Members(label, name, [label], []) for label, name in named]
    everyone, rows = [*alone, briefing.whom, *usual_groups(briefing.world)], []
    with writing_bar(len(everyone), briefing.progress) as bar:
        for whom, page in zip(everyone, _page_names(each.label for each in everyone), strict=True):
            own = briefing.about(whom)
            rows.append(row_of(own, page))
            yield page, Brief(own, home=INDEX).html.encode()
            bar.update()
    economies, groups = rows[: len(alone)], rows[len(alone) :]
    yield _CSV, _csv(briefing, economies)
    yield _WORKBOOK, _workbook(briefing, economies, groups)
    yield INDEX, _index(briefing, economies, groups).encode()
