"""Routes from port to port, with land and air beside them."""
