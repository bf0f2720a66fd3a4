"""Every variable that a solve can return."""

from typing import NamedTuple

from xchoke._world.schema import BUYER, NODE

MONEY = "money"


class Spec(NamedTuple):
    dims: tuple[str, ...]
    long_name: str
    units: str = "1"
    dtype: str = "float64"


_COUNTRY, _SECTOR, _INPUT = ("country",), ("sector",), ("sector", *BUYER)

RESULT = {
    "world_loss": Spec((), "loss of world GDP"),
    "loss": Spec(_COUNTRY, "loss of GDP"),
    "sector_loss": Spec(NODE, "loss of output and value added"),
    "gdp_loss": Spec(_COUNTRY, "loss of GDP in money", MONEY),
    "channel_loss": Spec(("channel", "country"), "loss of GDP by channel"),
    "sector_gdp": Spec(NODE, "value added with nothing closed", MONEY),
    "activity": Spec(NODE, "activity after the closure", MONEY),
    "fulfillment": Spec(NODE, "share of orders delivered (h)"),
    "distortion": Spec(NODE, "input distortion factor (kappa)"),
    "placement_deficit": Spec((), "displaced trade that no surviving link can take", MONEY),
    "converged": Spec((), "every step met its tolerance", dtype="bool"),
}
DIAGNOSTICS = {
    "block_deficit": Spec(_SECTOR, "placement deficit (U)", MONEY),
    "block_residual": Spec(_SECTOR, "largest relative error on a margin"),
    "block_steps": Spec(_SECTOR, "Newton steps of the balancing", dtype="int64"),
    "on_boundary": Spec(_SECTOR, "the margins force an open link to zero", dtype="bool"),
    "unsold_output": Spec(NODE, "output that the slack account takes", MONEY),
    "unmet_demand": Spec(_INPUT, "demand that the slack account fills", MONEY),
    "seller_scaling": Spec(NODE, "seller scaling (u)"),
    "buyer_scaling": Spec(_INPUT, "buyer scaling (v)"),
    "min_standing_retention": Spec(_SECTOR, "least share of this input that a buyer keeps on order"),
    "min_retention": Spec(_SECTOR, "least share of this input that a buyer receives"),
    "cushion_violated": Spec(NODE, "the cushion condition fails", dtype="bool"),
    "interior_floor": Spec((), "floor under fulfilment where the cushion condition holds"),
    "curvature_gap": Spec(NODE, "arithmetic less power mean of input retention"),
    "history": Spec(("iteration",), "residual of the fulfilment iteration"),
    "fulfillment_passes": Spec((), "passes over the table for fulfilment", dtype="int64"),
    "activity_passes": Spec((), "passes over the table for activity", dtype="int64"),
}
ON_REQUEST = {
    "sector_channel_loss": Spec(("channel", *NODE), "loss of output by channel"),
    "retention": Spec(_INPUT, "share of this input that the buyer receives (theta)"),
    "lost_orders": Spec(NODE, "purchases that the buyer no longer has on order", MONEY),
}
VARIABLES = RESULT | DIAGNOSTICS | ON_REQUEST
