"""Statistics of results. Internal: use them through the ``choke`` accessor."""
