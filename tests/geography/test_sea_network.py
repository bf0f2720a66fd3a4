"""The shipped sea network, ports, coasts, gateways and gate lines, against what a chart shows."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import connected_components

from tests.conftest import third_party
from tests.sea_chart import DATA, EDGES, GATES, NM, POINTS, PORTS, cut_off, distance, gates_between, graph


def ports_of(economies="", coasts=(), named=()):
    on_coast = (PORTS.economy + " " + PORTS.coast).str.startswith(tuple(coasts))
    return {*PORTS.index[PORTS.economy.isin(economies.split()) | on_coast], *named}


BLACK_SEA = ports_of("BGR ROU UKR GEO", ["TUR Black", "RUS Black", "RUS Sea of Azov"])
SEAS = {
    "hormuz": ports_of("IRQ KWT QAT BHR", ["ARE Persian", "SAU Persian", "IRN Persian"]),
    "turkish": BLACK_SEA,
    "kerch": {"Mariupol", "Rostov-on-Don"},
    "danish": ports_of("FIN EST LVA LTU POL", ["RUS Baltic", "DEU Baltic", "SWE Baltic", "DNK Baltic"]),
    "bohai": {"Tianjin", "Tangshan", "Yingkou"},
    "bering": {"Pevek", "Red Dog"},
    "suez bab_el_mandeb": ports_of("JOR SDN ERI", ["SAU Red", "EGY Red", "ISR Red", "YEM Red"]),
    "suez gibraltar": BLACK_SEA
    | ports_of(
        "ITA SVN HRV MNE ALB GRC TUR CYP MLT SYR LBN LBY TUN DZA GIB",
        ["ESP Med", "FRA Med", "MAR Med", "EGY Med", "ISR Med"],
    ),
}
ROUTES = [
    ("Ras Tanura", "Ningbo", "hormuz malacca taiwan"),
    ("Fujairah", "Singapore", "malacca"),
    ("Jeddah", "Singapore", "bab_el_mandeb malacca"),
    ("Rotterdam", "Shanghai", "dover gibraltar suez bab_el_mandeb malacca taiwan"),
    ("Singapore", "Hong Kong", ""),
    ("Singapore", "Busan", "taiwan korea"),
    ("Singapore", "Yokohama", "luzon"),
    ("Laem Chabang", "Tianjin", "taiwan bohai"),
    ("Port Hedland", "Guangzhou", "lombok makassar mindoro"),
    ("San Antonio", "Shanghai", ""),
    ("Colon", "Balboa", "panama"),
    ("Houston", "Colon", "yucatan"),
    ("New York", "Colon", "windward"),
    ("Santos", "Mumbai", "cape_of_good_hope"),
    ("Buenos Aires", "San Antonio", "magellan"),
    ("Busan", "Vancouver", "tsugaru"),
    ("Darwin", "Brisbane", "torres"),
    ("Jakarta", "Durban", "sunda"),
    ("Kota Kinabalu", "Cebu", "balabac"),
    ("Santo Domingo", "Le Havre", "mona"),
    ("Dili", "Port Hedland", "ombai"),
    ("Rostov-on-Don", "Piraeus", "kerch turkish"),
    ("Gdansk", "Hamburg", "danish"),
    ("Red Dog", "Seattle", "bering"),
]


def test_the_network_is_one_piece_with_the_ports_first():
    assert connected_components(graph(), directed=False)[0] == 1
    assert len(np.unique(np.sort(EDGES), axis=0)) == len(EDGES)
    assert NM.dtype.kind == "i"
    assert NM.min() >= 1
    assert PORTS.index.is_unique
    np.testing.assert_allclose(POINTS[: len(PORTS)], PORTS[["lon", "lat"]], atol=1e-4)


def test_no_route_can_pass_through_a_port():
    assert (np.bincount(EDGES.ravel())[: len(PORTS)] == 1).all()


def test_distances_match_the_published_ones():
    published = pd.read_csv(third_party("routing/port_distances.csv"))

    def nearest(lon, lat):
        return np.hypot(PORTS.lon - lon, PORTS.lat - lat).idxmin()

    ours = [distance(nearest(row.lon_a, row.lat_a), nearest(row.lon_b, row.lat_b)) for row in published.itertuples()]
    assert (ours / published.nm - 1).abs().median() < 0.025


@pytest.mark.parametrize("gates", SEAS)
def test_gates_seal_exactly_the_ports_of_their_sea(gates):
    assert cut_off(*gates.split()) == SEAS[gates]


def test_other_gates_seal_nothing_alone():
    assert {gate for gate in GATES.index if cut_off(gate)} == set(SEAS) & set(GATES.index)


@pytest.mark.parametrize(("start", "end", "gates"), ROUTES)
def test_routes_pass_the_gates_that_ships_do(start, end, gates):
    assert gates_between(start, end) == set(gates.split())


def test_those_routes_use_all_28_gates():
    assert {gate for *_, gates in ROUTES for gate in gates.split()} == set(GATES.index)
    assert len(GATES) == 28


def test_chile_reaches_germany_by_panama():
    assert {"panama", "dover"} <= gates_between("San Antonio", "Hamburg")


def test_australian_ore_reaches_north_china_by_lombok_and_makassar():
    assert {"lombok", "makassar"} <= gates_between("Port Hedland", "Qingdao")


def test_there_is_no_arctic_passage():
    assert distance("Murmansk", "Pevek") > 12_000
    assert distance("Colon", "Balboa", "panama") > 10_000


def test_gates_carry_portwatch_s_names():
    daily = pd.read_parquet(third_party("portwatch/chokepoints_daily.parquet"))
    assert any(set(daily[column].unique()) == set(GATES.portwatch) for column in daily)


def test_every_economy_reaches_the_sea():
    codes = pd.read_csv(DATA / "economies.csv").economy
    countries = set(codes[codes.str.len() == 3]) - {"ROW"}
    gateways = pd.read_csv(DATA / "gateways.csv")
    total = gateways.groupby("economy").share.sum()
    assert set(gateways.port) <= set(PORTS.index)
    assert set(PORTS.economy) | set(total.index) == countries
    has_port = total.index.isin(PORTS.economy)
    np.testing.assert_allclose(total[~has_port], 1)
    assert (total[has_port] < 1).all()


def test_coasts_and_ports_agree():
    coasts = pd.read_csv(DATA / "coasts.csv")
    ports = PORTS[PORTS.economy.isin(coasts.economy) | (PORTS.coast != "")]
    assert set(ports.economy + ports.coast) == set(coasts.economy + coasts.coast)
    assert (coasts.groupby("economy")[["imports_percent", "exports_percent"]].sum() == 100).all(axis=None)
