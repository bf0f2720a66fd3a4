"""The names that people call chokepoints by."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from xchoke._catalogue.names import Spellings, plain
from xchoke._util.shipped import shipped_csv

_KINDS = r"(?:straits?|canal|channel|corridor|passage)"
_KIND_WORDS = re.compile(rf"^(?:the )?(?:{_KINDS} of )?| {_KINDS}$")


def gate_stem(name: object) -> str:
    """The same for "Strait of Dover", "the Dover Straits" and "dover"."""
    return plain(_KIND_WORDS.sub("", re.sub(r"[\s_-]+", " ", str(name)).strip().casefold()))


@cache
def _other_names() -> dict[str, list[str]]:
    return {row.chokepoint: row.other_names.split(";") for row in shipped_csv("chokepoint_names.csv").itertuples()}


def gate_spellings(labels: Sequence[str], names: Sequence[str], *, other_names: bool = True) -> Spellings:
    """Every way to name each gate, mapped to its label. Another name yields to a gate that really has it."""
    spellings = {label: label for label in labels}
    spellings |= {name: label for name, label in zip(names, labels, strict=True) if name not in spellings}
    owners = Counter(stem for stem, _ in {(gate_stem(name), label) for name, label in spellings.items()})
    # A gate that joins two others comes first, so that they take their own other names from it.
    for label in sorted(labels, key=lambda label: label != "taiwan_luzon") if other_names else ():
        spellings |= {name: label for name in _other_names().get(label, ()) if gate_stem(name) not in owners}
    return Spellings(spellings, key=gate_stem)


@cache
def joint_scenarios() -> dict[str, tuple[str, list[str]]]:
    """Each joint scenario's full name and gates."""
    return {row.scenario: (row.name, row.chokepoints.split()) for row in shipped_csv("scenarios.csv").itertuples()}
