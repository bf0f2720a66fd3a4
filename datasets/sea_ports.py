"""The ports of the sea network: the World Port Index's harbours, merged into a few for each economy."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from sea_geometry import DATA, INPUTS, gate_lines, nautical_miles, segments

WEIGHTS = {"Large": 27, "Medium": 9, "Small": 1}
# A very small harbour counts only in choosing the port of an economy that has nothing better.
LEAST_WEIGHT = 0.01
# Harbours further than this from every main port are left out: lakes, rivers and remote islands.
MERGE_NM = 250
# The index's names for economies that economies.csv and economy_names.csv spell otherwise.
OTHER_NAMES = {
    "Saint Vincent and the Grenadines (Windward Islands)": "VCT",
    "Sao Tome and Principe": "STP",
    "Curacao": "CUW",
    "Cote D'Ivoire": "CIV",
    "Reunion": "REU",
    "Congo (Brazzaville)": "COG",
    "Congo (Kinshasa)": "COD",
    "Federated States of Micronesia": "FSM",
    "Saint Helena, Ascension, and Tristan da Cunha": "SHN",
    "U.S. Virgin Islands": "VIR",
    "Falkland Islands (Islas Malvinas)": "FLK",
    "The Gambia": "GMB",
    "The Bahamas": "BHS",
}


def read_harbours(index: pd.DataFrame) -> pd.DataFrame:
    economies = pd.read_csv(DATA / "economies.csv", keep_default_na=False)
    others = pd.read_csv(DATA / "economy_names.csv", keep_default_na=False)
    codes = dict(zip(economies["name"], economies["economy"], strict=True)) | OTHER_NAMES
    codes |= {name: code for code, names in others.to_numpy() for name in names.split(";")}
    harbours = {
        "port": index["Main Port Name"].str.split().str.join(" "),
        "economy": index["Country Code"].map(codes),
        "size": index["Harbor Size"].map(WEIGHTS).fillna(LEAST_WEIGHT),
        "lon": index["Longitude"],
        "lat": index["Latitude"],
    }
    return pd.DataFrame(harbours).dropna(subset="economy")


def merged_sizes(ports: pd.DataFrame, harbours: pd.DataFrame) -> np.ndarray:
    """Each harbour's weight, given to the nearest of `ports` that no gate parts from it."""
    here, there = np.broadcast_arrays(harbours[["lon", "lat"]].to_numpy()[:, None], ports[["lon", "lat"]].to_numpy())
    nm = nautical_miles(here, there)
    nm[shapely.intersects(segments(here, there), shapely.union_all(gate_lines()))] = np.inf
    weights = np.floor(harbours["size"].to_numpy()) * (nm.min(1) <= MERGE_NM)
    return np.maximum(np.bincount(nm.argmin(1), weights, len(ports)), 1)


def build_ports(index: pd.DataFrame, main_ports: Path = INPUTS / "main_ports.csv") -> pd.DataFrame:
    """The main ports, and the largest harbour of each other economy that does not trade wholly through gateways."""
    harbours, main = read_harbours(index), pd.read_csv(main_ports)
    through_others = pd.read_csv(DATA / "gateways.csv").groupby("economy")["share"].sum()
    served = {*main["economy"], *through_others.index[through_others > 0.999]}
    rest = harbours[~harbours["economy"].isin(served)].sort_values(["size", "port"], ascending=[False, True])
    ports = pd.concat([main, rest.drop_duplicates("economy")], ignore_index=True)
    for economy, own in ports.groupby("economy"):
        ports.loc[own.index, "size"] = merged_sizes(own, harbours[harbours["economy"] == economy])
    ports["size"] = ports["our_size"].fillna(ports["size"])
    shared_name = ports["port"].duplicated(keep=False)
    ports.loc[shared_name, "port"] += " (" + ports.loc[shared_name, "economy"] + ")"
    ports = ports.sort_values(["economy", "port"], ignore_index=True).round({"lon": 2, "lat": 2})
    return ports[["port", "economy", "coast", "size", "lon", "lat"]]
