"""What sets the OECD's Inter-Country Input-Output tables apart within the matrix layout."""

UNITS = "million USD"
FINAL_DEMAND = ("HFCE", "NPISH", "GGFC", "GFCF", "INVNT", "DPABR", "DIRP", "P33", "NONRES", "DISC")
KIND_FIRST = ("HFCE", "NPS", "NPISH", "GGFC", "GFCF", "INV", "INVNT", "DIRP")


def edition(sectors: frozenset[str]) -> str:
    """File names repeat across editions; the sector codes do not."""
    if {"b06", "c24a"} <= sectors:
        return "OECD ICIO, 2025 edition"
    if "c23pet" in sectors:
        return "OECD ICIO, 2016 edition"
    return "OECD ICIO, 2023 edition" if {"b05_06", "c24"} <= sectors else "OECD ICIO layout"
