"""Every released signature, default and flag still holds. Additions are free, if no call has to change for them."""

import json

import pytest

from tests.conftest import ROOT
from tests.public_surface import command_flags, python_names

SNAPSHOTS = sorted((ROOT / "tests" / "data" / "public_surface").glob("*.json"))


def positional(parameters):
    return [each for each in parameters if each["kind"].startswith("POSITIONAL")]


def broken_calls(before, now):
    if positional(now)[: len(positional(before))] != positional(before):
        yield "the positional parameters changed"
    yield from (f"{each['name']} changed" for each in before if each not in now)
    added = (each for each in now if each not in before and not each["kind"].startswith("VAR"))
    yield from (f"{each['name']} is required" for each in added if "default" not in each)


def breaks(released, current):
    for name, before in released.items():
        if (now := current.get(name)) is None:
            yield f"{name} is gone"
        elif "parameters" in before:
            yield from (f"{name}: {why}" for why in broken_calls(before["parameters"], now.get("parameters", [])))
        elif "bases" in before:
            yield from (f"{name} is no {base}" for base in before["bases"] if base not in now["bases"])
        elif before != now:
            yield f"{name} changed"
    for name, now in current.items():
        if name not in released and now.get("required") and name.rpartition(" ")[0] in released:
            yield f"{name} is required"


@pytest.mark.parametrize("snapshot", SNAPSHOTS, ids=lambda path: path.stem)
def test_nothing_released_has_changed(snapshot):
    assert list(breaks(json.loads(snapshot.read_text()), python_names() | command_flags())) == []


def test_the_comparison_sees_each_kind_of_break():
    a, b = ({"name": name, "kind": "POSITIONAL_OR_KEYWORD", "default": "1"} for name in "ab")
    released = {"f": {"parameters": [a]}, "x run": {}, "x run --top": {"default": "10"}, "E": {"bases": ["ValueError"]}}
    assert not list(breaks(released, released | {"f": {"parameters": [a, b]}, "g": {}}))
    for change in (
        {"f": {"parameters": [b, a]}},
        {"f": {"parameters": [a | {"default": "2"}]}},
        {"f": {"parameters": [a, {"name": "c", "kind": "KEYWORD_ONLY"}]}},
        {"f": None},
        {"x run --top": {"default": "5"}},
        {"x run --new": {"required": True}},
        {"E": {"bases": []}},
    ):
        assert list(breaks(released, released | change)), change
