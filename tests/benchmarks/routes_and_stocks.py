"""What routes, stocks and the fronts cost, each against a plain solve.

python -m tests.benchmarks.routes_and_stocks [BOARIO_PYTHON]
"""

import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import xchoke
from tests.benchmarks.measuring import in_own_process, in_turn, row
from xchoke._model.options.gate_names import GateNames

MONTH = 30
LOADED = "world = xchoke.datasets.world2022().load()"
COMMANDS = ("run hormuz", "impact hormuz --for 6w", "impact hormuz --for 6w --country India")


def closures(paper, world):
    row("closure", "icio2022 s", "world2022 s", "ratio")
    names = GateNames(paper)
    for name in (*names.gates, *names.available):
        plain, routed = in_turn([lambda each=each, name=name: each.choke.solve(name) for each in (paper, world)], 3)
        row(name, plain, routed, routed / plain)


def a_year(world, boario):
    row("52 weeks", "solve s", "impact s", "solves")
    for gate in ("suez", "hormuz"):
        works = [lambda g=gate: world.choke.solve(g), lambda g=gate: world.choke.impact(g, "52w", progress=False)]
        single, year = in_turn(works, 3)
        row(gate, single, year, year / single)
    if boario:
        with tempfile.TemporaryDirectory() as folder:
            labels = {"countries": world.country.values, "sectors": world.sector.values}
            np.savez(table := Path(folder, "table.npz"), flows=world.flows, final_demand=world.final_demand, **labels)
            command = [boario, Path(__file__).with_name("boario_driver.py"), table, str(MONTH)]
            month = float(subprocess.run(command, stdout=subprocess.PIPE, cwd=folder, check=True).stdout.split()[-1])
        row("BoARIO", f"{month:.1f} s for {MONTH} days", f"a year is {month * 364 / MONTH / year:.0f} times Hormuz's")


def commands():
    row("command", "s", "times run", "peak GB")
    with tempfile.TemporaryDirectory() as folder:
        lines = [[*command.split(), "--quiet", "--out", folder] for command in COMMANDS]
        quietly = {"stdout": subprocess.DEVNULL, "check": True}
        works = [lambda line=line: subprocess.run([sys.executable, "-m", "xchoke", *line], **quietly) for line in lines]
        for command, line, seconds in zip(COMMANDS, lines, times := in_turn(works, 5), strict=True):
            row(command, seconds, seconds / times[0], in_own_process("from xchoke import cli", f"cli.main({line})")[1])


def main():
    warnings.simplefilter("ignore", xchoke.DataWarning)
    paper, world = xchoke.datasets.icio2022().load(), xchoke.datasets.world2022().load()
    closures(paper, world)
    a_year(world, sys.argv[1] if sys.argv[1:] else None)
    commands()
    row("work", "s", "peak GB")
    for weeks in (6, 52, 208):
        row(f"{weeks} weeks", *in_own_process(LOADED, f"world.choke.impact('hormuz', '{weeks}w', progress=False)"))


if __name__ == "__main__":
    main()
