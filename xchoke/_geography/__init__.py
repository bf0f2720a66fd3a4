"""Chokepoints, and the share of each link that their closure loses."""
