"""Rewrite EXIOBASE's rows of xchoke/data/sector_names.csv, from the label lists in the installed pymrio."""

from importlib.resources import files
from pathlib import Path

import pandas as pd

from xchoke._catalogue.isic import rev4_divisions_of_rev3

TARGET = Path(__file__).parents[1] / "xchoke" / "data" / "sector_names.csv"
# Where a whole Rev. 3 division would mislead: nuclear fuel is no refined oil, and plastics are no medicines.
FINER = {"23.3": [24], "24.a": [20], "24.b": [20], "24.c": [20]} | {f"24.{letter}": [20] for letter in "efghi"}


def exiobase() -> pd.DataFrame:
    lists = (files("pymrio") / "mrio_models" / f"exio3_{system}" / "sectors.tsv" for system in ("ixi", "pxp"))
    labels = pd.concat(pd.read_csv(str(each), sep="\t") for each in lists).drop_duplicates("ExioName")
    covered = (FINER.get(code[1:5]) or rev4_divisions_of_rev3([int(code[1:3])]) for code in labels["ExioCode"])
    divisions = [" ".join(map(str, sorted(each))) for each in covered]
    return pd.DataFrame({"classification": "exiobase", "label": labels["ExioName"], "divisions": divisions})


if __name__ == "__main__":
    others = pd.read_csv(TARGET, dtype=str).query("classification != 'exiobase'")
    pd.concat([others, exiobase()]).to_csv(TARGET, index=False)
