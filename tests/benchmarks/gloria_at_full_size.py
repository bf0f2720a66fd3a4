"""Read a made-up GLORIA of full size: python -m tests.benchmarks.gloria_at_full_size FOLDER

It writes about 5 GB there first. Each way of reading runs in a process of its own, for its peak memory.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from xchoke._catalogue.economies import economies
from xchoke._util.shipped import shipped_csv

REGIONS, SECTORS, KINDS = 164, 120, 6
READ = """
import resource, sys, time, pandas, xchoke
start = time.perf_counter()
{}
print(f"{{time.perf_counter() - start:.0f}} s, {{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f}} GB")
"""
WAYS = {
    "pandas, parsing and keeping nothing": (
        "import glob\n"
        "for _ in pandas.read_csv(glob.glob(sys.argv[1] + '/*_T-*')[0], header=None, dtype=float, chunksize=256, "
        "nrows=3936): pass\nprint('a tenth of the rows:', end=' ')"
    ),
    "whole": "world = xchoke.open_table(sys.argv[1])",
    "pooled": "world = xchoke.open_table(sys.argv[1], pool_sectors='isic'); print(dict(world.flows.sizes), end=' ')",
    "whole, and solved": "print(float(xchoke.open_table(sys.argv[1]).choke.solve('hormuz').world_loss), end=' ')",
    "compact": "print(float(xchoke.open_table(sys.argv[1], compact=True).estimated_moved_share), end=' ')",
    "compact, and solved": (
        "print(float(xchoke.open_table(sys.argv[1], compact=True).choke.solve('hormuz').world_loss), end=' ')"
    ),
}


def write(folder):
    named = sorted(economies().values(), key=lambda each: (each.region != "PGF", not each.in_oecd_table))
    countries = [each.code for each in named if not each.pooled and each.region != "ROW"][: REGIONS - 4]
    with pd.ExcelWriter(folder / "GLORIA_ReadMe_059.xlsx") as book:
        pd.DataFrame({"Region_acronyms": [*countries, "XAM", "XEU", "XAF", "XAS"]}).to_excel(book, sheet_name="Regions")
        sectors = shipped_csv("sector_names.csv").query("classification == 'gloria'")["label"]
        pd.DataFrame({"Sector_names": sectors}).to_excel(book, sheet_name="Sectors")
    # Every seller has the same row of numbers, turned by its region, so that writing is quick.
    pattern = np.random.default_rng(0).lognormal(0, 1, (REGIONS, SECTORS)).round(4)
    pattern[0] *= 500
    blocks = [",".join([*(f"{value:.8g}" for value in row), *["0"] * SECTORS]) for row in pattern]
    sales, spending = pattern.sum(), np.tile(SECTORS * pattern.sum(0), REGIONS)
    output, width = 2 * spending.max(), 2 * REGIONS * SECTORS
    name = "20240111_120secMother_AllCountries_002_{}-Results_2022_059_Markup001(full).csv"
    with (folder / name.format("T")).open("w") as table, (folder / name.format("Y")).open("w") as demand:
        for region in range(REGIONS):
            for at in range((2 * region + 1) * SECTORS, (2 * region + 2) * SECTORS):
                table.write(f"{'0,' * at}{output}{',0' * (width - at - 1)}\n")
            table.write((",".join(blocks[-region:] + blocks[:-region]) + "\n") * SECTORS)
            demand.writelines([f"{first}{',0' * (REGIONS * KINDS - 1)}\n" * SECTORS for first in (0, output - sales)])
    added = np.stack([(output - spending).reshape(REGIONS, SECTORS), np.zeros((REGIONS, SECTORS))], 1).ravel()
    rows = [",".join(map(str, added)), *[",".join(["0"] * width)] * (REGIONS * KINDS - 1)]
    (folder / name.format("V")).write_text("\n".join(rows))


if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir(exist_ok=True)
    if not any(folder.glob("*_V-*")):
        write(folder)
    print(f"{sum(file.stat().st_size for file in folder.iterdir()) / 1e9:.1f} GB of files")
    for way, code in WAYS.items():
        print(way, end=": ", flush=True)
        subprocess.run([sys.executable, "-c", READ.format(code), folder], check=True)
