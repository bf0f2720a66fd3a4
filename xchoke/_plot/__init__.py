"""Maps and charts. The accessor imports them on first use."""
