"""A story's tables as rows of text, for the brief and the explorer alike."""

from typing import NamedTuple

from xchoke._present.story import Story
from xchoke._present.wording import as_percent, day_in_words, sentence_case

_SLIVER = 0.002  # of the longest bar


class Bar(NamedTuple):
    name: str
    value: float
    texts: tuple[str, ...]
    pinned: float | None = None
    pinned_text: str = ""
    strong: bool = False


def lost_or_gained(story: Story, money: float) -> str:
    """Under a heading that speaks of losses."""
    return story.amount(money) if money >= 0 else f"gain of {story.amount(-money)}"


def _bar(story: Story, name: str, money: float, more: tuple[str, ...], pinned: dict[str, float] | None) -> Bar:
    before = None if pinned is None else pinned.get(name, 0.0)
    earlier = "" if before is None else lost_or_gained(story, before)
    return Bar(name, money, (lost_or_gained(story, money), *more), before, earlier)


def industry_bars(story: Story, top: int, pinned: Story | None = None) -> list[Bar]:
    before = {each.name: each.money for each in pinned.industries(pinned.own.sizes["sector"])} if pinned else None
    return [_bar(story, each.name, each.money, (as_percent(each.share, 2),), before) for each in story.industries(top)]


def income_bars(story: Story, pinned: Story | None = None) -> list[Bar]:
    """The causes of the change in real income, which sum to it. A gain is negative."""
    before = pinned.income_parts if pinned else None
    sizes = {name: max(abs(money), abs(before[name]) if before else 0) for name, money in story.income_parts.items()}
    told = [name for name, size in sizes.items() if size > _SLIVER * max(sizes.values())]
    return [_bar(story, name, story.income_parts[name], (), before) for name in told]


def shortage_note(story: Story, shown: int) -> str:
    count = len(story.all_shortages)
    return f"The first and the largest of {count:,} shortages." * (count > shown)


def shortage_rows(story: Story, top: int) -> list[tuple[str, ...]]:
    several = len(story.whom.countries) > 1
    return [
        (
            sentence_case(day_in_words(row)),
            row["input"] + f", in {row['economy']}" * several,
            row["first_buyer"],
            as_percent(row["peak_shortfall"], 2),
        )
        for _, row in story.shortages(top).iterrows()
    ]
