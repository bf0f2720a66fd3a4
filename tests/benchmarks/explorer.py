"""How long the explorer's map takes to follow a change on `world2024`, against that view's one `impact`.

python -m tests.benchmarks.explorer
"""

import asyncio
import time

import xchoke
from tests.benchmarks.measuring import row
from xchoke._explorer.answers import Answers
from xchoke._explorer.page import Page

# Each change is made as soon as the last one's map is painted, while its story and lanes are still being worked out.
CHANGES = (
    {},
    {"oil_release": 2.0},
    {"until": "2027-06-30"},
    {"event": ""},
    {"gates": ["suez"]},
    {"duration": "1 week"},
    {"blockades": ["TWN"]},
)


async def main():
    answers = Answers(xchoke.datasets.world2024())
    page, painted = Page(answers), asyncio.Event()
    draw, first = page._draw, asyncio.ensure_future(page.update())
    page._draw = lambda shown: draw(shown) or painted.set()
    found = []
    for change in CHANGES:
        start = time.perf_counter()
        painted.clear()
        for name, value in change.items():
            page.controls.widgets[name].value = value
        await painted.wait()
        found.append((change, page._shown, time.perf_counter() - start))
    await first
    while page._working:
        await asyncio.sleep(0.05)
    row("change", "s to the map", "s for its impact", "ratio", "MB kept")
    for change, shown, seconds in found:
        start = time.perf_counter()
        answers.world.choke.impact(shown.view.closure, **shown.view.options, progress=False)
        alone = time.perf_counter() - start
        row(change or "the first view", seconds, alone, seconds / alone, shown.answer.nbytes / 1e6)


if __name__ == "__main__":
    asyncio.run(main())
