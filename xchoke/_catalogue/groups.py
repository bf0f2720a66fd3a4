"""Named groups of countries: unions, clubs, and the continents that publishers pool by."""

from functools import cache
from typing import NamedTuple

from xchoke._util.shipped import shipped_csv


class Group(NamedTuple):
    code: str
    name: str
    other_names: tuple[str, ...]
    members: tuple[str, ...]  # ISO 3166 alpha-3
    region: str  # of the paper's geography, for a table that pools by this group; empty if it spans too many
    remainder: bool  # a publisher's "rest of", which no one asks for as a group


@cache
def groups() -> dict[str, Group]:
    countries = shipped_csv("economies.csv")
    found: dict[str, Group] = {}
    in_region = {f"@{region}": list(codes) for region, codes in countries.groupby("region")["economy"]}
    for row in shipped_csv("groups.csv").fillna("").itertuples():
        codes: list[str] = []
        for word in row.members.split():
            if word.startswith("-"):
                codes.remove(word[1:])
            else:
                codes += found[word].members if word in found else in_region.get(word, [word])
        members = tuple(code for code in dict.fromkeys(codes) if len(code) == 3 and code != "ROW")
        other_names = tuple(filter(None, row.other_names.split(";")))
        found[row.group] = Group(row.group, row.name, other_names, members, row.region, bool(row.remainder))
    return found
