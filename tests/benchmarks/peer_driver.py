"""Runs inside maritime-choke's own environment: solves the scenarios given as JSON and prints what it took.

maritime-choke is used as a black box, through `run_scenario` and the phases that it reports.
"""

import csv
import json
import sys
import time
from pathlib import Path

from maritime_choke import solver_backend


class PhaseClock(dict):
    """Notes when each phase of a run starts."""

    def __init__(self):
        super().__init__(phase="start")
        self.started = {}

    def __setitem__(self, key, value):
        if key == "phase":
            self.started.setdefault(value, time.perf_counter())
        super().__setitem__(key, value)

    def update(self, *mappings, **values):
        for key, value in dict(*mappings, **values).items():
            self[key] = value


def solve(name, gates):
    clock = PhaseClock()
    settings = {"Q": gates, "tau": 0.3, "rho": -1.0, "varrho": -1.0, "base_delta": 0.1, "energy_delta": None}
    report = solver_backend.run_scenario(settings | {"run_id": name}, clock)
    losses = {}
    for file in Path(report["outdir"]).glob("*.csv"):
        with file.open() as stream:
            losses |= {
                row["country"]: float(row["lambda_VA_loss"])
                for row in csv.DictReader(stream)
                if "lambda_VA_loss" in row
            }
    return {
        "seconds": clock.started["writing results + plots"] - clock.started["building disruption matrix"],
        "world_loss": report["world_lambda_pct"] / 100,
        "loss": losses,
    }


if __name__ == "__main__":
    answers = {name: solve(name, gates) for name, gates in json.loads(sys.argv[1]).items()}
    print(json.dumps(answers))
