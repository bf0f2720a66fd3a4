"""Clocks and gauges for the benchmarks."""

import json
import statistics
import subprocess
import sys
import time

import numpy as np

_REPORT = """
import json, resource, sys
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
if sys.platform == "linux":  # there ru_maxrss starts from the parent's
    peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
print(json.dumps([seconds, peak / 1e9]))
"""


def timed(work, repeats=3):
    """The median seconds, and the last answer."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), answer


def in_turn(works, repeats):
    """The median seconds of each, taken in turn so that a slow minute slows all."""
    return np.median([[timed(work, 1)[0] for work in works] for _ in range(repeats)], axis=0).tolist()


def in_own_process(setup, work):
    """The seconds that `work` takes, and the whole process's peak memory in GB."""
    script = f"import time, xchoke\n{setup}\nstart = time.perf_counter()\n{work}\nseconds = time.perf_counter() - start"
    done = subprocess.run([sys.executable, "-W", "ignore", "-c", script + _REPORT], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def one_pass(world):
    """Seconds for a matrix-vector product over the whole table, on every core."""
    matrix = world.flows.values.reshape(world.output.size, -1)
    return timed(lambda: matrix @ np.ones(len(matrix)), repeats=31)[0]


def passes(world, closure, **options):
    """Passes over the table in one solve. A Newton step reads its block twice."""
    report = world.choke.diagnostics(closure, **options)
    balancing = 2 * report.block_steps.sum("sector") / world.sizes["sector"]
    return float((report.fulfillment_passes + report.activity_passes + balancing).max())


def row(*cells):
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)
