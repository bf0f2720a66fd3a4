"""Maps and charts. Internal: use them through the ``choke`` accessor, which imports them on first use."""
