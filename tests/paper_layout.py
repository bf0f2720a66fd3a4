"""Write a world in the layout of the paper's archive, which is maritime-choke's model cache."""

import json

import numpy as np
from scipy import sparse


def write_model_cache(world, folder):
    countries, sectors = world.sizes["country"], world.sizes["sector"]
    size = countries * sectors
    flows = world.flows.values.reshape(size, size)
    output, spending = world.output.values.ravel(), flows.sum(0)
    per_output = np.divide(1, output, out=np.zeros(size), where=output > 0)
    country_of, sector_of = np.divmod(np.arange(size), sectors)
    (folder / "gamma").mkdir(parents=True)
    meta = {
        "economies": world.country.values.tolist(),
        "sectors": world.sector.values.tolist(),
        "chokepoints": world.chokepoint_name.values.tolist(),
        "reference_year": int(world.year),
    }
    (folder / "meta.json").write_text(json.dumps(meta))
    vectors = {
        "beta": 1 - spending * per_output,
        "x_bench": output,
        "f": world.final_demand.values.ravel(),
        "v": world.value_added.values.ravel() * per_output,
        "country_of": country_of,
        "sector_of": sector_of,
        "iip_mask": world.seaborne.values,
        "E_extended": world.lost_share.values,
    }
    for name, values in vectors.items():
        np.save(folder / f"{name}.npy", values)
    matrices = {"A": flows / np.where(spending > 0, spending, 1), "S_op": np.eye(sectors)[:, sector_of]}
    shipped = (flows > 0) & world.seaborne.values[sector_of, None]
    for gate, lost in enumerate(world.lost_share.values):
        matrices[f"gamma/gamma_{gate:02d}"] = shipped & (lost > 0)[np.ix_(country_of, country_of)]
    for name, matrix in matrices.items():
        sparse.save_npz(folder / f"{name}.npz", sparse.csr_matrix(matrix).astype(float))
    return folder
