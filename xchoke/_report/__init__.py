"""``xchoke report``: the paper's analyses on one table, as one HTML page."""
