"""Internal. Chokepoints, regions and routes, and the lost shares that follow from them."""
