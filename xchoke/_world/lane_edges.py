"""Where a routed world's passages lie on the shipped lanes, which are all that can be drawn."""

from functools import cache

import numpy as np
import xarray as xr

from xchoke._geography.ports.network import crossing, network, ports
from xchoke._geography.ports.sea_routes import crossed_edges, shipped_gates
from xchoke._world.labels import values_of
from xchoke._world.schema import labels_of
from xchoke.errors import GeographyError

# Degrees to either side of a passage. Within them, another release's lanes count as the same.
_BESIDE = 0.5


def _near(lon: float, lat: float, other_lon: float, other_lat: float) -> np.ndarray:
    along = complex((other_lon - lon + 180) % 360 - 180, other_lat - lat)
    middle, across = complex(lon, lat) + along / 2, 1j * _BESIDE * along / abs(along)
    first, second = middle - across, middle + across
    return crossing((first.real, first.imag, second.real, second.imag))


@cache
def _edges_by_ends() -> dict[tuple[float, ...], int]:
    lanes = network()
    ends = np.column_stack([axis[lanes.edges[:, end]] for end in range(2) for axis in (lanes.lon, lanes.lat)])
    return {row: at for at, row in enumerate(map(tuple, ends.tolist()))}


def passage_edges(world: xr.Dataset, closes: np.ndarray) -> list[np.ndarray]:
    """For each passage, the edges that stand for it. `closes` is by (gate, passage).

    That is one edge, unless an earlier release routed the world. Then a shipped gate's passages stand for all that
    cross its lines today, and those of any other gate for the edges beside them.
    """
    if labels_of(world, "port") != list(ports().index):
        raise GeographyError("This world was routed on other lanes. To see them, route it again with SeaRoutes().")
    edges = _edges_by_ends()
    columns = (values_of(world, f"passage_{axis}{end}").tolist() for end in "12" for axis in ("lon", "lat"))
    own = list(zip(*columns, strict=True))
    if all(row in edges for row in own):
        return [np.array([edges[row]]) for row in own]
    today, gates = crossed_edges(shipped_gates()), np.array(labels_of(world, "chokepoint"))
    found = []
    for row, closing in zip(own, closes.T, strict=True):
        shipped = [today[gate] for gate in gates[closing] if gate in today]
        found.append(min(shipped, key=len) if shipped else _near(*row))
    return found
