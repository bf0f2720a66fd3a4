"""Which of a table's closing rows are value added, by the names that publishers give them."""

from collections.abc import Sequence

from xchoke._catalogue.names import squash

_WHOLE = ("va", "valu", "valueadded", "valueaddedatbasicprices", "r64", "va+taxsub")
# EXIOBASE's, then Eora's and GLORIA's. Taxes on products are no part of it.
_PARTS = (
    *("othernettaxesonproduction", "compensationofemployees", "operatingsurplus"),
    *("taxesonproduction", "subsidiesonproduction", "netoperatingsurplus", "netmixedincome", "consumptionoffixed"),
)


def value_added_rows(names: Sequence[str]) -> list[int]:
    """The one row that is all of it, or else the rows of its parts."""
    squashed = list(map(squash, names))
    whole = [at for at, name in enumerate(squashed) if name in _WHOLE]
    return whole[:1] or [at for at, name in enumerate(squashed) if name.startswith(_PARTS)]
