"""What users call gates and joint scenarios, and values that they give by gate."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from xchoke._catalogue.gates import gate_spellings, joint_scenarios
from xchoke._catalogue.names import find, listed, match
from xchoke._geography.ports.blockade import Blockade, as_blockade
from xchoke._geography.ports.sea_routes import CORRIDOR, CORRIDOR_GATES, further_gates, shipped_gates
from xchoke._model.options.values import SHARE, numeric, sector_axis
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of, spellings_of
from xchoke.errors import ParameterError

EVERY_GATE = "all"
NOTHING = "none"


class GateNames:
    """Resolves what users call gates and scenarios against the chokepoints of a world or result."""

    def __init__(self, labelled: xr.Dataset | xr.DataArray) -> None:
        self.gates = labels_of(labelled, "chokepoint")
        self.full = dict(zip(self.gates, display_names(labelled, "chokepoint"), strict=True))
        self.joint = {code: gates for code, (_, gates) in joint_scenarios().items() if code not in self.gates}
        self.available = {code: gates for code, gates in self.joint.items() if set(gates) <= set(self.gates)}
        self._spellings = spellings_of(labelled, "chokepoint") | {code: code for code in (*self.joint, NOTHING)}

    @property
    def usual(self) -> list[str]:
        """What is closed when no gates are named: the paper's twelve and the user's own, or all of a slice."""
        further = (
            further_gates() if len(self.gates) > len(further_gates()) and further_gates() <= set(self.gates) else ()
        )
        return [gate for gate in self.gates if gate not in further]

    @property
    def distinct(self) -> list[str]:
        """Every gate, without the one that only joins two others."""
        return [gate for gate in self.gates if gate != CORRIDOR or not set(CORRIDOR_GATES) <= set(self.gates)]

    def _match(self, name: str) -> str:
        if (
            name not in self._spellings
            and find(name, self._spellings) is None
            and further_gates().isdisjoint(self.gates)
        ):
            codes = sorted(further_gates())
            if gate := find(name, gate_spellings(codes, [shipped_gates()[code].name for code in codes])):
                raise ParameterError(
                    f"{gate} is not among the chokepoints here. It is one of those of a world routed from port to "
                    "port: use world.choke.with_geography(xchoke.SeaRoutes()), or --routes ports."
                )
        return match(name if name in self.gates else as_blockade(name) or name, self._spellings, "chokepoint")

    def resolve(self, names: str | Blockade | Iterable[str | Blockade]) -> list[str]:
        """Gates, in the order given, from names of gates or scenarios; "a+b" counts as two names."""
        names = [names] if isinstance(names, str | Blockade) else names
        if not isinstance(names, Iterable):
            raise ParameterError(
                f"A closure is a gate, a scenario, a list of them or a dict of intensities, not {names!r}."
            )
        gates: list[str] = []
        for name in names:
            if not isinstance(name, str | Blockade):
                raise ParameterError(f"Expected the name of a chokepoint, not {name!r}.")
            for part in str(name).split("+"):
                label = self._match(part)
                if absent := set(self.joint.get(label, ())) - set(self.gates):
                    raise ParameterError(
                        f"{label} closes {listed(sorted(absent))}, which is not among the chokepoints here."
                    )
                gates += self.joint.get(label, [] if label == NOTHING else [label])
        return list(dict.fromkeys(gates))

    def label(self, closure: str | Blockade | Iterable[str | Blockade]) -> str:
        """The canonical spelling of a scenario that was given without a name."""
        if isinstance(closure, str) and "+" not in closure:
            return self._match(closure)
        return "+".join(self.resolve(closure)) or NOTHING

    def title(self, label: str) -> str:
        if label in self.joint:
            return joint_scenarios()[label][0]
        return "No closure" if label == NOTHING else " + ".join(self.full.get(part, part) for part in label.split("+"))


def by_gate(world: xr.Dataset, shares: Mapping[str, Any] | xr.DataArray, what: str, fill: float) -> xr.DataArray:
    """Shares given by gate or joint scenario, along `gate`. The others take `fill`."""
    names, sectors = GateNames(world), sector_axis(world)
    if isinstance(shares, xr.DataArray):
        if "chokepoint" not in shares.coords:
            raise ParameterError(f"A DataArray of {what} needs a 'chokepoint' coordinate, or pass {{gate: array}}.")
        along = shares if "chokepoint" in shares.dims else shares.expand_dims("chokepoint")
        if len({names.label(str(gate)) for gate in along["chokepoint"].values}) < along.sizes["chokepoint"]:
            raise ParameterError("The closure gives a chokepoint twice.")
        shares = {str(gate): along.isel(chokepoint=at, drop=True) for at, gate in enumerate(along["chokepoint"].values)}
    found: dict[str, xr.DataArray] = {}
    for name, value in shares.items():
        array = numeric(f"The {what} of {name}", value, SHARE, sectors, dim=f"{names.label(name)}_{what}")
        for gate in names.resolve(name):
            if found.setdefault(gate, array) is not array:
                raise ParameterError(f"The closure gives {gate} twice.")
    return stacked([found.get(gate, xr.DataArray(fill)) for gate in names.gates], "gate")


def stacked(arrays: list[xr.DataArray], dim: str) -> xr.DataArray:
    if len({(array.dims, array.shape) for array in arrays}) == 1 and not any(array.coords for array in arrays):
        return xr.DataArray(np.stack([array.values for array in arrays]), dims=(dim, *arrays[0].dims))
    try:
        return xr.concat(xr.broadcast(*xr.align(*arrays, join="exact")), dim, coords="minimal", compat="override")
    except ValueError as cause:
        raise ParameterError(f"The intensities do not share their labels: {cause}") from cause


def severities(world: xr.Dataset, severity: Any) -> xr.DataArray:
    """One value for every gate, or values over `gate`. A gate left out is NaN: it closes as usual, leaking delta."""
    if isinstance(severity, Mapping) or "chokepoint" in getattr(severity, "dims", ()):
        return by_gate(world, severity, "severity", np.nan)
    if hasattr(severity, "to_dict") and not isinstance(severity, xr.DataArray):
        return by_gate(world, severity.to_dict(), "severity", np.nan)
    return numeric("severity", severity, SHARE, sector_axis(world))
