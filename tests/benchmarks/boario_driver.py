"""Runs inside BoARIO's own environment: simulates some days on the table in a .npz file, and prints what they took."""

import sys
import time

import numpy as np
import pandas as pd
import pymrio
from boario import event
from boario.extended_models import ARIOPsiModel
from boario.simulation import Simulation


def main(path, days):
    stored = np.load(path)
    nodes = pd.MultiIndex.from_product([stored["countries"], stored["sectors"]], names=["region", "sector"])
    flows = pd.DataFrame(stored["flows"].reshape(len(nodes), -1), nodes, nodes)
    # It takes neither idle industries nor negative demand or value added.
    demand = np.maximum(stored["final_demand"].ravel(), 1.05 * flows.sum(axis=0) - flows.sum(axis=1)).clip(lower=1e-3)
    uses = pd.MultiIndex.from_product([stored["countries"], ["final"]], names=["region", "category"])
    at_home = np.repeat(np.eye(len(uses)), len(stored["sectors"]), axis=0)
    system = pymrio.IOSystem(Z=flows, Y=pd.DataFrame(at_home * demand.to_numpy()[:, None], nodes, uses))
    for name in ("Z", "Y"):
        setattr(system, name, getattr(system, name).sort_index().sort_index(axis=1))
    system.x = pymrio.calc_x(system.Z, system.Y)
    system.A = pymrio.calc_A(system.Z, system.x)
    simulation = Simulation(ARIOPsiModel(system), n_temporal_units_to_sim=days)
    hit = pd.Series(0.5, pd.MultiIndex.from_product([["ARE", "SAU"], ["B06"]], names=nodes.names))
    simulation.add_event(
        event.from_series(hit, event_type="arbitrary", occurrence=1, duration=days - 2, recovery_tau=1)
    )
    start = time.perf_counter()
    simulation.loop()
    assert simulation.current_temporal_unit >= days
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
